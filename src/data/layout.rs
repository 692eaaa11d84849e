//! Recognises a layout from the header.

use super::Layout;
use super::headers::Headers;
use super::quote::shown;
use crate::spelling::{COLUMN, OTHERS, SEQUENCE, flag_word};
use crate::{Error, Result};

/// Each layout's name and the roles that it needs, its outcome last. Earlier ones win where a file has several.
const LAYOUTS: [(Layout, &str, &[&str]); 4] = [
    (Layout::Groups, "groups", &["group_size", "went_x"]),
    (Layout::Counts, "counts", &["n_x", "n_y", "chose_x", "chose_y"]),
    (Layout::Trials, "trials", &["n_x", "n_y", "choice"]),
    (Layout::Shares, "shares", &["n_x", "n_y", "p_x"]),
];

/// Whether a file is read for its outcomes, or only for its conditions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Data,
    Design,
}

/// Whether these are the headers of some layout.
pub(super) fn is_header(headers: &Headers, purpose: Purpose) -> bool {
    let options = headers.options;
    if options.tallies() {
        let is_there = |name: &String| !headers.matching(name).is_empty();
        return headers.has("choice") && options.others.iter().chain(&options.sequence).all(is_there);
    }
    !complete_layouts(headers).is_empty() || (purpose == Purpose::Design && design_layout(headers).is_some())
}

fn has(headers: &Headers, role: &str) -> bool {
    match &headers.options.chose_x_when {
        _ if role == "group_size" => headers.has(role) || sums_sides(headers),
        Some((a, b)) if role == "choice" => [a, b].iter().all(|header| !headers.matching(header).is_empty()),
        _ => headers.has(role),
    }
}

/// Whether a group's size is `went_x + went_y`. Unasked, that yields to every other reading of the file.
pub(super) fn sums_sides(headers: &Headers) -> bool {
    let has_other = || ["group_size", "choice", "chose_x", "p_x"].iter().any(|role| headers.has(role));
    let is_asked_for = headers.is_given("went_y") || (headers.is_given("went_x") && !headers.has("group_size"));
    headers.has("went_y") && (is_asked_for || !(has_other() || headers.options.chose_x_when.is_some()))
}

/// The layout of choices whose counts are tallied from other choices.
fn tallied_layout(headers: &Headers) -> Option<Layout> {
    let options = headers.options;
    headers.has("choice").then_some(if options.choices.len() > 2 { Layout::Options } else { Layout::Trials })
}

/// Whether the options are named by `n_LABEL` columns. A file with n_x and n_y has just those two options, whatever
/// other `n_` columns it has, unless one is n_z.
fn has_named_options(headers: &Headers) -> bool {
    let mut roles = headers.option_roles();
    roles.retain(|(_, role)| headers.has(role));
    let is_two_way =
        headers.has("n_x") && headers.has("n_y") && !roles.iter().any(|(label, _)| label.eq_ignore_ascii_case("z"));
    !is_two_way && roles.len() >= 2 && (headers.has("n_x") == headers.has("n_y") || roles.len() > 2)
}

/// The layouts whose roles are all filled, each with the role of its outcome.
fn complete_layouts(headers: &Headers) -> Vec<(Layout, &'static str)> {
    let complete = LAYOUTS.iter().filter(|(.., roles)| roles.iter().all(|role| has(headers, role)));
    let mut found: Vec<_> = complete.map(|(layout, _, roles)| (*layout, roles[roles.len() - 1])).collect();
    if has(headers, "choice") && has_named_options(headers) {
        found.retain(|(layout, _)| *layout == Layout::Groups);
        found.push((Layout::Options, "choice"));
    }
    found
}

fn design_layout(headers: &Headers) -> Option<Layout> {
    let two_way = headers.has("n_x") && headers.has("n_y");
    let found = [
        (has(headers, "group_size"), Layout::Groups),
        (has_named_options(headers), Layout::Options),
        (two_way, Layout::Counts),
    ];
    found.into_iter().find_map(|(fits, layout)| fits.then_some(layout))
}

/// None if the columns match no layout.
pub(super) fn recognise(headers: &Headers, purpose: Purpose) -> Result<Option<Layout>> {
    let options = headers.options;
    if options.tallies() {
        return Ok(tallied_layout(headers));
    }
    let mut found = complete_layouts(headers);
    let is_asked_for = |role: &str| {
        headers.is_given(role)
            || (role == "chose_y" && headers.is_given("chose_x"))
            || (role == "went_x" && headers.is_given("went_y"))
            || (role == "choice" && (options.chose_x_when.is_some() || !options.choices.is_empty()))
    };
    if found.iter().any(|(_, outcome)| is_asked_for(outcome)) {
        found.retain(|(_, outcome)| is_asked_for(outcome));
    }
    match found[..] {
        // Shares beside counts are taken to be computed from them.
        [(layout, _)] | [(layout, _), (Layout::Shares, _)] => Ok(Some(layout)),
        [(_, first), (_, second), ..] => Err(headers.error(format!(
            "both `{first}` and `{second}` could be the outcome; leave one out with `{}` or `{}`",
            COLUMN.entry(first, ""),
            COLUMN.entry(second, "")
        ))),
        [] => Ok(design_layout(headers).filter(|_| purpose == Purpose::Design)),
    }
}

/// `guess` is a whole command that would read the file.
pub(super) fn unknown_layout(headers: &Headers, purpose: Purpose, guess: Option<String>) -> Error {
    const MOST_LISTED: usize = 60;
    let named = headers.names.iter().filter(|name| !name.is_empty());
    let found: Vec<String> = named.take(MOST_LISTED).map(|name| shown(name)).collect();
    let mut message = format!("these columns match no layout: {}.\n", found.join(", "));
    if let Some(command) = guess {
        message += &format!("This is a guess from the headers and values; check what it shows:\n  {command}\n");
    }
    if headers.options.tallies() {
        let mend = headers.column_flags(&["choice"]);
        return headers.error(format!("{message}Name the column of each animal's own choice with `{mend}`."));
    }
    message += &format!("The header must name the columns of one layout; rename them, or add its {}s:", flag_word());
    let mut layouts: Vec<(&str, &[&str])> = match purpose {
        Purpose::Data => [2, 1, 3, 0].map(|at| (LAYOUTS[at].1, LAYOUTS[at].2)).to_vec(),
        Purpose::Design => vec![("choices", &["n_x", "n_y"]), ("groups", &["group_size"])],
    };
    layouts.sort_by_key(|(_, roles)| std::cmp::Reverse(roles.iter().filter(|role| has(headers, role)).count()));
    for (name, roles) in layouts {
        let lacking: Vec<&str> = roles.iter().copied().filter(|role| !has(headers, role)).collect();
        message += &format!("\n  {name:8}{}", headers.column_flags(&lacking));
    }
    headers.error(format!(
        "{message}\nNamed options need a column n_LABEL for each, such as n_left and n_right. \
         A log of who chose what needs {SEQUENCE} or {OTHERS}."
    ))
}

//! Recognises a layout from the header.

use super::Layout;
use super::headers::Headers;
use super::quote::shown;
use crate::spelling::{COLUMN, flag_word};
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
    !complete_layouts(headers).is_empty() || (purpose == Purpose::Design && design_layout(headers).is_some())
}

fn has(headers: &Headers, role: &str) -> bool {
    match &headers.options.chose_x_when {
        Some((a, b)) if role == "choice" => [a, b].iter().all(|header| !headers.matching(header).is_empty()),
        _ => headers.has(role),
    }
}

/// Whether the options are named by `n_LABEL` columns. A file with n_x and n_y has just those two options, whatever
/// other `n_` columns it has, unless one is n_z.
fn has_named_options(headers: &Headers) -> bool {
    let mut roles = headers.option_roles();
    roles.retain(|(_, role)| headers.has(role));
    let is_two_way = headers.has("n_x") && headers.has("n_y") && !headers.has("n_z");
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
        (headers.has("group_size"), Layout::Groups),
        (has_named_options(headers), Layout::Options),
        (two_way, Layout::Counts),
    ];
    found.into_iter().find_map(|(fits, layout)| fits.then_some(layout))
}

pub(super) fn recognise(headers: &Headers, purpose: Purpose) -> Result<Layout> {
    let mut found = complete_layouts(headers);
    let options = headers.options;
    let is_asked_for = |role: &str| {
        let is_given = |role: &str| headers.assigned(role).is_some_and(|header| !header.is_empty());
        is_given(role)
            || (role == "chose_y" && is_given("chose_x"))
            || (role == "choice" && (options.chose_x_when.is_some() || !options.choices.is_empty()))
    };
    if found.iter().any(|(_, outcome)| is_asked_for(outcome)) {
        found.retain(|(_, outcome)| is_asked_for(outcome));
    }
    match found[..] {
        // Shares beside counts are taken to be computed from them.
        [(layout, _)] | [(layout, _), (Layout::Shares, _)] => Ok(layout),
        [(_, first), (_, second), ..] => Err(headers.error(format!(
            "both `{first}` and `{second}` could be the outcome; leave one out with `{}` or `{}`",
            COLUMN.entry(first, ""),
            COLUMN.entry(second, "")
        ))),
        [] => design_layout(headers)
            .filter(|_| purpose == Purpose::Design)
            .ok_or_else(|| unknown_layout(headers, purpose)),
    }
}

fn unknown_layout(headers: &Headers, purpose: Purpose) -> Error {
    const MOST_LISTED: usize = 60;
    let named = headers.names.iter().filter(|name| !name.is_empty());
    let found: Vec<String> = named.take(MOST_LISTED).map(|name| shown(name)).collect();
    let mut message = format!(
        "these columns match no layout: {}.\nThe header must name the columns of one layout; rename them, or add its {}s:",
        found.join(", "),
        flag_word()
    );
    let mut layouts: Vec<(&str, &[&str])> = match purpose {
        Purpose::Data => [2, 1, 3, 0].map(|at| (LAYOUTS[at].1, LAYOUTS[at].2)).to_vec(),
        Purpose::Design => vec![("choices", &["n_x", "n_y"]), ("groups", &["group_size"])],
    };
    layouts.sort_by_key(|(_, roles)| std::cmp::Reverse(roles.iter().filter(|role| has(headers, role)).count()));
    for (name, roles) in layouts {
        let lacking: Vec<&str> = roles.iter().copied().filter(|role| !has(headers, role)).collect();
        message += &format!("\n  {name:8}{}", headers.column_flags(&lacking));
    }
    headers.error(message + "\nNamed options need a column n_LABEL for each, such as n_left and n_right.")
}

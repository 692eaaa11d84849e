//! How a table was understood, as text and as JSON.

use serde_json::{Map, Value, json};

use super::json::FORMAT;
use crate::data::{Account, Dropped, Layout, LogSize, Observations, harmless};
use crate::text::{count, counted, listed, significant, table};

/// How many names a list shows.
const MOST_NAMED: usize = 6;

/// A layout's name, and what one of its rows is.
fn layout(data: &Observations) -> (&'static str, &'static str) {
    match data.layout {
        Layout::Trials => ("trials", "one choice between x and y"),
        Layout::Counts => ("counts", "how many chose x and y"),
        Layout::Shares => ("shares", "the share at x"),
        Layout::Groups => ("groups", "how a group split"),
        Layout::Options => ("options", "one choice among named options"),
    }
}

/// Each role, with the headers or the expression that it is read from.
fn roles(account: &Account) -> impl Iterator<Item = (&str, Vec<&str>)> {
    let runs = account.uses().chunk_by(|a, b| a.0 == b.0);
    runs.map(|run| (run[0].0.as_str(), run.iter().map(|(_, header)| header.as_str()).collect()))
}

fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names = Vec::from_iter(names.take(MOST_NAMED + 1).map(harmless));
    names.iter_mut().skip(MOST_NAMED).for_each(|name| *name = "…".to_owned());
    names.join(", ")
}

pub(crate) fn text(account: &Account) -> String {
    let (data, (name, row)) = (&account.data, layout(&account.data));
    let mut facts = vec![("layout", format!("{name}: a row is {row}"))];
    let role = |(role, from): (&str, Vec<&str>)| {
        if from == [role] { harmless(role) } else { format!("{} = {}", harmless(role), some_of(from.into_iter())) }
    };
    facts.push(("roles", Vec::from_iter(roles(account).map(role)).join("; ")));
    facts.extend(account.codes().map(|codes| {
        let meaning = |(option, code): (&String, &String)| format!("{} is {}", harmless(code), harmless(option));
        ("codes", Vec::from_iter(codes.map(meaning)).join(", "))
    }));
    let dropped: u64 = account.dropped().map(|(_, rows, _)| rows).sum();
    facts.push((
        "rows",
        format!("{} kept, {} dropped", count(data.rows), if dropped == 0 { "none".into() } else { count(dropped) }),
    ));
    facts.extend(account.dropped().map(|(why, rows, first)| {
        let why = match why {
            Dropped::Filtered(test) => format!("not {}", harmless(test)),
            Dropped::Missing(column) => format!("no value in {}", harmless(column)),
            Dropped::Summary => "a total or an average".to_owned(),
        };
        ("", format!("{}: {why} ({}{first})", count(rows), if rows == 1 { "" } else { "first at " }))
    }));
    facts.push(("found", found(data, account.log())));
    if !data.clusters.is_empty() {
        facts.push(("clusters", some_of(data.clusters.iter().map(|cluster| cluster.label.as_str()))));
    }
    let range = |option: usize| {
        let seen = data.conditions.iter().map(|condition| condition.seen[option]);
        let ends = seen.fold([f64::INFINITY, 0.0], |[least, most], seen| [least.min(seen), most.max(seen)]);
        let [least, most] = ends.map(|end| significant(end, 4));
        if least == most { least } else { format!("{least} to {most}") }
    };
    let headers = account.derived_headers();
    let counts = headers.iter().skip(usize::from(data.layout == Layout::Groups)).take(data.option_count());
    let ranges = Vec::from_iter(counts.enumerate().map(|(at, header)| format!("{} {}", harmless(header), range(at))));
    facts.push(("seen", ranges.join(", ")));

    let facts = Vec::from_iter(facts.into_iter().map(|(what, fact)| vec![what.to_owned(), fact]));
    format!("{}\n{}\n{}", some_of(account.sources()), table(&facts), first_rows(account))
}

fn found(data: &Observations, log: Option<LogSize>) -> String {
    let unit = match data.layout {
        Layout::Groups => "group",
        Layout::Shares => "share",
        _ => "choice",
    };
    let conditions = counted(data.conditions.len() as u64, "condition");
    let mut parts = vec![format!("{} in {conditions}", counted(data.trials().round() as u64, unit))];
    let more = [
        (log.map_or(0, |log| log.trials), "trial"),
        (log.map_or(0, |log| log.animals), "named animal"),
        (data.clusters.len() as u64, "cluster"),
        (data.names.replica_types.len() as u64, "replica type"),
    ];
    parts
        .extend(more.into_iter().filter(|(how_many, _)| *how_many > 0).map(|(how_many, noun)| counted(how_many, noun)));
    let only_seen = log
        .filter(|log| log.only_seen > 0)
        .map(|log| format!("; {} seen, but not fitted", counted(log.only_seen, "more choice")));
    listed(&parts) + &only_seen.unwrap_or_default()
}

fn first_rows(account: &Account) -> String {
    let line = |position: String, source: &[String], mark: &str, derived: &[String]| {
        let derived = derived.iter().map(|cell| cell.parse().map_or_else(|_| harmless(cell), |it| significant(it, 6)));
        let source = source.iter().map(|cell| harmless(cell));
        Vec::from_iter([position].into_iter().chain(source).chain([mark.to_owned()]).chain(derived))
    };
    let mut rows = vec![line(String::new(), &account.source_headers(), "", &account.derived_headers())];
    rows.extend(account.first_rows().map(|row| line(harmless(&row.position), row.source, "→", &row.derived)));
    table(&rows)
}

pub(crate) fn json(account: &Account) -> Value {
    let (data, log) = (&account.data, account.log());
    let dropped = account.dropped().map(|(why, rows, first)| {
        let (reason, detail) = match why {
            Dropped::Filtered(test) => ("where", Some(test)),
            Dropped::Missing(column) => ("missing", Some(column)),
            Dropped::Summary => ("summary", None),
        };
        json!({"reason": reason, "detail": detail, "rows": rows, "first": first})
    });
    let (source_headers, headers) = (account.source_headers(), account.derived_headers());
    let first_rows = account.first_rows().map(|row| {
        let source = source_headers.iter().cloned().zip(row.source.iter().map(|cell| json!(cell)));
        let derived = headers.iter().zip(&row.derived).map(|(header, cell)| {
            let number = cell.parse::<f64>().ok().filter(|_| header != "choice" && !header.starts_with("type_"));
            (header.clone(), number.map_or_else(|| json!(cell), |number| json!(number)))
        });
        json!({"line": row.line, "source": Map::from_iter(source), "derived": Map::from_iter(derived)})
    });
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "sources": Vec::from_iter(account.sources()),
        "layout": layout(data).0,
        "roles": Map::from_iter(roles(account).map(|(role, from)| (role.to_owned(), json!(from)))),
        "codes": account.codes().map(|codes| Map::from_iter(codes.map(|(option, code)| (option.clone(), json!(code))))),
        "data": {"rows": data.rows, "skipped": data.skipped, "conditions": data.conditions.len()},
        "dropped": Vec::from_iter(dropped),
        "clusters": Vec::from_iter(data.clusters.iter().map(|cluster| &cluster.label)),
        "log": log.map(|log| json!({"trials": log.trials, "animals": log.animals, "only_seen": log.only_seen})),
        "first_rows": Vec::from_iter(first_rows),
        "warnings": data.warnings,
    })
}

//! Numbers, lists and tables for people to read.

use std::path::{Path, PathBuf};

/// Each file's name, after as few of its folders as tell them all apart.
pub(crate) fn short_file_names(paths: &[String]) -> Vec<String> {
    let tail = |path: &String, length: usize| {
        let parts = Vec::from_iter(Path::new(path).components());
        PathBuf::from_iter(&parts[parts.len().saturating_sub(length)..]).display().to_string()
    };
    let longest = paths.iter().map(|path| Path::new(path).components().count()).max().unwrap_or(0);
    let mut tails = (1..=longest).map(|length| Vec::from_iter(paths.iter().map(|path| tail(path, length))));
    let distinct = |names: &[String]| names.iter().collect::<rustc_hash::FxHashSet<_>>().len();
    let all = distinct(paths);
    tails.find(|names| distinct(names) == all).unwrap_or_else(|| paths.to_vec())
}

/// A number to `digits` significant digits, without trailing zeros; scientific when very small or large.
pub fn significant(value: f64, digits: usize) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..=5 => trimmed(&format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)),
        exponent => format!("{}e{exponent}", trimmed(mantissa)),
    }
}

/// A parameter's value to four digits; near 1 to more, as s = 1.0003 is far from s = 1.
pub(crate) fn number(value: f64) -> String {
    number_within(value, [0.0; 2])
}

/// The same, with enough digits to tell the ends of its interval apart and to give their distance to two digits.
pub(crate) fn number_within(value: f64, [low, high]: [f64; 2]) -> String {
    /// More would show only the rounding of f64.
    const MOST_DIGITS: usize = 16;
    let above_one = value - 1.0;
    let near_one = if above_one > 1e-13 && above_one < 0.1 { -above_one.log10().ceil() as usize } else { 0 };
    let for_width =
        if low < high { (value.abs().log10().floor() - (high - low).log10().floor() + 2.0) as usize } else { 0 };
    significant(value, (4 + near_one).max(for_width).min(MOST_DIGITS))
}

/// `p = 0.012`.
pub(crate) fn p_value(p: f64) -> String {
    if p < 1e-15 { "p < 1e-15".to_owned() } else { format!("p = {}", significant(p, 2)) }
}

/// A whole number with its thousands set apart: 33,554,432.
pub fn count(value: u64) -> String {
    let digits: Vec<char> = value.to_string().chars().collect();
    Vec::from_iter(digits.rchunks(3).rev().map(String::from_iter)).join(",")
}

/// A rough amount, rounded up to two digits.
pub(crate) fn about(amount: f64) -> String {
    let unit = 10_f64.powf((amount.log10().floor() - 1.0).max(0.0));
    count(((amount / unit).ceil() * unit) as u64)
}

/// A chance in whole percent.
pub(crate) fn percent(chance: f64) -> String {
    format!("{:.0}%", 100.0 * chance)
}

/// Left-aligned columns, two spaces apart and indented by two.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..columns).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:width$}")).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// The end of a message about an unknown name: the nearest known one, then all of them.
pub(crate) fn suggest(unknown: &str, known: &[impl AsRef<str>]) -> String {
    /// Jaro similarity below which a suggestion is noise; clap uses the same.
    const NEAR: f64 = 0.7;
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let nearest = known
        .iter()
        .map(|name| (strsim::jaro(&unknown.to_lowercase(), &name.to_lowercase()), name))
        .filter(|(similarity, _)| *similarity > NEAR)
        .min_by(|a, b| b.0.total_cmp(&a.0));
    let all = known.join(", ");
    match nearest {
        Some((_, name)) => format!("did you mean `{name}`? There are: {all}"),
        None if known.is_empty() => "there are none".to_owned(),
        None => format!("there are: {all}"),
    }
}

/// "1 share", "2,000 shares".
pub(crate) fn counted(how_many: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(how_many), if how_many == 1 { "" } else { "s" })
}

/// Seconds in the unit that suits them, to two digits.
pub fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 4] = [(365.25 * 86_400.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (size, unit) = UNITS.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1.0, "s"));
    format!("{} {unit}", significant(seconds / size, 2))
}

/// A size in the decimal unit that suits it: 8.00 GB.
pub(crate) fn bytes(size: u64) -> String {
    const UNITS: [&str; 6] = ["kB", "MB", "GB", "TB", "PB", "EB"];
    match size.max(1).ilog(1000) as usize {
        0 => format!("{size} B"),
        power => format!("{:.2} {}", size as f64 / 1000_f64.powi(power as i32), UNITS[power - 1]),
    }
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    joined(items, "and")
}

/// A list with `last_word` before its last item.
pub(crate) fn joined(items: &[impl AsRef<str>], last_word: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [first @ .., last] if !first.is_empty() => format!("{} {last_word} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

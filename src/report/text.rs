//! Numbers and tables for people to read.

/// A number to `digits` significant digits, without trailing zeros; scientific when very small or large.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..=5 => trimmed(&format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)),
        exponent => format!("{}e{exponent}", trimmed(mantissa)),
    }
}

/// A parameter's value to four digits; near 1 to more, as s = 1.0003 is far from s = 1.
pub(crate) fn number(value: f64) -> String {
    let above_one = value - 1.0;
    let extra = if above_one > 1e-9 && above_one < 0.1 { -above_one.log10().ceil() as usize } else { 0 };
    significant(value, 4 + extra)
}

/// A whole number with its thousands set apart: 33,554,432.
pub(crate) fn count(value: u64) -> String {
    indicatif::HumanCount(value).to_string()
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

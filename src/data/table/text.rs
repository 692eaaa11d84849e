//! A text file as a table: its separator is the one under which a header appears and the rows fit it.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::bytes::Stream;
use super::lines::{Lines, MAX_LINE_BYTES};
use super::shape::{self, Shape};
use super::split::{Fault, MAX_ROW_LINES, Separator, split};
use super::{HEAD_LINES, IsHeader, MAX_HEAD_BYTES, Origin, RowSource, Table};
use crate::Result;
use crate::data::row::Row;

/// In order of preference.
const SEPARATORS: [Separator; 6] = [
    Separator::Mark(b'\t'),
    Separator::Mark(b';'),
    Separator::Mark(b','),
    Separator::Mark(b'|'),
    Separator::Spaces,
    Separator::Gaps,
];

/// A line and its number.
type Line = (u64, String);

pub(super) fn table<'a>(stream: Stream<'a>, origin: Origin, is_header: IsHeader) -> Result<Table<'a>> {
    let mut lines = Lines::new(stream, origin.clone());
    let mut head = read_head(&mut lines)?;
    let declared = head.iter().enumerate().find_map(|(at, (_, line))| Some((at, declared_separator(line)?)));
    if let Some((at, _)) = declared {
        head.remove(at);
    }
    let separators = declared.map(|(_, separator)| separator).into_iter().chain(SEPARATORS);
    let readings = separators.filter_map(|separator| {
        let rows = split_head(&head, separator);
        let (at, evidence) = shape::find_header(&rows, is_header)?;
        Some((separator, rows, at, evidence))
    });
    // A mark within cells can make rows that fit too, but it leaves the true header out above them.
    let best = readings.min_by_key(|(_, rows, at, evidence)| {
        let guessed_line = (!evidence.recognised && evidence.rows_fit).then_some(rows[*at].line);
        (Reverse((evidence.recognised, evidence.rows_fit)), guessed_line, Reverse(*evidence))
    });
    if best.as_ref().is_none_or(|(.., evidence)| !evidence.recognised) {
        check_first_line(&head, &origin)?;
    }
    let (separator, rows, at, evidence) =
        best.ok_or_else(|| origin.error("it is empty; a table needs a header and at least one row"))?;
    shape::check_nothing_above(&rows, at, &origin)?;
    let (header_line, (headers, shape)) = (rows[at].line, Shape::of_text(&rows[at..]));
    head.retain(|(line, _)| *line >= header_line);
    let mut source = TextRows { head, lines, separator, width: headers.len(), origin: origin.clone() };
    source.next(&mut Row::default())?;
    let point_is_usual = separator == Separator::Mark(b',');
    let (ahead, source) = (VecDeque::new(), Box::new(source));
    Ok(Table { origin, headers, header_line, point_is_usual, evidence, shape, ahead, source })
}

/// Reports a first line that cannot be split, which may be why no header was recognised.
fn check_first_line(head: &VecDeque<Line>, origin: &Origin) -> Result<()> {
    let Some((line, text)) = head.front() else { return Ok(()) };
    let uses = |mark: &u8| text.bytes().filter(|byte| byte == mark).count();
    let separator = Separator::Mark((*b"\t;,").into_iter().max_by_key(uses).unwrap_or(b','));
    let (_, fault, _) = head_row(head, 0, separator);
    fault.map_or(Ok(()), |fault| Err(origin.line_error(*line, fault.problem())))
}

fn read_head(lines: &mut Lines) -> Result<VecDeque<Line>> {
    let (mut head, mut bytes) = (VecDeque::new(), 0);
    while head.len() < HEAD_LINES && bytes < MAX_HEAD_BYTES {
        let mut text = String::new();
        let Some(number) = lines.append(&mut text)? else { break };
        bytes += text.len();
        head.push_back((number, text));
    }
    Ok(head)
}

/// Excel's `sep=;` line.
fn declared_separator(line: &str) -> Option<Separator> {
    let (key, rest) = line.trim_matches('"').split_once('=')?;
    let mark = rest.bytes().next().filter(|&mark| mark.is_ascii_punctuation() || mark == b'\t')?;
    (key.eq_ignore_ascii_case("sep") && rest.trim_end().bytes().all(|byte| byte == mark))
        .then_some(Separator::Mark(mark))
}

/// The head's rows under one separator. A line that cannot be split may be a title, so here it is passed over.
fn split_head(head: &VecDeque<Line>, separator: Separator) -> Vec<Row> {
    let (mut rows, mut at) = (Vec::new(), 0);
    while at < head.len() {
        let (row, fault, end) = head_row(head, at, separator);
        at = if fault.is_none() { end } else { at + 1 };
        rows.extend((fault.is_none() && row.filled_width() > 0).then_some(row));
    }
    rows
}

/// The row that starts at a place in the head, what is wrong with it, and the place after it.
fn head_row(head: &VecDeque<Line>, at: usize, separator: Separator) -> (Row, Option<Fault>, usize) {
    let mut row = Row { line: head[at].0, text: head[at].1.clone(), ..Row::default() };
    let mut end = at + 1;
    let fault = split_across_lines(&mut row, separator, |text| {
        end += 1;
        Ok(head.get(end - 1).map(|(_, more)| text.push_str(more)).is_some())
    });
    (row, fault.ok().flatten(), end)
}

/// Splits a row, and has `append` add lines to it for as long as a quote is open.
fn split_across_lines(
    row: &mut Row,
    separator: Separator,
    mut append: impl FnMut(&mut String) -> Result<bool>,
) -> Result<Option<Fault>> {
    let mut fault = split(row, separator).err();
    if fault.is_some() && row.text.starts_with("# ") {
        // A comment need not balance its quotes.
        row.text.truncate(1);
        return Ok(split(row, separator).err());
    }
    for _ in 1..MAX_ROW_LINES {
        if !matches!(fault, Some(Fault::Open(_))) {
            break;
        }
        row.text.push('\n');
        let known = row.text.len();
        if !append(&mut row.text)? || row.text.len() > MAX_LINE_BYTES {
            break;
        }
        if row.text[known..].contains('"') {
            fault = split(row, separator).err();
        }
    }
    Ok(fault)
}

struct TextRows<'a> {
    head: VecDeque<Line>,
    lines: Lines<'a>,
    separator: Separator,
    /// The number of headers.
    width: usize,
    origin: Origin,
}

impl TextRows<'_> {
    fn append_line(&mut self, text: &mut String) -> Result<Option<u64>> {
        let Some((number, line)) = self.head.pop_front() else { return self.lines.append(text) };
        text.push_str(&line);
        Ok(Some(number))
    }

    /// Whether a row's first line and a later one would each be a row, but for the quotes that join them.
    fn holds_rows(&self, text: &str) -> bool {
        let is_row = |line: &str| {
            let mut row = Row { text: line.replace('"', "'"), ..Row::default() };
            split(&mut row, self.separator).is_ok() && (row.filled_width()..=row.cells.len()).contains(&self.width)
        };
        let mut lines = text.lines();
        lines.next().is_some_and(is_row) && lines.any(is_row)
    }
}

impl RowSource for TextRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(line) = self.append_line(&mut row.text)? else { return Ok(false) };
        row.line = line;
        // Splitting may add to the text, beyond the lines that were read.
        let mut joined = None;
        let fault = split_across_lines(row, self.separator, |text| {
            let more = self.append_line(text)?.is_some();
            joined = Some(text.len());
            Ok(more)
        })?;
        if let Some(fault) = fault {
            return Err(self.origin.line_error(line, fault.problem()));
        }
        row.holds_rows = joined.is_some_and(|length| self.holds_rows(&row.text[..length]));
        Ok(true)
    }
}

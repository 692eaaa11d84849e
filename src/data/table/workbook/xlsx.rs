//! The marks of a sheet in an .xlsx file (ECMA-376, part 1, §18.3).

use std::collections::BTreeSet;

use calamine::Dimensions;

use super::Position;
use super::formulas::{Stored, is_summary, position};
use super::marks::Marks;
use super::xml::{Step, walk};
use crate::data::table::bytes::Zip;

pub(super) fn marks(zip: &mut Zip, sheet: &str) -> Result<Marks, String> {
    let (part, asks_for_calculation) = find(zip, sheet)?;
    let (mut marks, mut merged, mut cell) = (Marks::default(), Vec::new(), Cell::default());
    // A formula that several cells share is spelt out in the first only.
    let mut shared_summaries = BTreeSet::new();
    let (mut next, mut within): (Position, _) = ((0, 0), None);
    walk(zip, &part, &mut |step| match step {
        Step::Open("row", attributes) => {
            next = (attributes.number("r").map_or(next.0, |row| row.saturating_sub(1)), 0);
            if attributes.is_true("hidden") {
                marks.hidden.push(next.0..next.0.saturating_add(1));
            }
        }
        Step::Close("row") => next.0 = next.0.saturating_add(1),
        Step::Open("c", attributes) => {
            let at = attributes.get("r").and_then(|name| position(&name)).unwrap_or(next);
            next.1 = at.1.saturating_add(1);
            let is_text = matches!(attributes.get("t").as_deref(), Some("str" | "inlineStr"));
            cell = Cell { at, is_text, ..Cell::default() };
        }
        Step::Open("f", attributes) => {
            (cell.formula, cell.shared, within) = (Some(String::new()), attributes.number("si"), Some(Part::Formula));
        }
        Step::Open("v" | "t", _) => (cell.result, within) = (Some(String::new()), Some(Part::Result)),
        Step::Text(text) => match (within, &mut cell.formula, &mut cell.result) {
            (Some(Part::Formula), Some(formula), _) => formula.push_str(text),
            (Some(Part::Result), Some(_), Some(result)) => result.push_str(text),
            _ => {}
        },
        Step::Close("f" | "v" | "t") => within = None,
        Step::Close("c") if let Some(formula) = &cell.formula => {
            let sums = is_summary(formula, cell.at.1) || cell.shared.is_some_and(|id| shared_summaries.contains(&id));
            shared_summaries.extend(cell.shared.filter(|_| sums));
            marks.formulas.add(cell.at, sums, cell.stored(asks_for_calculation));
        }
        Step::Open("mergeCell", attributes) => merged.extend(attributes.get("ref").and_then(|name| area(&name))),
        _ => {}
    })?;
    Ok(marks.with_merged(merged))
}

#[derive(Clone, Copy)]
enum Part {
    Formula,
    Result,
}

#[derive(Default)]
struct Cell {
    at: Position,
    is_text: bool,
    formula: Option<String>,
    shared: Option<u32>,
    result: Option<String>,
}

impl Cell {
    fn stored(&self, asks_for_calculation: bool) -> Stored {
        match self.result.as_deref().map(str::trim) {
            None => Stored::Nothing,
            Some("") if !self.is_text => Stored::Nothing,
            Some("" | "0" | "0.0") if asks_for_calculation => Stored::Placeholder,
            Some(_) => Stored::Value,
        }
    }
}

fn area(name: &str) -> Option<Dimensions> {
    let (first, last) = name.split_once(':')?;
    Some(Dimensions { start: position(first)?, end: position(last)? })
}

/// The part that holds a sheet, and whether the workbook asks to be calculated when it is opened.
fn find(zip: &mut Zip, sheet: &str) -> Result<(String, bool), String> {
    let mut book = "xl/workbook.xml".to_owned();
    // Without this part the workbook is in the usual place.
    let _ = walk(zip, "_rels/.rels", &mut |step| match step {
        Step::Open("Relationship", link) if link.get("Type").is_some_and(|kind| kind.ends_with("/officeDocument")) => {
            book = link.get("Target").unwrap_or_default().trim_start_matches('/').to_owned();
        }
        _ => {}
    });
    let (mut id, mut target, mut asks_for_calculation) = (None, None, false);
    walk(zip, &book, &mut |step| match step {
        Step::Open("sheet", attributes) if attributes.get("name").as_deref() == Some(sheet) => {
            id = attributes.get("id")
        }
        Step::Open("calcPr", attributes) => asks_for_calculation = attributes.is_true("fullCalcOnLoad"),
        _ => {}
    })?;
    let (folder, name) = book.split_at(book.rfind('/').map_or(0, |slash| slash + 1));
    walk(zip, &format!("{folder}_rels/{name}.rels"), &mut |step| match step {
        Step::Open("Relationship", link) if link.get("Id") == id => target = link.get("Target"),
        _ => {}
    })?;
    let target = target.ok_or("the sheet's part is missing")?;
    let part = target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), str::to_owned);
    Ok((part, asks_for_calculation))
}

//! `--column ROLE=EXPRESSION`: a value that is computed from the other cells of its row.

use super::look::Twin;
use super::missing::{MissingCodes, is_missing, value};
use super::number::{Numbers, plain_number};
use super::quote::shown;
use super::row::{CellFault, Kind, Row};
use crate::Result;
use crate::formula::{COUNTS, Formula, Step};

/// An expression whose names have all been found among the columns.
pub(super) struct Expression {
    formula: Formula,
    /// The column of each of the formula's covariates.
    columns: Vec<usize>,
}

impl Expression {
    /// None if `text` is no expression, is only a name, or has a name that `find` does not know.
    pub(super) fn new(text: &str, find: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let formula = Formula::parse_row(text).ok()?;
        if matches!(formula.steps[..], [Step::Input(_)]) && formula.covariates[0].equals.is_none() {
            return None;
        }
        let columns = formula.covariates.iter().map(|input| find(&input.column)).collect::<Option<_>>()?;
        Some(Self { formula, columns })
    }

    /// The columns that `text` names, if it is an expression.
    pub(super) fn names(text: &str) -> Result<Vec<String>> {
        Ok(Formula::parse_row(text)?.covariates.into_iter().map(|input| input.column).collect())
    }

    pub(super) fn text(&self) -> &str {
        &self.formula.text
    }

    pub(super) fn inputs(&self) -> Vec<usize> {
        self.columns.clone()
    }
}

/// What is known of one comparison with text.
struct Comparison {
    matched: bool,
    twin: Twin,
}

/// Fills in the columns of a table's expressions.
pub(super) struct Calculator<'a> {
    /// Each expression, and for each of its inputs the comparison if it is one.
    expressions: Vec<(&'a Expression, Vec<Option<Comparison>>)>,
    first_column: usize,
    missing: &'a MissingCodes,
    inputs: Vec<f64>,
    scratch: Vec<f64>,
}

impl<'a> Calculator<'a> {
    pub(super) fn new(expressions: &'a [Expression], first_column: usize, missing: &'a MissingCodes) -> Self {
        let comparisons = |expression: &Expression| {
            let texts = expression.formula.covariates.iter().map(|input| input.equals.as_deref());
            texts.map(|text| text.map(|text| Comparison { matched: false, twin: Twin::of(text) })).collect()
        };
        let expressions = expressions.iter().map(|expression| (expression, comparisons(expression))).collect();
        Self { expressions, first_column, missing, inputs: Vec::new(), scratch: Vec::new() }
    }

    /// Leaves a cell empty where it needs a value that the row lacks, or cannot be computed. Gives the first fault.
    pub(super) fn fill(&mut self, row: &mut Row, numbers: &mut Numbers) -> Result<(), CellFault> {
        let mut outcome = Ok(());
        for at in 0..self.expressions.len() {
            let column = self.first_column + at;
            match self.compute(at, row, numbers) {
                // 0.1 * 30 is a rounding error away from whole.
                Ok(Some(value)) if value.abs() < 1e15 && (value - value.round()).abs() < 1e-9 => {
                    row.set(column, value.round() as i64, Kind::Computed);
                }
                Ok(Some(value)) => row.set(column, value, Kind::Computed),
                other => {
                    row.set(column, "", Kind::Computed);
                    outcome = outcome.and(other.map(|_| ()));
                }
            }
        }
        outcome
    }

    fn compute(&mut self, at: usize, row: &Row, numbers: &mut Numbers) -> Result<Option<f64>, CellFault> {
        let (expression, comparisons) = &mut self.expressions[at];
        self.inputs.clear();
        self.inputs.resize(COUNTS.len(), 0.0);
        for ((input, &column), comparison) in
            expression.formula.covariates.iter().zip(&expression.columns).zip(comparisons)
        {
            self.inputs.push(
                match (value(row, column, self.missing), input.equals.as_deref().zip(comparison.as_mut())) {
                    (cell, Some((text, comparison))) if is_missing(text, self.missing) => {
                        comparison.matched = true;
                        f64::from(cell.is_none())
                    }
                    (None, _) => f64::NAN,
                    (Some(cell), Some((text, comparison))) => {
                        let matches =
                            cell == text || plain_number(text).is_some_and(|it| plain_number(cell) == Some(it));
                        comparison.matched |= matches;
                        if !matches {
                            comparison.twin.see(cell);
                        }
                        f64::from(matches)
                    }
                    (Some(_), None) => numbers.read_with_truths(row, column).map_err(|problem| (column, problem))?,
                },
            );
        }
        match expression.formula.value(&self.inputs, &[], &mut self.scratch) {
            value if value.is_finite() => Ok(Some(value)),
            value if value.is_nan() && self.inputs.iter().any(|input| input.is_nan()) => Ok(None),
            _ => {
                let problem =
                    "this has no finite value in this row; correct the row, or give such rows a value with if()";
                Err((self.first_column + at, problem.to_owned()))
            }
        }
    }

    /// A text that no row has, or that some rows spell otherwise, is likely a slip.
    pub(super) fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for (expression, comparisons) in &self.expressions {
            for (input, comparison) in expression.formula.covariates.iter().zip(comparisons) {
                let (Some(text), Some(comparison)) = (&input.equals, comparison) else { continue };
                let (whole, text) = (shown(expression.text()), shown(text));
                doubts.extend(match &comparison.twin.found {
                    Some(twin) => Some(format!(
                        "{whole} takes {} to differ from {text}; if they are the same, spell them alike",
                        shown(twin)
                    )),
                    None if comparison.matched => None,
                    None => Some(format!("{whole} looks for {text}, which no row has; check its spelling")),
                });
            }
        }
        doubts
    }
}

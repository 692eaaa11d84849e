//! Columns that are not read, although their headers suggest that they should be.

use super::Layout;
use super::columns::{ColumnRoles, NEAR_REPLICAS, Outcome};
use super::headers::{Headers, ROLES, normalised, option_label};
use super::missing::value;
use super::number::plain_number;
use super::quote::{shown, word};
use super::row::Row;
use crate::spelling::COLUMN;

/// Headers that suggest that a row stands for several trials, as they are normalised.
const TALLY_HEADERS: [&str; 26] = [
    "n",
    "count",
    "counts",
    "freq",
    "frequency",
    "trials",
    "ntrials",
    "ngroups",
    "nchoices",
    "nobs",
    "ncases",
    "number",
    "num",
    "weight",
    "weights",
    "wt",
    "tally",
    "times",
    "cases",
    "occurrences",
    "repeats",
    "reps",
    "numtrials",
    "numberoftrials",
    "numberofchoices",
    "numberofgroups",
];

pub(super) fn suggests_tally(header: &str) -> bool {
    TALLY_HEADERS.contains(&normalised(header).as_str())
}

/// Whether a column with this header would change how a table of this layout is read.
pub(super) fn has_meaning(header: &str, layout: Layout) -> bool {
    let name = normalised(header);
    let is_one_of = |known: &str| normalised(known) == name;
    let nearly_replicas = || {
        let mut names = NEAR_REPLICAS.as_flattened().iter();
        names.any(|known| ["x", "y"].iter().any(|side| is_one_of(&format!("{known}{side}"))))
    };
    ROLES.iter().any(|role| is_one_of(role) && *role != "trials")
        || match layout {
            Layout::Groups => nearly_replicas(),
            Layout::Options => option_label(header).is_some(),
            _ => name == "nz",
        }
}

/// Warnings about such columns, judged by a table's first rows.
pub(super) fn doubts(headers: &Headers, columns: &ColumnRoles, sample: &[Row]) -> Vec<String> {
    let used = headers.sources(columns.all());
    let unused = || (0..headers.names.len()).filter(|column| !used.contains(column));
    let tally = unused().find(|&column| suggests_tally(&headers.names[column]) && could_count(headers, column, sample));
    let role = if columns.layout == Layout::Groups { "groups" } else { "trials" };
    let is_weighed = columns.weight.is_some()
        || headers.assigned(role).is_some()
        || !columns.log.trial.is_empty()
        || matches!(columns.outcome, Outcome::Counts(_) | Outcome::Share(_));
    let mut doubts = Vec::from_iter(tally.filter(|_| !is_weighed).map(|column| {
        let header = &headers.names[column];
        format!(
            "each row counts once, and the column {} is ignored; add `{}` if it says how many {role} a row \
             stands for, or `{}` if not",
            shown(header),
            COLUMN.entry(role, word(header)),
            COLUMN.entry(role, "")
        )
    }));
    let is_count = |column: &usize| {
        let name = normalised(&headers.names[*column]);
        let is_like = |role: &str| name == normalised(role) && headers.assigned(role).is_none();
        let is_near = |side: &str| NEAR_REPLICAS[0].iter().any(|known| is_like(&format!("{known}_{side}")));
        is_near("x") || is_near("y")
    };
    let counts =
        unused().find(is_count).filter(|_| headers.options.tallies() && columns.seen.iter().all(Option::is_none));
    doubts.extend(counts.map(|column| {
        let header = &headers.names[column];
        let role = if normalised(header).ends_with('x') { "replicas_x" } else { "replicas_y" };
        format!(
            "the counts are tallied from the choices, and the column {} is ignored; add `{}` if it gives animals that \
             were there beforehand, or `{}` if not",
            shown(header),
            COLUMN.entry(role, word(header)),
            COLUMN.entry(role, "")
        )
    }).filter(|_| ["replicas_x", "replicas_y"].iter().all(|role| headers.assigned(role).is_none())));
    doubts
}

/// Whether a column holds whole numbers that are not the rows' serial numbers.
fn could_count(headers: &Headers, column: usize, sample: &[Row]) -> bool {
    /// Fewer rows may well count 1, 2, 3.
    const FEWEST_SERIALS: usize = 5;
    let cells = sample.iter().filter_map(|row| value(row, column, &headers.options.missing));
    let whole = |cell| plain_number(cell).filter(|number| number.fract() == 0.0 && *number >= 0.0);
    let Some(numbers) = cells.map(whole).collect::<Option<Vec<f64>>>() else { return false };
    let steps = numbers.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count();
    let restarts = numbers.iter().skip(1).filter(|number| **number == 1.0).count();
    let is_serial = numbers.len() >= FEWEST_SERIALS && steps + restarts + 1 >= numbers.len() && steps > 2 * restarts;
    !is_serial && (sample.is_empty() || !numbers.is_empty())
}

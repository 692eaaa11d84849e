//! Observations as a CSV file of their layout, which reads back as the same observations.

use super::{Layout, Observations};
use crate::output::inert;

/// Trials and named options get a row for each choice; shares a row for each kept share, or else each condition.
pub(crate) fn to_csv(data: &Observations) -> String {
    let mut out = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail, and every row is as wide as the header.
    let mut write = |cells: &[String]| out.write_record(cells).expect("a row of the header's width");
    write(&header(data));
    for (index, outcomes) in data.outcome_ranges().enumerate() {
        let (condition, counts) = (condition_cells(data, index), &data.counts[outcomes]);
        let row = |outcome: &[String]| [&condition, outcome].concat();
        match data.layout {
            Layout::Counts => write(&row(&[counts[0].to_string(), counts[1].to_string()])),
            Layout::Groups => {
                counts
                    .iter()
                    .enumerate()
                    .for_each(|(went, groups)| write(&row(&[went.to_string(), groups.to_string()])));
            }
            Layout::Shares => {
                let pooled = [counts[0] / (counts[0] + counts[1])];
                let shares = data.row_shares.get(index).map_or(&pooled[..], Vec::as_slice);
                shares.iter().for_each(|share| write(&row(&[share.to_string()])));
            }
            Layout::Trials | Layout::Options => {
                for (option, count) in counts.iter().enumerate() {
                    let label = data.names.options.get(option).map_or_else(|| ["x", "y"][option], String::as_str);
                    let cells = row(&[inert(label).into_owned()]);
                    (0..count.round() as u64).for_each(|_| write(&cells));
                }
            }
        }
    }
    String::from_utf8_lossy(&out.into_inner().unwrap_or_default()).into_owned()
}

fn header(data: &Observations) -> Vec<String> {
    let names = &data.names;
    let options: Vec<String> = names.options.iter().map(|label| format!("n_{label}")).collect();
    let (condition, outcome): (Vec<&str>, &[&str]) = match data.layout {
        Layout::Trials => (vec!["n_x", "n_y"], &["choice"]),
        Layout::Counts => (vec!["n_x", "n_y"], &["chose_x", "chose_y"]),
        Layout::Shares => (vec!["n_x", "n_y"], &["p_x"]),
        Layout::Options => (options.iter().map(String::as_str).collect(), &["choice"]),
        Layout::Groups => (vec!["group_size", "replicas_x", "replicas_y"], &["went_x", "groups"]),
    };
    let types = ["type_x", "type_y"].into_iter().filter(|_| !names.replica_types.is_empty());
    let all = condition.into_iter().chain(types).chain(names.covariates.iter().map(String::as_str));
    all.chain(outcome.iter().copied()).map(|name| inert(name).into_owned()).collect()
}

fn condition_cells(data: &Observations, index: usize) -> Vec<String> {
    let (condition, types) = (&data.conditions[index], &data.names.replica_types);
    let mut cells = Vec::from_iter(condition.group_size.map(|size| size.to_string()));
    cells.extend(condition.seen.iter().map(f64::to_string));
    if !types.is_empty() {
        cells.extend(condition.types.map(|kind| kind.map_or(String::new(), |kind| inert(&types[kind]).into_owned())));
    }
    cells.extend(condition.covariates.iter().map(f64::to_string));
    cells
}

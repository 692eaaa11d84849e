//! Every backend against `points.csv` and `splits.csv`, which come from 60-digit arithmetic.

use std::collections::HashMap;

use super::{agrees, fast_engines, values};
use crate::backend::reference::Reference;
use crate::data::{Condition, Layout, Names, Observations};
use crate::grid::Grid;
use crate::model::Model;
use crate::problem::{Objective, Problem};
use crate::testing;

type Row = HashMap<String, String>;

fn rows(file: &str) -> Vec<Row> {
    csv::Reader::from_path(testing::reference(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// Checks the objective of one observation of `outcome`, at the row's parameters.
fn check(row: &Row, condition: &Condition, outcome: usize, objective: Objective, expected: f64) {
    let layout = if condition.group_size.is_some() { Layout::Groups } else { Layout::Counts };
    let replica_types = if condition.types[0].is_some() { vec!["large".into(), "small".into()] } else { vec![] };
    let mut data = Observations::design(layout, Names { replica_types, ..Names::default() }, vec![condition.clone()]);
    data.counts[outcome] = 1.0;
    let problem = Problem::new(data, Model::named("s22").unwrap(), Some(objective)).unwrap();
    let fixed = problem
        .model
        .parameters
        .iter()
        .map(|parameter| row.get(&parameter.name).map_or(0.0, |value| value.parse().unwrap()));
    let grid = Grid::from_values(&problem, fixed.collect(), Vec::new()).unwrap();
    let exact = values(&Reference, &problem, &grid, 0..1)[0];
    assert!((exact - expected).abs() <= 1e-12 * expected.max(1.0), "reference: {exact} for {expected} in {row:?}");
    for engine in fast_engines() {
        let found = values(engine, &problem, &grid, 0..1)[0];
        assert!(agrees(&problem, found, expected), "{}: {found} for {expected} in {row:?}", engine.info().name);
    }
}

#[test]
fn points() {
    let rows = rows("points.csv");
    assert_eq!(rows.len(), 88);
    for row in rows {
        let condition = Condition::pair(number(&row, "n_x"), number(&row, "n_y"));
        check(&row, &condition, 0, Objective::Likelihood, -number(&row, "ln_p_x"));
        check(&row, &condition, 1, Objective::Likelihood, -number(&row, "ln_p_y"));
        check(&row, &condition, 1, Objective::Rmse, number(&row, "p_x"));
    }
}

#[test]
fn splits() {
    let rows = rows("splits.csv");
    assert_eq!(rows.len(), 28);
    for row in rows {
        let condition = Condition {
            group_size: Some(number(&row, "group_size") as usize),
            types: ["type_x", "type_y"].map(|side| ["large", "small"].iter().position(|kind| *kind == row[side])),
            ..Condition::pair(number(&row, "replicas_x"), number(&row, "replicas_y"))
        };
        check(
            &row,
            &condition,
            number(&row, "went_x") as usize,
            Objective::Likelihood,
            -number(&row, "probability").ln(),
        );
    }
}

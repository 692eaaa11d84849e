//! What the backends keep of a scan, wherever it starts and however long the data are.

use super::{assert_agrees, every_kernel, fast_engines, problem_of, reduction, values};
use crate::backend::reference::Reference;
use crate::backend::{Job, Keep, Matrix};
use crate::data::Condition;
use crate::grid::Grid;
use crate::problem::Objective;
use crate::testing;

#[test]
fn best_cells_minima_and_sums_are_those_of_the_values_in_any_range() {
    for (problem, grid) in every_kernel() {
        let last = grid.axes.len() - 1;
        let keep = Keep {
            best: 5,
            minima: vec![vec![0], vec![last], vec![0, last], vec![last, 0], vec![0, 1]],
            values: false,
            ln_weights: grid
                .axes
                .iter()
                .map(|axis| axis.values.iter().map(|value| 3.0 * value.sin()).collect())
                .collect(),
        };
        for engine in fast_engines().into_iter().chain([&Reference as _]) {
            let all = values(engine, &problem, &grid, 0..grid.cells());
            let range = 13..grid.cells() - 29;
            let part = values(engine, &problem, &grid, range.clone());
            let bits = |values: &[f64]| Vec::from_iter(values.iter().map(|value| value.to_bits()));
            assert_eq!(bits(&part), bits(&all[13..all.len() - 29]), "{}", engine.info().name);

            let mut ranked: Vec<(f64, u64)> =
                part.iter().copied().zip(range.clone()).filter(|(value, _)| value.is_finite()).collect();
            ranked.sort_by(|a, b| a.partial_cmp(b).unwrap());
            for keep in [&keep, &Keep { minima: Vec::new(), ..keep.clone() }, &Keep { best: 5, ..Keep::default() }] {
                let found = reduction(engine, Job { problem: &problem, grid: &grid, keep }, range.clone());
                assert_eq!(found.best.sorted(), ranked[..5], "{}", engine.info().name);
                assert_eq!(found.invalid as usize, part.iter().filter(|value| value.is_nan()).count());
                if !keep.ln_weights.is_empty() {
                    let ln_weight =
                        |cell: u64| grid.axes.iter().map(move |axis| 3.0 * axis.values[axis.step(cell)].sin());
                    let terms =
                        ranked.iter().map(|&(value, cell)| (ln_weight(cell).sum::<f64>() - value + ranked[0].0).exp());
                    let expected = terms.sum::<f64>().ln() - ranked[0].0;
                    assert!((found.ln_sum - expected).abs() < 1e-4, "{} for {expected}", found.ln_sum);
                }
                for (axes, table) in keep.minima.iter().zip(&found.minima) {
                    let mut expected = vec![f64::INFINITY; table.len()];
                    for &(value, cell) in ranked.iter().rev() {
                        let axes = axes.iter().map(|&axis| &grid.axes[axis]);
                        expected[axes.fold(0, |entry, axis| entry * axis.values.len() + axis.step(cell))] = value;
                    }
                    assert_eq!(*table, expected, "{} along {axes:?}", engine.info().name);
                }
            }
        }
    }
}

#[test]
fn cells_far_beyond_32_bits_have_the_right_parameters() {
    let specs = ["s=1:3:70001", "k=0:1:3001", "a_x=1:9:100003", "a_y=1:9:50021", "p_rand=0:1:3"];
    for specs in [
        [specs[0], specs[1], "a_x=1:9:1009", "a_y=1:9:11", specs[4]],
        ["s=1:3:7", "k=0:1:5", specs[2], specs[3], specs[4]],
    ] {
        let (problem, space) = testing::problem("simulated-ants.csv", "s22", &specs);
        let grid = Grid::new(&problem, &space, 0).unwrap();
        let boundary = 3 * grid.axes[0].stride + (grid.axes[0].values.len() as u64 - 7) * grid.axes[0].stride;
        let range = boundary - 301..boundary + 200;
        assert!(range.start > 1 << 32);
        let expected = values(&Reference, &problem, &grid, range.clone());
        for engine in fast_engines() {
            assert_agrees(engine, &problem, &grid, &values(engine, &problem, &grid, range.clone()), &expected);
        }
    }
}

fn check_long_data(conditions: &[Condition], model: &str, specs: &[&str]) {
    for objective in [Objective::Likelihood, Objective::Rmse] {
        let (problem, grid) = problem_of(conditions.to_vec(), model, objective, specs);
        let expected = values(&Reference, &problem, &grid, 0..grid.cells());
        for engine in fast_engines() {
            let found = values(engine, &problem, &grid, 0..grid.cells());
            assert_agrees(engine, &problem, &grid, &found, &expected);
            assert!(found.iter().all(|&value| f64::from(value as f32) == value), "{model} was scored on the host");
        }
    }
}

#[test]
fn a_hundred_thousand_conditions() {
    let conditions: Vec<_> =
        (0..100_000).map(|at| Condition::pair(f64::from(at / 400) * 0.1, f64::from(at % 400) * 0.07)).collect();
    check_long_data(&conditions, "eq4", &["a=0.5:9:2", "s=1:2:2", "k=0.5", "p_rand=0:0.6:5"]);
    check_long_data(&conditions, "weber", &["delta=0.1:0.4:3", "epsilon=1"]);
}

#[test]
fn the_largest_groups_and_many_small_ones() {
    let group = |size, replicas| Condition { group_size: Some(size), ..Condition::pair(replicas, 1.0) };
    let largest = crate::data::MAX_GROUP_SIZE;
    let large: Vec<_> = (largest - 19..=largest).map(|size| group(size, 0.0)).chain([group(largest, 2.0)]).collect();
    check_long_data(&large, "eq4", &["a=3", "s=1.01:2:2", "k=0.5", "p_rand=0:0.2:2"]);
    let small: Vec<_> = (0..1000).map(|at| group(1 + at % 12, at as f64 * 0.3)).collect();
    check_long_data(&small, "eq3", &["a=1:9:4", "s=1.01:50:2", "k=0.5"]);
}

#[test]
fn products_are_exact_and_best_rows_are_the_first_with_the_least() {
    // Small whole numbers: every product is exact, and many are tied.
    let entries =
        |count: usize, factor: usize| Vec::from_iter((0..count).map(|at| (at * at * factor % 1009 % 7) as f32 - 3.0));
    for (rows, resamples, columns) in [(1, 1, 1), (5003, 37, 3), (101, 260, 353), (270_001, 2, 2), (5, 4099, 2)] {
        let (table, weights) = (entries(rows * columns, 17), entries(resamples * columns, 29));
        let (table, weights) = (Matrix { values: &table, columns }, Matrix { values: &weights, columns });
        let best = |weights: &[f32]| {
            let products = table
                .values
                .chunks(columns)
                .map(|row| row.iter().zip(weights).map(|(a, b)| (a * b) as i32).sum::<i32>());
            products.zip(0..).min().map(|(product, row)| (row, product as f32)).unwrap()
        };
        let expected: Vec<(usize, f32)> = weights.values.chunks(columns).map(best).collect();
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| (a * b) as i32).sum::<i32>() as f32;
        let row = |row| weights.values.chunks(columns).map(move |weights| dot(row, weights));
        let whole = Vec::from_iter(table.values.chunks(columns).flat_map(row));
        for engine in fast_engines().into_iter().chain([&Reference as _]) {
            assert_eq!(engine.best_rows(table, weights).unwrap(), expected, "{}", engine.info().name);
            assert!(engine.product(table, weights).unwrap() == whole, "{}", engine.info().name);
        }
    }
}

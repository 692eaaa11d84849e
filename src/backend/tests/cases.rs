//! Random problems and grids, with the extremes that f32 finds hard.

use proptest::prelude::*;
use proptest::sample::select;

use crate::data::{Condition, Layout, Names, Observations};
use crate::grid::Grid;
use crate::model::Model;
use crate::problem::{Objective, Problem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Counts,
    Shares,
    Groups,
    TypedGroups,
    Options,
}

fn seen(largest: f64) -> impl Strategy<Value = f64> {
    prop_oneof![
        4 => (0..5).prop_map(f64::from),
        2 => 0.0..largest,
        1 => Just(largest),
        // At k = 0.53 this cancels against the largest count.
        1 => Just(largest * 0.53),
    ]
}

fn condition(shape: Shape, largest: f64, options: usize, largest_group: usize) -> impl Strategy<Value = Condition> {
    let size = prop_oneof![1..=largest_group, Just(largest_group)];
    (prop::collection::vec(seen(largest), options), size, [0..3usize, 0..3usize]).prop_map(
        move |(seen, size, types)| Condition {
            group_size: matches!(shape, Shape::Groups | Shape::TypedGroups).then_some(size),
            types: types.map(|kind| (shape == Shape::TypedGroups && kind < 2).then_some(kind)),
            seen,
            ..Condition::default()
        },
    )
}

pub(super) fn data(shape: Shape) -> impl Strategy<Value = Observations> {
    let grouped = matches!(shape, Shape::Groups | Shape::TypedGroups);
    let largest = select(if shape == Shape::TypedGroups { vec![3.0, 3.0, 50.0] } else { vec![4.0, 30.0, 5000.0] });
    let options = select(if shape == Shape::Options { vec![3, 5, 16] } else { vec![2] });
    let conditions =
        (largest, options, select(vec![2, 8, 8, 13, 100])).prop_flat_map(move |(largest, options, largest_group)| {
            prop::collection::vec(condition(shape, largest, options, largest_group), 1..if grouped { 4 } else { 24 })
        });
    let count = prop_oneof![2 => Just(0u32), 4 => 1..4u32, 2 => 1..500u32];
    (conditions, prop::collection::vec(count, 61)).prop_map(move |(mut conditions, counts)| {
        if counts[0] == 1 {
            conditions.push(conditions[0].clone());
        }
        let layout = match shape {
            Shape::Counts => Layout::Counts,
            Shape::Shares => Layout::Shares,
            Shape::Options => Layout::Options,
            Shape::Groups | Shape::TypedGroups => Layout::Groups,
        };
        let replica_types = if shape == Shape::TypedGroups { vec!["large".into(), "small".into()] } else { vec![] };
        let mut data = Observations::design(layout, Names { replica_types, ..Names::default() }, conditions);
        let unit = if shape == Shape::Shares { 0.137 } else { 1.0 };
        data.counts.iter_mut().zip(counts.iter().cycle()).for_each(|(count, &drawn)| *count = f64::from(drawn) * unit);
        data.counts[0] += 1.0;
        data
    })
}

fn value(name: &str) -> BoxedStrategy<f64> {
    match name.split('_').next().unwrap() {
        "a" => {
            prop_oneof![4 => (-6.0..9.0).prop_map(|power| 10f64.powf(power)), 1 => select(vec![1e-6, 1.0, 1e9])].boxed()
        }
        "s" => prop_oneof![0.3..1.0, 1.0..1.01, 1.0..6.0, 6.0..100.0, Just(1.0)].boxed(),
        "k" => prop_oneof![3 => 0.0..1.0, 1 => -1.5..2.0, 2 => select(vec![0.0, 0.53, 1.0, -1.0])].boxed(),
        "p" => prop_oneof![3 => 0.0..1.0, 2 => select(vec![0.0, 0.0, 1.0, 1e-9, 1.0 - 1e-9])].boxed(),
        "epsilon" => (0.0..4.0).boxed(),
        _ => prop_oneof![4 => 0.0..0.6, 1 => -2.0..3.0, 1 => select(vec![0.0, 0.5, 1.0])].boxed(),
    }
}

/// Axes of one point and of prime lengths, and fixed parameters, for at most about `cells` cells.
pub(super) fn with_grid(problem: Problem, cells: usize) -> impl Strategy<Value = (Problem, Grid)> {
    let axis = |name: &str| (select(vec![0, 1, 2, 3, 5, 7, 11, 19]), prop::collection::vec(value(name), 19));
    let axes: Vec<_> = problem.model.parameters.iter().map(|parameter| axis(&parameter.name)).collect();
    axes.prop_map(move |mut axes| {
        let budget = cells.min(1_000_000 / problem.nodes.list.len().max(1));
        for longest in [11, 7, 5, 3, 2, 1] {
            for at in (0..axes.len()).rev() {
                if axes.iter().map(|(points, _)| (*points).max(1)).product::<usize>() > budget {
                    axes[at].0 = axes[at].0.min(longest);
                }
            }
        }
        let fixed = axes.iter().map(|(_, values)| values[0]).collect();
        let free = axes.into_iter().enumerate().filter(|(_, (points, _))| *points > 0).map(
            |(parameter, (points, mut values))| {
                values.truncate(points);
                values.sort_by(f64::total_cmp);
                (parameter, values)
            },
        );
        (problem.clone(), Grid::from_values(&problem, fixed, free.collect()).unwrap())
    })
}

pub(super) fn case(
    model: impl Strategy<Value = Model>,
    shape: Shape,
    objective: Objective,
) -> impl Strategy<Value = (Problem, Grid)> {
    (data(shape), model)
        .prop_flat_map(move |(data, model)| with_grid(Problem::new(data, model, Some(objective)).unwrap(), 2000))
}

/// Any expression in the counts and two parameters, half of them squeezed into 0..1.
pub(super) fn formula_text() -> impl Strategy<Value = String> {
    let leaf = select(vec!["n_x", "n_y", "b", "c", "b", "c", "1", "2", "0.1", "0", "1e30"]).prop_map(str::to_owned);
    let expression = leaf.prop_recursive(4, 16, 3, |inner| {
        let operator = select(vec!["+", "-", "*", "/", "^", "+", "-", "*", "<", "<=", ">", "==", "!="]);
        prop_oneof![
            6 => (inner.clone(), operator, inner.clone()).prop_map(|(a, operator, b)| format!("({a} {operator} {b})")),
            2 => (select(vec!["exp", "log", "sqrt", "abs", "-", "log1p", "tanh", "plogis", "pnorm"]), inner.clone()).prop_map(|(name, x)| format!("({name}({x}))")),
            1 => (select(vec!["min", "max"]), inner.clone(), inner.clone()).prop_map(|(name, a, b)| format!("{name}({a}, {b})")),
            1 => (inner.clone(), inner.clone(), inner).prop_map(|(condition, a, b)| format!("if({condition}, {a}, {b})")),
        ]
    });
    (expression, 0..3).prop_map(|(x, form)| match form {
        0 => format!("{x} * b + c / 4"),
        1 => format!("1 / (1 + exp({x} * b - c))"),
        _ => format!("u = abs({x}) + b^2; v = n_x + c^2; v / (u + v)"),
    })
}

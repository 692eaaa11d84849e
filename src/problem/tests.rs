//! The integrals over animals, against plain sums over very many points.

use super::Problem;
use crate::data::{self, Data, ReadOptions};
use crate::model::{Model, Terms};

/// n_x, n_y, and the choices of x and of y.
type Row = (f64, f64, u32, u32);

/// Animals that chose twice, 20,000 times, always the larger side, always the smaller, and among thousands.
const ANIMALS: [&[Row]; 5] = [
    &[(2.0, 0.0, 1, 0), (1.0, 3.0, 1, 0)],
    &[(1.0, 0.0, 7100, 2900), (4.0, 2.0, 7600, 2400)],
    &[(1.0, 0.0, 40, 0), (0.0, 2.0, 0, 40), (6.0, 1.0, 40, 0)],
    &[(1.0, 0.0, 0, 30), (5.0, 2.0, 0, 30)],
    &[(900.0, 600.0, 70, 30), (20.0, 0.0, 55, 45)],
];

fn problem(vary: &[&str]) -> Problem {
    let mut text = "animal,n_x,n_y,chose_x,chose_y\n".to_owned();
    for (animal, rows) in ANIMALS.iter().enumerate() {
        rows.iter().for_each(|(n_x, n_y, x, y)| text += &format!("{animal},{n_x},{n_y},{x},{y}\n"));
    }
    let data =
        data::read(Data::reader("animals.csv", text.as_bytes()).read_with(ReadOptions::default().cluster("animal")));
    let terms = vary.iter().fold(Terms::default(), |terms, name| terms.vary(name));
    Problem::new(data.unwrap(), Model::named("eq4").unwrap().with_terms(terms, &[]), None).unwrap()
}

/// Eq. 4 as the paper prints it.
fn ln_likelihood(rows: &[Row], [a, ln_s, k, p_rand]: [f64; 4]) -> f64 {
    let one = |&(n_x, n_y, x, y): &Row| {
        let ln_odds = |own: f64, other: f64| a.ln() - (own - k * other) * ln_s;
        let [ln_u, ln_v] = [ln_odds(n_x, n_y), ln_odds(n_y, n_x)].map(|it| it.max(0.0) + (-it.abs()).exp().ln_1p());
        let p_x = p_rand / 2.0 + (1.0 - p_rand) / (1.0 + (ln_u - ln_v).exp());
        f64::from(x) * p_x.ln() + f64::from(y) * (1.0 - p_x).ln()
    };
    rows.iter().map(one).sum()
}

/// ln ∫ exp(f) dN by the midpoint rule, from −12 to 12.
fn ln_mean(points: usize, f: impl Fn(f64) -> f64) -> f64 {
    let step = 24.0 / points as f64;
    let heights = Vec::from_iter((0..points).map(|at| -12.0 + step * (at as f64 + 0.5)).map(|z| f(z) - z * z / 2.0));
    let top = heights.iter().copied().fold(f64::MIN, f64::max);
    top + (heights.iter().map(|height| (height - top).exp()).sum::<f64>() * step / std::f64::consts::TAU.sqrt()).ln()
}

#[track_caller]
fn assert_agree(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance);
    assert!(near, "{found:?} is not {expected:?}");
}

#[test]
fn one_varied_parameter_is_integrated_on_each_scale_and_at_any_spread() {
    let ([a, s, k, p_rand], sizes) = ([4.0, 2.5_f64, 0.3, 0.1], [0.4, 1.0, 3.0]);
    type Shifted<'a> = &'a dyn Fn(f64) -> [f64; 4];
    let scales: [(&str, Shifted); 5] = [
        ("s", &|by| [a, s.ln() + by, k, p_rand]),
        ("s:loglog", &|by| [a, s.ln() * by.exp(), k, p_rand]),
        ("a", &|by| [a * by.exp(), s.ln(), k, p_rand]),
        ("k", &|by| [a, s.ln(), k + by, p_rand]),
        ("p_rand", &|by| [a, s.ln(), k, 1.0 / (1.0 + 9.0 * (-by).exp())]),
    ];
    for (vary, shifted) in scales {
        let problem = problem(&[vary]);
        for sd in sizes {
            let expected = ANIMALS.map(|rows| ln_mean(400_000, |z| ln_likelihood(rows, shifted(sd * z))));
            assert_agree(&problem.log_terms(&[a, s, k, p_rand, sd]), &expected, 1e-4);
        }
    }
}

#[test]
fn a_vanishing_spread_gives_the_pooled_likelihood() {
    let (problem, pooled) = (problem(&["s"]), ANIMALS.map(|rows| ln_likelihood(rows, [4.0, 2.5_f64.ln(), 0.3, 0.1])));
    assert_agree(&problem.log_terms(&[4.0, 2.5, 0.3, 0.1, 0.0]), &pooled, 1e-9);
    assert_agree(&problem.log_terms(&[4.0, 2.5, 0.3, 0.1, 1e-9]), &pooled, 1e-5);
    for sd in [1e-4, 1e-3, 1e-2] {
        let expected =
            ANIMALS.map(|rows| ln_mean(20_000, |z| ln_likelihood(rows, [4.0, 2.5_f64.ln() + sd * z, 0.3, 0.1])));
        assert_agree(&problem.log_terms(&[4.0, 2.5, 0.3, 0.1, sd]), &expected, 1e-4);
    }
}

#[test]
fn two_varied_parameters_are_integrated() {
    let found = problem(&["s:loglog", "a"]).log_terms(&[4.0, 2.5, 0.3, 0.1, 0.8, 0.5]);
    let at =
        |rows, y: f64, z: f64| ln_likelihood(rows, [4.0 * (0.5 * z).exp(), 2.5_f64.ln() * (0.8 * y).exp(), 0.3, 0.1]);
    assert_agree(&found, &ANIMALS.map(|rows| ln_mean(2000, |y| ln_mean(600, |z| at(rows, y, z)))), 1e-3);
}

#[test]
fn quantiles_are_those_of_the_animals_own_distribution() {
    let (parameters, levels) = ([4.0, 2.5, 0.3, 0.1, 0.7], [0.025, 0.5, 0.975]);
    let found = problem(&["s"]).marginal(&parameters, &[0], &|_| true).quantiles(levels);
    for (rows, found) in ANIMALS.iter().zip(found) {
        let height = |z: f64| ln_likelihood(rows, [4.0, 2.5_f64.ln() + 0.7 * z, 0.3, 0.1]);
        let below = |end: f64| {
            (ln_mean(200_000, |z| if z < end { height(z) } else { -1e300 }) - ln_mean(200_000, height)).exp()
        };
        assert_agree(&found.map(below), &levels, 0.01);
    }
}

/// The rule on pairs, on many options and on groups with typed replicas, each with ordinary values.
pub(super) fn every_shape() -> Vec<(super::Problem, Vec<f64>)> {
    use crate::data::{Condition, Layout, Names, Observations};
    let shapes = [
        ("eq4", Layout::Counts, 2),
        ("s22", Layout::Counts, 2),
        ("eq4", Layout::Options, 5),
        ("eq4", Layout::Groups, 2),
        ("s22", Layout::Groups, 2),
    ];
    let shape = |(model, layout, options): (&str, Layout, usize)| {
        let are_groups = layout == Layout::Groups;
        let condition = |at: usize| Condition {
            seen: (0..options).map(|option| ((at * (option + 2) + option) % 7) as f64 * 1.5).collect(),
            group_size: are_groups.then_some(1 + at),
            types: [at % 3, at % 4].map(|kind| (are_groups && kind < 2).then_some(kind)),
            ..Condition::default()
        };
        let replica_types = if are_groups { vec!["large".into(), "small".into()] } else { vec![] };
        let data =
            Observations::design(layout, Names { replica_types, ..Names::default() }, (0..11).map(condition).collect());
        let problem = super::Problem::new(data, crate::model::Model::named(model).unwrap(), None).unwrap();
        let value = |(at, parameter): (usize, &crate::model::Parameter)| match &parameter.name[..] {
            "k" => 0.4,
            "p_rand" => 0.15,
            _ => 1.3 + 0.2 * at as f64,
        };
        let values = problem.model.parameters.iter().enumerate().map(value).collect();
        (problem, values)
    };
    shapes.into_iter().map(shape).collect()
}

#[test]
fn quick_arithmetic_follows_the_plain_one_to_any_depth() {
    use super::evaluate::Arithmetic;
    for (problem, mut values) in every_shape() {
        let rule = *problem.model.rule().unwrap();
        for (s, k, p_rand) in [(1.0, 0.4, 0.1), (2.5, 1.0, 0.0), (1e9, 0.9, 0.0), (1e60, 0.1, 0.0), (1e60, 2.0, 0.3)] {
            (values[rule.s], values[rule.k], values[rule.p_rand]) = (s, k, p_rand);
            let [quick, plain] = [Arithmetic::Quick, Arithmetic::Plain]
                .map(|it| problem.log_probabilities_by(it, &values, Default::default()));
            for (quick, plain) in quick.into_iter().zip(plain) {
                assert!((quick - plain).abs() < 1e-11 * (1.0 - plain), "{quick} for {plain} at {values:?}");
            }
        }
    }
}

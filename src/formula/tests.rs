//! What formulas mean, what is refused, and that no text makes the parser panic.

use proptest::prelude::*;

use super::{Binary, Formula, Step, Unary};
use crate::model::{CATALOGUE, Kind, Model, ParameterSpec, Setting};
use crate::testing::seeded;

/// The value at n_x = 3 and n_y = 2, which need not be a probability.
fn value(text: &str) -> f64 {
    let mut values = Vec::new();
    for step in Formula::parse(text, &[]).unwrap().steps {
        values.push(step.value(&values, &[3.0, 2.0], &[]));
    }
    values[values.len() - 1]
}

fn refusal(text: &str, specs: &[&str]) -> String {
    let specs: Vec<ParameterSpec> = specs.iter().map(|spec| spec.parse().unwrap()).collect();
    Model::formula(text, &specs).unwrap_err().to_string()
}

#[test]
fn operators_bind_as_in_r_and_python() {
    for (text, expected) in [
        ("-2^2", -4.0),
        ("-n_y**2", -4.0),
        ("(-n_y)^2", 4.0),
        ("n_y^-n_x", 0.125),
        ("n_y^-1*4", 2.0),
        ("n_y^n_x^n_y", 512.0),
        ("n_y^-n_y^2", 0.0625),
        ("10 - n_x - n_y", 5.0),
        ("12/n_x/n_y", 2.0),
        ("1 + n_y*n_x^2", 19.0),
        ("n_x - -+n_y", 5.0),
        ("1 + n_y >= n_x", 1.0),
        ("(n_x > n_y) + 2*(n_x < n_y) + 4*(n_x <= 3) + 8*(n_x == n_y) + 16*(n_x != n_y)", 21.0),
        ("1e2 + .5 + 2. + 25E-2", 102.75),
        ("min(n_x, 7, n_y) + max(n_x, n_y)*abs(-10)", 32.0),
        ("sqrt(8*n_y) + log(exp(0))", 4.0),
        ("if(n_x > n_y, 1, log(-1)) + if(0, 10, 20)", 21.0),
        ("u = n_x + 1; # a comment\n v.2 = u*u;\n P_x = v.2 - u;", 12.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn equal_parts_are_shared_and_unused_ones_dropped() {
    let formula =
        Formula::parse("w = exp(a*`body size`); idle = other + 1; p = w/(exp(`body size`*a) + 2/4); z = -p; p", &["a"]);
    let formula = formula.unwrap();
    let expected = [
        Step::Parameter(0),
        Step::Input(2),
        Step::Binary(Binary::Multiply, 0, 1),
        Step::Unary(Unary::Exp, 2),
        Step::Constant(0.5),
        Step::Binary(Binary::Add, 3, 4),
        Step::Binary(Binary::Divide, 3, 5),
    ];
    assert_eq!(formula.steps, expected);
    assert_eq!(formula.covariates, [super::Covariate { column: "body size".into(), equals: None }]);
}

#[test]
fn errors_point_at_the_place() {
    for (text, character, words) in [
        ("1/(1 + n_x", 3, "never closed"),
        ("n_x/2)", 6, "closes nothing"),
        ("2n_x", 2, "operator is missing"),
        ("n_x + * 2", 7, "missing before"),
        ("n_x +", 6, "ends where"),
        ("δ − 1", 3, "plain `-`"),
        ("1.2.3", 1, "not a number"),
        ("1 + 1e999", 5, "too large"),
        ("0,5", 2, "decimals"),
        ("sqr(n_x)", 1, "did you mean `sqrt`"),
        ("1 + if(n_x, 1)", 5, "three arguments"),
        ("if(n_x = 1, 1, 0)", 8, "`==`"),
        ("0 < n_x < 2", 9, "do not chain"),
        ("u = 1; u = 2; u", 8, "earlier step"),
        ("v = u; u = 1; v", 8, "used before"),
        ("u <- 1; u", 1, "NAME = "),
    ] {
        let message = refusal(text, &[]);
        assert!(message.contains(words) && message.contains(&format!("character {character}:")), "{message}");
        let marks = message.lines().last().unwrap();
        assert_eq!(marks.find('^'), Some(character + 1), "{message}");
    }
    assert!(refusal("u = 1;\nu + $", &[]).contains("line 2, character 5"));
}

#[test]
fn declared_parameters_must_be_used() {
    assert!(refusal("1/(1 + bta*n_x)", &["beta=0:1"]).contains("should `bta` be `beta`?"));
    assert!(refusal("1/2", &["beta=0:1"]).contains("does not use it"));
    assert!(refusal("u = b; 1/2", &["b=0:1"]).contains("steps that P_x does not use"));
    assert!(refusal("n_x", &["n_x=1"]).contains("is a count"));
    assert!(refusal("b", &["b=1", "b=0"]).contains("twice"));
}

#[test]
fn size_is_bounded() {
    let sum = |name: &str, terms: usize| Vec::from_iter((0..terms).map(|term| format!("{name}{term}"))).join("+");
    assert!(refusal(&" ".repeat(10_001), &[]).contains("characters"));
    for opening in ["(", "-", "2^", "abs("] {
        assert!(refusal(&opening.repeat(2000), &[]).contains("nested"));
    }
    assert!(refusal(&sum("n_x*", 200), &[]).contains("steps"));
    assert!(Formula::parse(&sum("c", 14), &[]).is_ok());
    assert!(refusal(&sum("c", 15), &[]).contains("columns"));
    let specs = Vec::from_iter((0..17).map(|index| format!("p{index}=1")));
    assert!(refusal(&sum("p", 17), &Vec::from_iter(specs.iter().map(String::as_str))).contains("17 parameters"));
}

const WORDS: [&str; 28] = [
    "n_x", "n_y", "a", "u", "é", "`b c`", "1", "2.5e", "-", "+", "*", "/", "^", "**", "(", ")", ",", ";", "=", "<",
    ">=", " ", "\n", "#", "exp(", "min(", "if(", "u=",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_gives_an_error_or_sound_steps(text in prop_oneof![
        prop::collection::vec(any::<char>(), 0..80).prop_map(String::from_iter),
        prop::collection::vec(prop::sample::select(&WORDS[..]), 0..12).prop_map(|words| words.concat()),
    ]) {
        if let Ok(formula) = Formula::parse(&text, &["a"]) {
            for (index, step) in formula.steps.iter().enumerate() {
                prop_assert!(step.operands().iter().all(|&operand| operand < index));
                let used = formula.steps.iter().any(|later| later.operands().contains(&index));
                prop_assert_eq!(used, index + 1 < formula.steps.len());
            }
            formula.p_x(&[1.0; 16], &[0.5], &mut Vec::new());
        }
    }

    #[test]
    fn built_in_formulas_are_probabilities_throughout_their_ranges(
        counts in prop::array::uniform2(prop_oneof![Just(0.0), Just(1.0), Just(5000.0), 0.0..5000.0]),
        fractions in prop::array::uniform3(prop_oneof![Just(1e-9), Just(1.0), 0.0..1.0]),
    ) {
        for entry in &CATALOGUE {
            let model = Model::named(entry.name).unwrap();
            let Kind::Formula(formula) = &model.kind else { continue };
            let values = model.parameters.iter().zip(fractions).map(|(parameter, fraction)| match parameter.default {
                Setting::Fixed(value) => value,
                Setting::Free(range) => range.at(fraction),
            });
            let values = Vec::from_iter(values);
            prop_assert!(!formula.p_x(&counts, &values, &mut Vec::new()).is_nan(), "{} at {values:?}", entry.name);
        }
    }
}

#[test]
fn a_small_p_y_keeps_its_digits() {
    // With t = e^(n_y − n_x) = e⁻⁶⁰, each formula's P_x rounds to 1.
    let t = (-60_f64).exp();
    let cases = [
        ("1/(1 + b*exp(n_y - n_x))", t),
        ("plogis(b*(n_x - n_y))", t),
        ("u = exp(n_x); v = b*exp(n_y); u/(u + v)", t),
        ("b*1e-30/2 + (1 - b*1e-30)/(1 + exp(n_y - n_x))", t),
        ("1 - b*exp(n_y - n_x)", t),
        ("if(n_x > n_y, 1/(1 + b*exp(n_y - n_x)), 1/2)", t),
    ];
    for (text, expected) in cases {
        let tape = super::Tape::new(&Formula::parse(text, &["b"]).unwrap());
        let [p_x, p_y] = tape.probabilities(&[61.0, 1.0], &[1.0], &mut Vec::new());
        assert!(p_x == 1.0 && (p_y / expected - 1.0).abs() < 1e-4, "{text}: {p_y}");
    }
}

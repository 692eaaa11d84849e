use resvg::usvg::{Group, Node, Rect};

use super::super::*;
use super::fonts;
use crate::data::{Condition, Layout, Names, Observations};
use crate::design::Experiment;
use crate::model::{Model, Spacing};

fn texts(group: &Group, found: &mut Vec<(String, Rect)>) {
    for node in group.children() {
        match node {
            Node::Group(inner) => texts(inner, found),
            Node::Text(text) => {
                // The outlines, as the text's own box includes the space between lines.
                let ink = text.flattened().bounding_box().and_then(|ink| ink.transform(text.abs_transform()));
                found.extend(ink.map(|ink| (text.chunks().iter().map(|chunk| chunk.text()).collect(), ink)));
            }
            _ => {}
        }
    }
}

/// The texts of a figure as the renderer sets them, after checking that none overlap or leave the page.
fn legible_texts(figure: &Figure) -> Vec<String> {
    let svg = figure.svg();
    let markup: String = svg.lines().filter(|line| !line.starts_with("<image")).collect();
    assert!(!markup.contains("NaN") && !markup.contains("inf"), "{markup}");
    let tree = fonts::parse(&svg).unwrap();
    let mut found = Vec::new();
    texts(tree.root(), &mut found);
    for (index, (text, ink)) in found.iter().enumerate() {
        let inside = ink.left() >= 0.0
            && ink.top() >= 0.0
            && ink.right() <= tree.size().width()
            && ink.bottom() <= tree.size().height();
        assert!(inside, "`{text}` is cut off");
        for (other, other_ink) in &found[..index] {
            assert!(ink.intersect(other_ink).is_none(), "`{text}` overlaps `{other}`");
        }
    }
    found.into_iter().map(|(text, _)| text).collect()
}

fn numbers_along(axis: Axis) -> Vec<String> {
    legible_texts(&Figure::single(Panel::new(axis, Axis::linear("").named_ticks(vec![]))))
}

#[test]
fn axes_are_numbered_with_round_values() {
    assert_eq!(numbers_along(Axis::linear("").range(0.0, 1.0)), ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
    assert_eq!(numbers_along(Axis::linear("").range(0.0, 2.0).whole_numbers()), ["0", "1", "2"]);
    assert_eq!(numbers_along(Axis::log("").range(0.1, 1000.0)), ["0.1", "1", "10", "100", "1000"]);
    assert_eq!(numbers_along(Axis::log("").range(1.5, 60.0)), ["2", "5", "10", "20", "50"]);
    let s = numbers_along(Axis::new("", Scale::Spaced(Spacing::Reliability(5e-4))).range(1.0, 100.0));
    assert!(["1", "1.01", "1.1", "100"].iter().all(|&number| s.contains(&number.to_owned())), "{s:?}");
}

#[test]
fn any_range_gets_numbers_that_do_not_collide() {
    let scales = [Scale::LINEAR, Scale::LOG, Scale::Asinh(1.0), Scale::Spaced(Spacing::Reliability(0.01))];
    let ranges = [
        [1e-3, 1e6],
        [1.0, 1.0 + 1e-7],
        [1e-200, 1e200],
        [3.0, 3.0],
        [0.2, 7.0],
        [123_456.0, 123_457.0],
        [1e-20, 3e-20],
    ];
    for scale in scales {
        let panels = ranges.map(|[low, high]| {
            Panel::new(Axis::new("", scale).range(low, high), Axis::new("", scale).range(low, high))
        });
        assert!(legible_texts(&Figure::grid(4, panels).unlettered()).len() >= 2 * ranges.len());
    }
}

#[test]
fn awkward_values_and_long_labels_stay_legible() {
    let long = || "a label that goes on and on ".repeat(9) + &"W".repeat(90);
    let cases: [&[f64]; 6] =
        [&[], &[2.0], &[0.0; 3], &[f64::NAN; 2], &[f64::NEG_INFINITY, -1.0, f64::INFINITY], &[f64::MIN, f64::MAX]];
    let panel = |values: &[f64], scale: Scale| {
        let axis = || Axis::new(long(), scale);
        let field = Field::from_fn(values.to_vec(), values.to_vec(), |x, y| x + y);
        Panel::new(axis(), axis())
            .title(long())
            .colours(ColourScale { map: ColourMap::Rising, axis: axis() })
            .layers([Layer::heat_map(field.clone()), Layer::cells(field.clone()), Layer::contour(field, 1.0)])
            .layer(Layer::line(values.iter().map(|&value| [value; 2])).label(long()))
            .layer(Layer::error_bars(values.iter().map(|&value| [value; 4])).label("points"))
            .layers([
                Layer::bars(values.iter().map(|&value| [value; 3])),
                Layer::band(values.iter().map(|&value| [value; 3])),
            ])
            .layers(values.iter().map(|&value| Layer::vertical(value)))
    };
    let panels = [Scale::LINEAR, Scale::LOG].into_iter().flat_map(|scale| cases.map(|values| panel(values, scale)));
    let figure = Figure::grid(3, panels).title(long()).note(long());
    assert!(legible_texts(&figure).iter().any(|text| text.ends_with('…')));
}

#[test]
fn the_published_designs_are_legible() {
    for name in ["zebrafish", "ants", "sticklebacks", "predator", "replica-types"] {
        let experiment = Experiment::published(name).unwrap();
        let (data, model) =
            (experiment.simulate(1, 0), Prediction::new(&experiment.problem.model, &experiment.parameters));
        let weber = Model::named("weber").unwrap();
        let rivals = [model.clone(), Prediction::new(&weber, &[0.48, 0.47])];
        for figure in [
            fit(&data, &model),
            residuals(&data, &model),
            comparison(&data, &rivals),
            surface(&model, 20.0, Some([3.0, 3.0])),
        ] {
            assert!(legible_texts(&figure).len() > 10);
        }
    }
}

#[test]
fn a_narrow_figure_is_laid_out_anew_with_type_of_seven_points() {
    let style =
        FigureStyle { width: Some(85.0), option_names: vec!["left".into(), "right".into()], ..Default::default() };
    for name in ["zebrafish", "ants", "sticklebacks"] {
        let experiment = Experiment::published(name).unwrap();
        let (data, model) =
            (experiment.simulate(1, 0), Prediction::new(&experiment.problem.model, &experiment.parameters));
        for figure in [fit(&data, &model), comparison(&data, &vec![model.clone(); 5])] {
            let figure = figure.styled(&style).unwrap();
            assert!(legible_texts(&figure).iter().all(|text| !text.ends_with('…')));
            let svg = figure.svg();
            let number_after = |text: &str, start: &str| -> f64 {
                text.split_once(start).unwrap().1.split([' ', '"']).next().unwrap().parse().unwrap()
            };
            assert!(svg.contains(r#" width="85mm" "#));
            let zoom = 85.0 / 25.4 * 72.0 / number_after(&svg, r#"viewBox="0 0 "#);
            let mut sizes = svg.split("<text ").skip(1).map(|text| zoom * number_after(text, r#"font-size=""#));
            assert!(sizes.all(|size| size > 6.999), "{name}");
        }
    }
}

#[test]
fn many_conditions_and_options_make_a_small_figure() {
    let eq3 = Model::named("eq3").unwrap();
    let model = Prediction::new(&eq3, &[2.5, 1.2, 0.5, 0.0]);
    for options in [2, 3] {
        let seen = |index: u32| [f64::from(index % 173) * 0.31, f64::from(index / 173) * 0.29, f64::from(index % 7)];
        let conditions =
            (0..30_000).map(|index| Condition { seen: seen(index)[..options].to_vec(), ..Condition::default() });
        let design = Observations::design(Layout::Counts, Names::default(), conditions.collect());
        let data = design.with_counts(model.probabilities(&design));
        for figure in [fit(&data, &model), residuals(&data, &model)] {
            assert!(legible_texts(&figure).len() > 10 && figure.svg().len() < 200_000);
        }
    }
}

#[test]
fn a_heat_map_of_noise_is_still_small() {
    let steps = Scale::LINEAR.spread([0.0, 1.0], 512);
    let noise = Field::from_fn(steps.clone(), steps, |x, y| ((12_989.8 * x + 78_233.0 * y).sin() * 43_758.5).fract());
    let colours = ColourScale { map: ColourMap::Rising, axis: Axis::linear("") };
    let panel = Panel::new(Axis::linear(""), Axis::linear("")).colours(colours).layer(Layer::heat_map(noise));
    assert!(Figure::single(panel).svg().len() < 1_000_000);
}

#[test]
fn a_contour_follows_its_level_on_a_log_axis() {
    // The line log₁₀x = 3y is the panel's diagonal.
    let (x, y) = (Scale::LOG.spread([1.0, 1000.0], 13), Scale::LINEAR.spread([0.0, 1.0], 8));
    let spans = [Axis::log("").span(x.iter().copied(), false), Axis::linear("").span(y.iter().copied(), false)];
    let field = Field::from_fn(x, y, |x, y| 5.0 + x.log10() - 3.0 * y);
    let mut points = super::field::contour(spans, &field, 5.0);
    points.retain(|point| point.iter().all(|fraction| fraction.is_finite()));
    assert!(points.len() > 12 && points.iter().all(|[x, y]| (x - y).abs() < 1e-9), "{points:?}");
}

#[test]
fn only_our_own_text_has_markup() {
    let theirs = "<b>$n_x$ & \"co\"\u{1}";
    let figure = Figure::single(Panel::new(Axis::linear("$n_x$"), Axis::linear(theirs.to_owned())));
    let texts = legible_texts(&figure);
    assert!(texts.contains(&"nx".to_owned()) && texts.contains(&"<b>$n_x$ & \"co\"".to_owned()), "{texts:?}");
    assert_eq!(Label::symbol("my_rate"), Label::literal("my_rate"));
    assert_eq!(Label::symbol("a_x"), Label::markup("$a_x$"));
}

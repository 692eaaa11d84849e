//! Figures of the rule alone: 1, S1, S13 and S14.

use super::super::{Study, theory};
use crate::Result;
use crate::design::Experiment;
use crate::plot::panels::Plane;
use crate::plot::{self, Axis, Colour, ColourMap, ColourScale, Dash, Field, Figure, Label, Layer, Panel, Scale};

/// The largest count in these maps.
const REACH: f64 = 50.0;

fn surface(rule: &Experiment) -> Figure {
    let (model, tau) = (rule.prediction(), rule.transition());
    let names = if tau[0] == tau[1] { &["tau"][..] } else { &["tau_x", "tau_y"] };
    let derived = Label::equations(names.iter().copied().zip(tau));
    plot::surface(&model, REACH, Some(tau)).note(model.values() + "; " + derived + ".")
}

pub(super) fn regimes(_: &Study) -> Result<Figure> {
    Ok(surface(&theory::general_rule(0.5)?))
}

pub(super) fn three_kinds(_: &Study) -> Result<Figure> {
    let rules = [theory::general_rule(0.0)?, theory::general_rule(0.5)?, theory::general_rule(1.0)?];
    let held = Label::equations(["a", "s"].map(|name| (name, rules[0].value(name))));
    let panels = rules.iter().map(|rule| map(rule, REACH).title(Label::equations([("k", rule.value("k"))])));
    Ok(Figure::grid(3, panels).unlettered().shared_axes().note(held + "."))
}

/// P_x for counts up to `reach`, with τ if it lies among them.
pub(super) fn map(rule: &Experiment, reach: f64) -> Panel {
    let tau = Some(rule.transition()).filter(|tau| tau.iter().all(|count| (0.0..=reach).contains(count)));
    Plane::up_to(reach).model(&rule.prediction()).layers(tau.map(|tau| Layer::marker(tau).label("$τ$")))
}

/// A map of `field` over a and s, with the zebrafish marked.
pub(super) fn over_a_and_s(field: Layer, colours: ColourScale) -> Result<Panel> {
    let zebrafish = Experiment::published("zebrafish")?;
    let mark = Layer::marker(["a", "s"].map(|name| zebrafish.value(name))).label("zebrafish");
    Ok(Panel::new(Axis::log("$a$"), Axis::linear("$s$")).colours(colours).layers([field, mark]))
}

/// Values of a and of s around those of the zebrafish.
pub(super) fn a_and_s(points: usize) -> [Vec<f64>; 2] {
    [Scale::LOG.spread([1.0, 1000.0], points), Scale::LINEAR.spread([2.0, 10.0], points)]
}

pub(super) fn counting_limit(_: &Study) -> Result<Figure> {
    let zebrafish = Experiment::published("zebrafish")?;
    let values = ["a", "s"].map(|name| (name, zebrafish.value(name)));
    // With k = 0, Eq. 1 is the logistic function of n_x alone.
    let counts = Scale::LINEAR.spread([0.0, 8.0], 81);
    let good = theory::at("logistic", &values)?.prediction().p_x(counts.iter().map(|&n_x| [n_x, 0.0]));
    let alpha = zebrafish.value("alpha");
    let curve = Panel::new(Axis::linear("$n_x$"), Axis::probability("$P$($x$ is good)"))
        .title(Label::equations(values))
        .layer(Layer::horizontal(0.95).dash(Dash::Dotted).label("0.95"))
        .layer(Layer::vertical(alpha).colour(Colour::RED).label(Label::equations([("α", alpha)])))
        .layer(Layer::line(counts.into_iter().zip(good).map(<[f64; 2]>::from)).colour(Colour::BLUE).name("Eq. 1"));

    let [a, s] = a_and_s(61);
    let limits = Field::from_fn(a, s, |a, s| zebrafish.with(&[("a", a), ("s", s)]).value("alpha"));
    let outline = |level| Layer::contour(limits.clone(), level).label("$α$ = 2, 3, 4 and 5");
    let colours = ColourScale { map: ColourMap::Rising, axis: Axis::linear("$α$") };
    let map = over_a_and_s(Layer::heat_map(limits.clone()).name("alpha"), colours)?;
    Ok(Figure::grid(2, [curve, map.layers([2.0, 3.0, 4.0, 5.0].map(outline))]))
}

pub(super) fn asymmetric(_: &Study) -> Result<Figure> {
    Ok(surface(&theory::asymmetric_rule()?))
}

pub(super) fn regions(_: &Study) -> Result<Figure> {
    let rule = theory::asymmetric_rule()?;
    let ([x, y], k) = (rule.transition(), rule.value("k"));
    // Each condition of Eq. S28 is a straight line through τ, of slope k or 1/k.
    let borders = [[[0.0, y - k * x], [REACH, y + k * (REACH - x)]], [[x - k * y, 0.0], [x + k * (REACH - y), REACH]]];
    let borders = borders.map(|ends| Layer::line(ends).dash(Dash::Dashed).label("Eq. S28"));
    let names = [Layer::annotation([36.0, 38.0], "1"), Layer::annotation([2.5, 2.5], "2")];
    let panel = map(&rule, REACH).layers(borders).layers(names);
    Ok(Figure::single(panel).note(rule.prediction().values() + "."))
}

//! Figures of ants: 3, S5, S6 and S10A.

use super::super::bands::{self, Band};
use super::super::mechanisms::GOOD_RMSE;
use super::super::{Set::Ants, Study};
use super::slices::Slice;
use crate::Result;
use crate::data::Observations;
use crate::design::Experiment;
use crate::plot::panels::{Plane, probability_colours};
use crate::plot::{Axis, Colour, Dash, Field, Figure, Layer, Panel, Prediction, Scale};
use crate::problem::Objective::Rmse;

/// The largest count in Fig. 3B: a few times τ.
const DETAIL: f64 = 100.0;
/// Steps of ΔN/N in which the data of Fig. 3C are pooled, on each side of 0.
const STEPS: f64 = 5.0;

/// One part of Fig. 3, for any model.
type Part = fn(&Observations, &Prediction) -> [Panel; 2];
const PARTS: [Part; 4] = [whole, detail, by_contrast, slopes];

fn maps(plane: Plane, data: &Observations, model: &Prediction) -> [Panel; 2] {
    [plane.model(model).title(model.label.clone()), plane.data(data).title("Data")]
}

fn whole(data: &Observations, model: &Prediction) -> [Panel; 2] {
    maps(Plane::up_to(data.largest_count()), data, model)
}

fn detail(data: &Observations, model: &Prediction) -> [Panel; 2] {
    maps(Plane::up_to(DETAIL.min(0.5 * data.largest_count())), data, model)
}

fn by_contrast(data: &Observations, model: &Prediction) -> [Panel; 2] {
    let bands = bands::bands(data, &data.counts);
    let totals: Vec<f64> = bands.iter().map(|band| band.centre).collect();
    // A tenth of a decade is half a band.
    let ends = [totals[0] / 10f64.powf(0.1), totals[totals.len() - 1] * 10f64.powf(0.1)];
    let panel = || {
        let (x, y) = (Axis::log("$N$").range(ends[0], ends[1]), Axis::linear("Δ$N$/$N$").range(-1.0, 1.0));
        Panel::new(x, y).colours(probability_colours())
    };
    let (x, y) = (Scale::LOG.spread(ends, 101), Scale::LINEAR.spread([-1.0, 1.0], 101));
    let values = model.p_x(Field::places(&x, &y).map(|[total, contrast]| bands::counts_at(total, contrast)));
    let predicted = Layer::heat_map(Field { x, y, values }).name(model.label.to_string());

    let steps = Scale::LINEAR.spread([-1.0, 1.0], 2 * STEPS as usize + 1);
    let share = |band: &Band, step: f64| {
        let near = band.choices.iter().filter(|one| (one.contrast * STEPS).round() == (step * STEPS).round());
        bands::mean(near.map(|one| (one.at_x / one.trials, one.trials)))
    };
    let values = steps.iter().flat_map(|&step| bands.iter().map(move |band| share(band, step))).collect();
    let observed = Layer::cells(Field { x: totals, y: steps, values }).name("data");
    [panel().layer(predicted).title(model.label.clone()), panel().layer(observed).title("Data")]
}

fn slopes(data: &Observations, model: &Prediction) -> [Panel; 2] {
    let observed = bands::slopes(&bands::bands(data, &data.counts));
    let expected = bands::slopes(&bands::expected_bands(data, model));
    let reach = data.largest_count();
    let line = |&[total, ..]: &[f64; 4]| {
        let [low, high] = [(total - reach).max(0.0), total.min(reach)];
        Layer::line([[low, high], [high, low]]).dash(Dash::Dotted).label("constant $N$")
    };
    let lines = Plane::up_to(reach).model(model).layers(observed.iter().map(line)).title("The lines");

    // Weber's law makes the slope fall as 1/N. It is drawn through the data's last point.
    let weber = observed
        .last()
        .into_iter()
        .flat_map(|&[last, slope, ..]| [observed[0][0], last].map(|total| [total, slope * last / total]));
    let slopes = Panel::new(Axis::log("$N$"), Axis::log("slope of $P_x$ against Δ$N$"))
        .layer(Layer::line(weber).dash(Dash::Dashed).label("Weber's law"))
        .layer(Layer::line(expected.iter().map(|at| [at[0], at[1]])).colour(Colour::RED).label(model.label.clone()))
        .layer(Layer::error_bars(observed).colour(Colour::BLUE).label("data, with 95% intervals"));
    [lines, slopes.title("The slopes")]
}

/// These parts of Fig. 3, a row for each.
fn figure(ants: &Experiment, name: &'static str, parts: &[Part]) -> Figure {
    let model = ants.prediction().label(name);
    let rows = parts.iter().zip(["A", "B", "C", "D"]).flat_map(|(part, letter)| {
        let [left, right] = part(&ants.problem.data, &model);
        [if parts.len() > 1 { left.letter(letter) } else { left }, right]
    });
    Figure::grid(2, rows).unlettered().note(model.label.clone() + ": " + model.values() + ".")
}

/// Fig. 3A, B, C or D.
pub(super) fn part<const PART: usize>(study: &Study) -> Result<Figure> {
    Ok(figure(&study.sources.published(Ants, None)?, "Eq. 4", &PARTS[PART..=PART]))
}

pub(super) fn without_noise(study: &Study) -> Result<Figure> {
    Ok(figure(&study.sources.published(Ants, None)?.with(&[("p_rand", 0.0)]), "Eq. 3", &PARTS))
}

pub(super) fn logistic(study: &Study) -> Result<Figure> {
    Ok(figure(&study.sources.under(Ants, "logistic", &[("s", 1.012)])?, "logistic", &PARTS))
}

pub(super) fn robustness(study: &Study) -> Result<Figure> {
    let rule = study.sources.published(Ants, None)?;
    let slice = |ranges: [&str; 2]| Slice::new(&rule, Rmse, &ranges, Some(GOOD_RMSE), &study.backend);
    let slices = [slice(["a=0.1:100:81:log", "s=1:1.3:81"])?, slice(["k=0:1:81", "p_rand=0:1:81"])?];
    Ok(Figure::grid(2, slices.iter().map(Slice::panel)))
}

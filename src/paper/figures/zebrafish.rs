//! Figures of zebrafish and of the models that rival Eq. 3 for them: 2, S2, S3, S4 and S9.

use super::super::mechanisms::{self, GOOD_RMSE};
use super::super::{Set::Zebrafish, Study};
use super::rule::{a_and_s, over_a_and_s};
use super::slices::Slice;
use crate::Result;
use crate::data::{Layout, Observations};
use crate::design::Experiment;
use crate::model::ParameterSpec;
use crate::parallel;
use crate::plot::panels::{Curves, Plane};
use crate::plot::{Axis, ColourMap, ColourScale, Field, Figure, Label, Layer, Prediction};
use crate::problem::Objective::Rmse;
use crate::text::significant;

/// Values of a, and of s, at each of which Figs. S3c and d fit a model.
const SWEEP_POINTS: usize = 13;

/// The models of Fig. S9A to D, at the values of its caption.
const RIVALS: [(&str, &[(&str, f64)]); 4] = [
    ("logistic", &[("s", 1.4)]),
    ("deneubourg", &[("delta", 0.1), ("epsilon", 0.7)]),
    ("linear", &[("delta", 0.5), ("epsilon", 1.6)]),
    ("weber", &[("delta", 0.48), ("epsilon", 0.47)]),
];

/// The curves of the lowest n_y that a panel has room for, and a note on how to read them.
fn curves(data: &Observations) -> (Curves, String) {
    let mut curves = Curves::covering(&[data]);
    let of = if data.layout == Layout::Shares { "the mean" } else { "the share" };
    let mut note = format!("Points: the data, with 95% intervals of {of}.");
    if curves.n_y.len() > Curves::MOST {
        note += &format!(" Only the lowest {} of {} counts at y are drawn.", Curves::MOST, curves.n_y.len());
        curves.n_y.truncate(Curves::MOST);
    }
    (curves, note)
}

pub(super) fn surface(study: &Study) -> Result<Figure> {
    let (data, rule) = (study.sources.data(Zebrafish), study.sources.published(Zebrafish, None)?);
    let plane = Plane::covering(data);
    let panels = [plane.model(&rule.prediction()).title("Eq. 3"), plane.data(data).title("Data")];
    Ok(Figure::grid(2, panels).unlettered().shared_axes().note(rule.prediction().values() + "."))
}

/// The data, Eq. 3 and perhaps another model, which is dashed.
fn beside(study: &Study, other: Option<&Experiment>) -> Result<Figure> {
    let (data, rule) = (study.sources.data(Zebrafish), study.sources.published(Zebrafish, None)?);
    let mut models = vec![rule.prediction().label("Eq. 3")];
    models.extend(other.map(Experiment::prediction));
    let (curves, note) = curves(data);
    let values = |figure: Figure, model: &Prediction| figure.note(model.label.clone() + ": " + model.values() + ".");
    Ok(models.iter().fold(Figure::single(curves.panel(Some(data), &models)), values).note(note))
}

pub(super) fn lines(study: &Study) -> Result<Figure> {
    beside(study, None)
}

pub(super) fn follow(study: &Study) -> Result<Figure> {
    beside(study, Some(&mechanisms::follow(&study.backend)?))
}

pub(super) fn follow_near(study: &Study) -> Result<Figure> {
    beside(study, Some(&mechanisms::follow_near()?))
}

pub(super) fn same_side(study: &Study) -> Result<Figure> {
    beside(study, Some(&mechanisms::same_side()?))
}

pub(super) fn robustness(study: &Study) -> Result<Figure> {
    let rule = study.sources.published(Zebrafish, None)?;
    let slice = |ranges: &[&str]| Slice::new(&rule, Rmse, ranges, Some(GOOD_RMSE), &study.backend);
    let slices = [slice(&["a=1:1000:81:log", "s=1:30:81:log"])?, slice(&["k=0:1:101"])?];
    Ok(Figure::grid(2, slices.iter().map(Slice::panel)))
}

/// A map of `measure(Eq. 3, the follow-near model nearest to it)` over a and s, at k = 0.
fn sweep(
    study: &Study,
    held: &[ParameterSpec],
    colours: ColourScale,
    measure: fn(&Experiment, &Experiment) -> f64,
) -> Result<Figure> {
    let (zebrafish, [x, y]) = (Experiment::published("zebrafish")?, a_and_s(SWEEP_POINTS));
    let value = |[a, s]: [f64; 2]| {
        let rule = zebrafish.with(&[("a", a), ("s", s)]);
        Ok(measure(&rule, &mechanisms::nearest(&rule, held, &study.backend)?))
    };
    let places = Vec::from_iter(Field::places(&x, &y));
    let values = parallel::try_map_indices(places.len(), |at| value(places[at]))?;
    Ok(Figure::single(over_a_and_s(Layer::cells(Field { x, y, values }).name("follow-near"), colours)?))
}

pub(super) fn distances(study: &Study) -> Result<Figure> {
    let colours = ColourScale { map: ColourMap::Falling, axis: Axis::linear("RMS distance").starting_at(0.0) };
    sweep(study, &[], colours, |rule, nearest| mechanisms::distance(rule, nearest, |_| true))
}

pub(super) fn counting_limits(study: &Study) -> Result<Figure> {
    let colours = ColourScale { map: ColourMap::Rising, axis: Axis::linear("fish to count").starting_at(1.0) };
    // The design cannot tell apart limits below one fish, nor those above its largest count.
    sweep(study, &[ParameterSpec::fixed("p_far", 0.0)], colours, |rule, nearest| {
        ((1.0 - nearest.value("p_none")) / nearest.value("p_close")).clamp(1.0, rule.problem.data.largest_count())
    })
}

pub(super) fn rivals(study: &Study) -> Result<Figure> {
    let data = study.sources.data(Zebrafish);
    let rivals = RIVALS.iter().map(|(model, values)| study.sources.under(Zebrafish, model, values));
    let all: Vec<Experiment> = rivals.chain([study.sources.published(Zebrafish, None)]).collect::<Result<_>>()?;
    let models: Vec<Prediction> = all.iter().map(Experiment::prediction).collect();
    let (mut curves, note) = curves(data);
    let panel = |(one, model): (&Experiment, &Prediction)| {
        let rmse = Rmse.score(data, &data.counts, &one.problem.log_probabilities(&one.parameters));
        let title = format!("{}, RMSE {}", model.label, significant(rmse, 2));
        curves.panel(Some(data), std::slice::from_ref(model)).title(title)
    };
    let mut panels: Vec<_> = all.iter().zip(&models).map(panel).collect();
    curves.n_y = vec![2.0];
    panels.push(curves.panel(Some(data), &models).title(Label::from("All at ") + Curves::name(2.0)).own_legend());
    let values = models.iter().fold(Label::default(), |all, one| all + one.label.clone() + ": " + one.values() + ". ");
    Ok(Figure::grid(3, panels).shared_axes().aspect(0.8).note(values).note(note))
}

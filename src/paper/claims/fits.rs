//! Claims about what fits to the data find.

use super::super::{Set, Study};
use super::{Finding, largest, named, rule};
use crate::Result;
use crate::design::Experiment;
use crate::grid::{Grid, Space};
use crate::inference::{End, Fit, FitOptions, Profile, fit};
use crate::model::ParameterSpec;
use crate::optimise::{optimum, refine, search_pairs};
use crate::scan::scan;
use crate::text::{count, number, significant};

/// The published values that are checked: three of zebrafish, four of ants and one of sticklebacks.
const CHECKED: f64 = 8.0;
/// Eight 95% intervals would miss a true value in one run of three. These all hold at once in 95% (Bonferroni).
const SIMULTANEOUS: f64 = 1.0 - 0.05 / CHECKED;
const PAIR_STARTS: usize = 20;
/// The cells of the grid on which the searches are compared, and the most terms in them for a large file.
const PAIR_CELLS: u64 = 41u64.pow(4);
const PAIR_TERMS: u64 = 20_000_000_000;

/// The default ranges, with the parameters `held` at the paper's values.
fn space(published: &Experiment, held: &[&str]) -> Result<Space> {
    let held: Vec<ParameterSpec> = held.iter().map(|name| ParameterSpec::fixed(name, published.value(name))).collect();
    Space::new(&published.problem.model, &held)
}

fn fitted(study: &Study, published: &Experiment, held: &[&str], confidence: f64) -> Result<Fit> {
    let options = FitOptions { confidence, goodness: false, seed: study.sources.seed, ..FitOptions::default() };
    fit(&published.problem, &space(published, held)?, &study.backend, &options)
}

fn recovery(study: &Study, set: Set, held: &[&str], [id, claim]: [&'static str; 2]) -> Result<Finding> {
    let published = study.sources.published(set, None)?;
    let fit = fitted(study, &published, held, SIMULTANEOUS)?;
    let (mut paper, mut computed, mut values, mut holds) = (Vec::new(), Vec::new(), Vec::new(), true);
    for &Profile { parameter, low, high, low_end, high_end, .. } in &fit.profiles {
        let name = &fit.problem.model.parameters[parameter].name;
        let (truth, best) = (published.parameters[parameter], fit.best.parameters[parameter]);
        // An interval that the data do not close would hold any value, and so recovers none.
        let ends = [low_end, high_end];
        holds &= (low..=high).contains(&truth) && ends.contains(&End::Crossed) && !ends.contains(&End::Edge);
        paper.push(format!("{name} = {truth}"));
        computed.push(format!("{name} = {} ({} to {})", number(best), number(low), number(high)));
        values.extend([("", best), ("_low", low), ("_high", high)].map(|(end, value)| (format!("{name}{end}"), value)));
    }
    let level = significant(100.0 * SIMULTANEOUS, 3);
    let criterion = format!(
        "each lies in a profile interval that the data close; at {level}%, so that all {CHECKED} values \
         of the three species are covered together at 95%"
    );
    Ok(Finding { id, claim, paper: paper.join(", "), criterion, computed: computed.join(", "), holds, values })
}

pub(super) fn zebrafish(study: &Study) -> Result<Vec<Finding>> {
    let mut counting = study.sources.published(Set::Zebrafish, None)?;
    counting.parameters = optimum(&counting.problem, &space(&counting, &["k"])?, &study.backend)?.parameters;
    let claim = "Fitted with k = 0, the zebrafish count up to three";
    Ok(vec![
        recovery(study, Set::Zebrafish, &[], ["zebrafish_recovered", "A fit recovers the published zebrafish values"])?,
        rule::counts_to_three("alpha_fitted", claim, counting.value("alpha")),
    ])
}

pub(super) fn ants(study: &Study) -> Result<Vec<Finding>> {
    Ok(vec![recovery(study, Set::Ants, &[], ["ants_recovered", "A fit recovers the published ant values"])?])
}

/// Only s can be recovered: with a large a, any k gives the same choices at another s (Eq. S30).
pub(super) fn sticklebacks(study: &Study) -> Result<Vec<Finding>> {
    let words = ["sticklebacks_recovered", "With a = k = 1, a fit recovers the published stickleback s"];
    Ok(vec![recovery(study, Set::Sticklebacks, &["a", "k"], words)?])
}

pub(super) fn any_k(study: &Study) -> Result<Vec<Finding>> {
    let fit = fitted(study, &study.sources.published(Set::Sticklebacks, None)?, &[], 0.95)?;
    let k = fit.profiles.iter().find(|profile| Some(profile.parameter) == fit.problem.model.position("k"));
    let [low, high] = k.map_or([f64::NAN; 2], |k| [k.low, k.high]);
    Ok(vec![Finding {
        id: "any_k",
        claim: "The sticklebacks do not determine k",
        paper: "every k from 0 to 1 fits (Fig. 4)".into(),
        criterion: "with a and s free, the 95% profile interval of k reaches both 0 and 1".into(),
        computed: format!("k lies from {} to {}", number(low), number(high)),
        holds: low == 0.0 && high == 1.0,
        values: named([("k_low", low), ("k_high", high)]),
    }])
}

pub(super) fn pairs(study: &Study) -> Result<Vec<Finding>> {
    let ants = study.sources.published(Set::Ants, None)?;
    let (problem, space) = (&ants.problem, space(&ants, &[])?);
    let grid = Grid::new(problem, &space, PAIR_CELLS.min(PAIR_TERMS / problem.data.counts.len() as u64))?;
    let best = scan(problem, &grid, &study.backend, 1)?.best.swap_remove(0);
    let pairs = search_pairs(problem, &grid, &study.backend, PAIR_STARTS, study.sources.seed)?;

    let same = |value: f64, lowest: f64| value - lowest <= 1e-9 * lowest.abs();
    let reached = pairs.ends.iter().filter(|end| same(end.value, best.value)).count();
    let worst = largest(pairs.ends.iter().map(|end| end.value - best.value));
    let optimum = refine(problem, &space, &best.parameters).value;
    let mended = pairs.ends.iter().filter(|end| same(refine(problem, &space, &end.parameters).value, optimum)).count();
    let (label, cells, by_pairs) = (problem.objective.label(), count(grid.cells()), pairs.ends[0].value);
    let shortfall = match PAIR_STARTS - reached {
        0 => String::new(),
        short => format!("; the other {short} stopped up to {} above it in {label}", significant(worst, 3)),
    };
    let [full_text, pairs_text] = [best.value, by_pairs].map(|value| significant(value, 8));
    Ok(vec![
        Finding {
            id: "full_scan",
            claim: "The full scan fits the ants at least as well as the search by pairs",
            paper: "it searched two parameters at a time, from several starts".into(),
            criterion: format!("on one grid of {cells} cells, none of {PAIR_STARTS} random starts beats the scan"),
            computed: format!("the {label} is {full_text} by the scan, and {pairs_text} from the best start"),
            holds: same(best.value, by_pairs),
            values: named([("full_scan", best.value), ("pairs", by_pairs), ("cells", grid.cells() as f64)]),
        },
        Finding {
            id: "pairs_agree",
            claim: "On these ants, the search by pairs gives one result from every start",
            paper: "all starts agreed, on its own data and on grids that it does not state".into(),
            criterion: format!("all {PAIR_STARTS} starts end at that grid's best cell"),
            computed: format!(
                "{reached} of {PAIR_STARTS} reached the best cell{shortfall}. Refined off the grid, \
                 {mended} reach the scan's optimum"
            ),
            holds: reached == PAIR_STARTS,
            values: named([("reached", reached as f64), ("worst_excess", worst), ("refined", mended as f64)]),
        },
    ])
}

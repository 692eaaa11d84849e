//! The one figure of a fit, with or without a confidence band.

use super::{Figure, Fitted, Prediction, animals, fits};
use crate::data::Layout;
use crate::inference::{End, Fit};
use crate::spelling::{BAND, BOOTSTRAP, BY, EFFECT, PARAM};
use crate::text::{count, significant};
use crate::{Error, Result};

pub(crate) fn plain(fit: &Fit) -> Figure {
    figure(fit, false)
}

pub(crate) fn with_band(fit: &Fit) -> Result<Figure> {
    if fit.profiles.is_empty() {
        return Err(Error::Usage(format!(
            "no parameter is free, so the curve has no confidence band; leave {BAND} out, or fix fewer with {PARAM}"
        )));
    }
    if fit.groups.is_some() && fit.problem.data.layout == Layout::Groups {
        return Err(Error::Usage(format!(
            "with {BY}, the figure of groups' splits has no curve for a band; leave {BAND} out, or use {EFFECT} in \
             place of {BY}"
        )));
    }
    let level = significant(100.0 * fit.confidence, 6);
    let source = fit.bootstrap.as_ref().map_or("the profile of each value".to_owned(), |bootstrap| {
        format!("the percentiles of {} bootstrap resamples", count(bootstrap.samples.len() as u64))
    });
    let figure = figure(fit, true).note(format!("Bands: pointwise {level}% confidence, from {source}."));
    Ok(band_caveats(fit).into_iter().fold(figure, Figure::note))
}

fn figure(fit: &Fit, band: bool) -> Figure {
    match &fit.groups {
        None if !fit.individuals.is_empty() => animals::animals(fit, band),
        None => fits::fit(&fit.problem.data, &Prediction::of_fit(fit, band)),
        Some(groups) => fits::fits_by_group(&Fitted::groups(groups, band)),
    }
}

/// Why a band may be too narrow.
fn band_caveats(fit: &Fit) -> Vec<String> {
    let groups = fit.groups.iter().flat_map(|groups| &groups.fits).map(|(_, fit)| fit);
    let drawn = if fit.groups.is_some() { Vec::from_iter(groups) } else { vec![fit] };
    let mut caveats = Vec::new();
    if drawn.iter().flat_map(|fit| &fit.profiles).any(|it| [it.low_end, it.high_end].contains(&End::Edge)) {
        caveats.push("They stay within the search ranges, which some intervals reach.".to_owned());
    }
    if !fit.problem.data.clusters.is_empty() && !fit.problem.is_by_animal() && fit.bootstrap.is_none() {
        caveats.push(format!("They take choices to be independent; {} resamples whole animals.", BOOTSTRAP.with(1000)));
    }
    caveats
}

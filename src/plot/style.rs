//! How a figure is to look in a paper.

use serde::{Deserialize, Serialize};

use super::draw::{self, POINTS_PER_MM};
use super::figure::Options;
use super::{Figure, Label};
use crate::data::Observations;
use crate::spelling::{OPTION_NAMES, WIDTH, X_LABEL, Y_LABEL};
use crate::{Error, Result};

/// A figure's size and words, for [`Figure::styled`]. The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FigureStyle {
    /// The width in millimetres, from 30 to 500. The panels are laid out anew, with type of at least 7 points.
    pub width: Option<f64>,
    /// Leaves out the title and the notes that a caption would replace.
    pub bare: bool,
    /// Renames the first panel's horizontal axis, in every panel that has it.
    pub x_label: Option<String>,
    /// The same for its vertical axis.
    pub y_label: Option<String>,
    /// What to call each option, x first: n_x becomes "animals at" the first name, and so on.
    pub option_names: Vec<String>,
}

impl FigureStyle {
    const WIDTHS: std::ops::RangeInclusive<f64> = 30.0..=500.0;

    /// Refuses what suits no figure, so that it can be done before the work starts.
    ///
    /// # Errors
    /// [`Error::Usage`].
    pub fn check(&self) -> Result<()> {
        if let Some(width) = self.width.filter(|width| !Self::WIDTHS.contains(width)) {
            let (least, most) = Self::WIDTHS.into_inner();
            return Err(Error::Usage(format!(
                "{WIDTH} is in millimetres, from {least} to {most}, and not {width}; a journal's column is about 85"
            )));
        }
        let names = Vec::from_iter(self.option_names.iter().map(|name| name.trim()));
        if names.len() == 1 || names.contains(&"") {
            return Err(Error::Usage(format!("{OPTION_NAMES} needs a name for each option, such as left and right")));
        }
        if let Some(twice) = (1..names.len()).find(|&at| names[..at].contains(&names[at])) {
            let name = names[twice];
            return Err(Error::Usage(format!("{OPTION_NAMES} has {name} twice; give each option its own name")));
        }
        Ok(())
    }

    pub(crate) fn check_option_names(names: &[String], data: &Observations) -> Result<()> {
        Self { option_names: names.to_vec(), ..Self::default() }.check()?;
        check_count(names, &Options::of(data))
    }
}

impl Figure {
    /// The same figure in another style.
    ///
    /// # Errors
    /// [`Error::Usage`] if the style fails its [check](FigureStyle::check), names another number of options than the
    /// figure has, or leaves it illegible.
    pub fn styled(mut self, style: &FigureStyle) -> Result<Self> {
        style.check()?;
        let labels = [&style.x_label, &style.y_label].map(|text| text.as_deref().map(Label::literal));
        for (axis, label) in labels.iter().enumerate() {
            label.iter().for_each(|label| self.rename_axis(axis, label));
        }
        self.options.iter().try_for_each(|options| check_count(&style.option_names, options))?;
        self = self.with_option_names(&style.option_names);
        self.bare |= style.bare;
        self.width = style.width.map(|width| width * POINTS_PER_MM).or(self.width);

        if let Some(needed) = draw::wider_width_needed(&self) {
            let other_mend = self.fixed_grid.as_ref().map_or(String::new(), |mend| format!(", or {mend}"));
            return Err(Error::Usage(format!(
                "at that width this figure would not be legible on one page; give {} or more{other_mend}",
                WIDTH.with(needed)
            )));
        }
        for (option, label) in [X_LABEL, Y_LABEL].into_iter().zip(&labels) {
            if label.as_ref().is_some_and(|label| draw::cuts_short(&self, label)) {
                return Err(Error::Usage(format!("{option} is too long for its axis; shorten it, or raise {WIDTH}")));
            }
        }
        Ok(self)
    }

    fn rename_axis(&mut self, axis: usize, label: &Label) {
        let Some(old) = self.panels().next().map(|(.., panel)| panel.axes[axis].label.clone()) else { return };
        let axes = self.places.iter_mut().flatten().map(|panel| &mut panel.axes[axis]);
        axes.filter(|axis| axis.label == old).for_each(|axis| axis.label = label.clone());
    }

    /// `names` are none, or one for each option.
    pub(crate) fn with_option_names(mut self, names: &[String]) -> Self {
        let names = Vec::from_iter(names.iter().map(|name| name.trim().to_owned()));
        if !names.is_empty() {
            self.labels_mut().for_each(|label| *label = label.with_option_names(&names));
            if let Some(options) = &mut self.options {
                (options.names, options.are_in_labels) = (names, true);
            }
        }
        self
    }
}

/// Refuses `names` unless they are none, or as many as the options.
fn check_count(names: &[String], Options { count, names: own, .. }: &Options) -> Result<()> {
    if names.is_empty() || names.len() == *count {
        return Ok(());
    }
    let order = if own.is_empty() { "x first".to_owned() } else { format!("in the order {}", own.join(", ")) };
    let given = names.len();
    Err(Error::Usage(format!("{OPTION_NAMES} has {given} names for {count} options; give one for each, {order}")))
}

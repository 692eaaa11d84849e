//! How a figure is to look in a paper.

use serde::{Deserialize, Serialize};

use super::draw::{self, POINTS_PER_MM};
use super::{Figure, Label};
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
        if !style.option_names.is_empty() {
            self.name_options(&style.option_names)?;
        }
        self.bare |= style.bare;
        self.width = style.width.map(|width| width * POINTS_PER_MM).or(self.width);

        if let Some(needed) = draw::wider_width_needed(&self) {
            let other_mend = self.fixed_grid.as_ref().map_or(String::new(), |mend| format!(", or {mend}"));
            return Err(Error::Usage(format!(
                "this figure's panels would be too small to read at that width; give at least {}{other_mend}",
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

    fn name_options(&mut self, names: &[String]) -> Result<()> {
        let names = Vec::from_iter(names.iter().map(|name| name.trim().to_owned()));
        if let Some(options) = self.options.as_ref().filter(|options| options.count != names.len()) {
            let order =
                if options.names.is_empty() { String::new() } else { format!(": {}", options.names.join(", ")) };
            return Err(Error::Usage(format!(
                "{OPTION_NAMES} has {} names, but there are {} options; give one for each, in order{order}",
                names.len(),
                options.count
            )));
        }
        self.labels_mut().for_each(|label| *label = label.with_option_names(&names));
        if let Some(options) = &mut self.options {
            (options.names, options.are_in_labels) = (names, true);
        }
        Ok(())
    }
}

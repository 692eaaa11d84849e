//! Colours that readers with any colour vision can tell apart.

use std::fmt;

use super::Axis;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    pub(crate) const BLACK: Self = Self([0, 0, 0]);
    pub(crate) const GREY: Self = Self([110, 110, 110]);
    pub(crate) const LIGHT_GREY: Self = Self([205, 205, 205]);
    pub(crate) const WHITE: Self = Self([255, 255, 255]);
    // The palette of Okabe and Ito, without its yellow, which is too faint on white.
    pub(crate) const BLUE: Self = Self([0, 114, 178]);
    pub(crate) const RED: Self = Self([213, 94, 0]);
    pub(crate) const GREEN: Self = Self([0, 158, 115]);
    pub(crate) const PURPLE: Self = Self([204, 121, 167]);
    pub(crate) const ORANGE: Self = Self([230, 159, 0]);
    pub(crate) const SKY: Self = Self([86, 180, 233]);

    /// The colour of the `index`th of several series. They repeat after seven.
    pub(crate) fn series(index: usize) -> Self {
        [Self::BLUE, Self::RED, Self::GREEN, Self::PURPLE, Self::ORANGE, Self::SKY, Self::BLACK][index % 7]
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ColourMap {
    /// Viridis, which is perceptually uniform: high values are bright.
    Rising,
    /// Viridis reversed, for a misfit: low values are bright.
    Falling,
}

impl ColourMap {
    pub(crate) fn at(self, fraction: f64) -> Colour {
        let fraction = fraction.clamp(0.0, 1.0);
        let brightness = if self == Self::Rising { fraction } else { 1.0 - fraction };
        Colour(colorous::VIRIDIS.eval_continuous(brightness).into_array())
    }
}

/// What the colours of a heat map mean. Panels with equal scales share one colour bar.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColourScale {
    pub map: ColourMap,
    pub axis: Axis,
}

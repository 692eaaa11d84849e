//! What a panel shows, in the units of its axes. Points that are not finite are left out.

use super::{Colour, Label};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dash {
    Solid,
    Dashed,
    Dotted,
    Alternating,
}

impl Dash {
    /// The pattern of the `index`th of several lines.
    pub(crate) fn series(index: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::Dotted, Self::Alternating][index % 4]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    /// Large and outlined, to mark one place on any background.
    Star,
    /// Small and translucent, for crowds.
    Dot,
}

impl Shape {
    /// The shape of the `index`th of several series, so that they differ in grey print too.
    pub(crate) fn series(index: usize) -> Self {
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond][index % 4]
    }
}

/// Values on a grid whose axes ascend.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The value at `x[column]`, `y[row]` is `values[row * x.len() + column]`.
    pub values: Vec<f64>,
}

impl Field {
    pub(crate) fn from_fn(x: Vec<f64>, y: Vec<f64>, value: impl Fn(f64, f64) -> f64) -> Self {
        let values = Self::places(&x, &y).map(|[x, y]| value(x, y)).collect();
        Self { x, y, values }
    }

    /// Whether it has a contour at `level`.
    pub(crate) fn crosses(&self, level: f64) -> bool {
        self.values.iter().any(|&value| value < level)
            && self.values.iter().any(|&value| value >= level || value.is_nan())
    }

    /// Every `[x, y]`, in the order of the values.
    pub(crate) fn places(x: &[f64], y: &[f64]) -> impl Iterator<Item = [f64; 2]> {
        y.iter().flat_map(move |&y| x.iter().map(move |&x| [x, y]))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Mark {
    Line(Vec<[f64; 2]>),
    /// `bars` and `values` are empty, or have an entry for each place.
    Points {
        places: Vec<[f64; 2]>,
        bars: Vec<[f64; 2]>,
        values: Vec<f64>,
    },
    Bars(Vec<[f64; 3]>),
    Band(Vec<[f64; 3]>),
    HeatMap {
        field: Field,
        smooth: bool,
    },
    Contour {
        field: Field,
        level: f64,
    },
    /// A line across the panel where coordinate `axis` (0 for x) has the value `at`.
    Guide {
        axis: usize,
        at: f64,
    },
    Annotation([f64; 2], Label),
}

/// One series. Layers are painted in the order in which they were added.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub(super) mark: Mark,
    pub(super) colour: Colour,
    pub(super) dash: Dash,
    pub(super) shape: Shape,
    pub(super) nudges: Vec<f64>,
    /// Its entry in the legend, if any. Layers with equal labels share an entry.
    pub(super) label: Label,
    /// Its name in the CSV, where the label does not say enough.
    pub(super) name: Label,
}

impl Layer {
    fn new(mark: Mark, colour: Colour) -> Self {
        Self {
            mark,
            colour,
            dash: Dash::Solid,
            shape: Shape::Circle,
            nudges: Vec::new(),
            label: Label::default(),
            name: Label::default(),
        }
    }

    /// A line through `[x, y]` points, with a gap where one is not finite. With none, it is only a legend entry.
    pub(crate) fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Mark::Line(points.into_iter().collect()), Colour::BLACK)
    }

    pub(crate) fn points(places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Mark::Points { places: places.into_iter().collect(), bars: vec![], values: vec![] }, Colour::BLACK)
    }

    /// Points with error bars, each `[x, y, low, high]`.
    pub(crate) fn error_bars(points: impl IntoIterator<Item = [f64; 4]>) -> Self {
        let (places, bars) = points.into_iter().map(|[x, y, low, high]| ([x, y], [low, high])).unzip();
        Self::new(Mark::Points { places, bars, values: vec![] }, Colour::BLACK)
    }

    /// Points `[x, y, value]`, coloured by the panel's colour scale.
    pub(crate) fn coloured_points(points: impl IntoIterator<Item = [f64; 3]>) -> Self {
        let (places, values) = points.into_iter().map(|[x, y, value]| ([x, y], value)).unzip();
        Self::new(Mark::Points { places, bars: vec![], values }, Colour::GREY)
    }

    /// A star at one place.
    pub(crate) fn marker(place: [f64; 2]) -> Self {
        Self::points([place]).shape(Shape::Star).colour(Colour::RED)
    }

    /// Bars that rise from 0, each `[left, right, height]`.
    pub(crate) fn bars(bars: impl IntoIterator<Item = [f64; 3]>) -> Self {
        Self::new(Mark::Bars(bars.into_iter().collect()), Colour::SKY)
    }

    /// A translucent band through `[x, low, high]`.
    pub(crate) fn band(band: impl IntoIterator<Item = [f64; 3]>) -> Self {
        Self::new(Mark::Band(band.into_iter().collect()), Colour::RED)
    }

    /// A continuous function, interpolated between its points, in the panel's colour scale. NaN is grey.
    pub(crate) fn heat_map(field: Field) -> Self {
        Self::new(Mark::HeatMap { field, smooth: true }, Colour::LIGHT_GREY)
    }

    /// A heat map of separate cells, such as pooled data.
    pub(crate) fn cells(field: Field) -> Self {
        Self::new(Mark::HeatMap { field, smooth: false }, Colour::LIGHT_GREY)
    }

    /// The line on which a field equals `level`. NaN counts as above it.
    pub(crate) fn contour(field: Field, level: f64) -> Self {
        Self::new(Mark::Contour { field, level }, Colour::BLACK)
    }

    pub(crate) fn vertical(x: f64) -> Self {
        Self::new(Mark::Guide { axis: 0, at: x }, Colour::GREY)
    }

    pub(crate) fn horizontal(y: f64) -> Self {
        Self::new(Mark::Guide { axis: 1, at: y }, Colour::GREY)
    }

    /// Text centred on a place, moved as far as it must be to stay in the panel.
    pub(crate) fn annotation(place: [f64; 2], text: impl Into<Label>) -> Self {
        Self::new(Mark::Annotation(place, text.into()), Colour::BLACK)
    }

    pub(crate) fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub(crate) fn dash(self, dash: Dash) -> Self {
        Self { dash, ..self }
    }

    pub(crate) fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Draws each point this many printer's points to the right, so that error bars at one x stay apart.
    pub(crate) fn nudges(self, nudges: Vec<f64>) -> Self {
        Self { nudges, ..self }
    }

    /// Gives it an entry in the legend.
    pub(crate) fn label(self, label: impl Into<Label>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Names it in the CSV only.
    pub(crate) fn name(self, name: impl Into<Label>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Adds to that name which of several series it belongs to.
    pub(crate) fn of_series(self, series: impl Into<Label>) -> Self {
        Self { name: self.name + ", " + series, ..self }
    }

    /// The values that an open axis must hold; `axis` is 0 for x, 1 for y and 2 for colour.
    pub(super) fn extent(&self, axis: usize) -> Vec<f64> {
        match (&self.mark, axis) {
            (Mark::Points { values, .. }, 2) => values.clone(),
            (Mark::HeatMap { field, .. }, 2) => field.values.clone(),
            (_, 2) => vec![],
            (Mark::Points { places, bars, .. }, 1) => places.iter().map(|at| at[1]).chain(bars.concat()).collect(),
            (Mark::Line(places) | Mark::Points { places, .. }, _) => places.iter().map(|at| at[axis]).collect(),
            (Mark::Bars(bars), 0) => bars.iter().flat_map(|&[left, right, _]| [left, right]).collect(),
            (Mark::Bars(bars), _) => bars.iter().flat_map(|bar| [0.0, bar[2]]).collect(),
            (Mark::Band(band), 0) => band.iter().map(|at| at[0]).collect(),
            (Mark::Band(band), _) => band.iter().flat_map(|&[_, low, high]| [low, high]).collect(),
            (Mark::HeatMap { field, .. } | Mark::Contour { field, .. }, _) => [&field.x, &field.y][axis].clone(),
            (Mark::Guide { axis: own, at }, _) => Vec::from_iter((*own == axis).then_some(*at)),
            (Mark::Annotation(place, _), _) => vec![place[axis]],
        }
    }
}

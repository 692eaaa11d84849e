//! Leaves between the panels the room that their text needs.

use super::super::Figure;
use super::canvas::{Canvas, Rect};
use super::frame::{Frame, Settled};
use super::legend::ColourBar;

pub(super) const BORDER: f64 = 4.0;
const GUTTER: f64 = 5.0;

/// The panels at one size, with the room around each column and row.
pub(super) struct Grid<'a> {
    pub frames: Vec<Frame<'a>>,
    pub size: [f64; 2],
    /// Left and right of each column.
    columns: Vec<[f64; 2]>,
    /// Above and below each row.
    rows: Vec<[f64; 2]>,
    /// The one colour bar, where all coloured panels have the same scale.
    colour_bar: Option<(ColourBar, usize)>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(figure: &Figure, settled: &'a [Settled<'a>], across: usize, width: f64, aspect: f64) -> Self {
        let size = [width, aspect * width];
        let at = |row: usize, column: usize| {
            settled.iter().find(|one| column < across && one.place == row * across + column)
        };
        let mut grid = Self {
            frames: Vec::new(),
            size,
            columns: vec![[0.0; 2]; across],
            rows: vec![[0.0; 2]; settled.last().map_or(1, |last| last.place / across + 1)],
            colour_bar: None,
        };
        let coloured: Vec<&Settled> = settled.iter().filter(|one| one.panel.colours.is_some()).collect();
        // One shared bar at the right would not seem to belong to the coloured panels if a plain one came between.
        let beside_plain = |one: &&Settled| {
            let right = at(one.place / across, one.place % across + 1);
            right.is_some_and(|right| right.panel.colours.is_none() && !right.panel.y_on_right)
        };
        if let [first, rest @ ..] = &coloured[..]
            && rest.iter().all(|other| other.panel.colours == first.panel.colours)
            && !coloured.iter().any(beside_plain)
        {
            let row =
                if coloured.iter().any(|one| one.place % across + 1 == across) { first.place / across } else { 0 };
            let length = size[1] * if grid.rows.len() > row + 2 && width < 110.0 { 1.7 } else { 1.0 };
            grid.colour_bar = first.colour_bar(length).map(|bar| (bar, row));
        }
        for one in settled {
            let (row, column) = (one.place / across, one.place % across);
            let (left, right) = (column.checked_sub(1).and_then(|left| at(row, left)), at(row, column + 1));
            let mut frame = Frame::new(one, size);
            for (axis, neighbour) in [at(row + 1, column), left].into_iter().enumerate() {
                if figure.shared_axes && neighbour.is_some_and(|other| one.same_axis(other, axis)) {
                    frame.rulers[axis].strip_text();
                }
            }
            if grid.colour_bar.is_none() && right.is_none_or(|right| right.panel.colours != one.panel.colours) {
                frame.colour_bar = one.colour_bar(size[1]);
            }
            let [before, mut after] = frame.sides();
            // What sticks out into an empty place needs no room of its own.
            if right.is_none() && column + 1 < across && after < width {
                after = 0.0;
            }
            let widen =
                |room: &mut [f64; 2], needed: [f64; 2]| *room = [room[0].max(needed[0]), room[1].max(needed[1])];
            widen(&mut grid.columns[column], [before, after]);
            widen(&mut grid.rows[row], [frame.above(), frame.below()]);
            grid.frames.push(frame);
        }
        grid
    }

    pub(super) fn width(&self) -> f64 {
        let panels = start(&self.columns, self.size[0], self.columns.len()) - GUTTER;
        2.0 * BORDER + panels.max(self.colour_bar_left() + self.colour_bar.as_ref().map_or(0.0, |bar| bar.0.depth()))
    }

    /// Beside the last column, or within it where that is empty, as in a corner plot.
    fn colour_bar_left(&self) -> f64 {
        let (across, row) = (self.columns.len(), self.colour_bar.as_ref().map_or(0, |bar| bar.1));
        let last = start(&self.columns, self.size[0], across - 1);
        let taken = |frame: &Frame| (row..row + 2).any(|row| frame.settled.place == row * across + across - 1);
        last + if self.frames.iter().any(taken) || across < 3 { self.size[0] } else { 0.6 * self.size[0] }
    }

    pub(super) fn has_broken_text(&self) -> bool {
        let shared = self.colour_bar.iter().map(|(bar, _)| bar.label());
        self.frames.iter().flat_map(Frame::paragraphs).chain(shared).any(|paragraph| paragraph.is_broken)
    }

    pub(super) fn height(&self) -> f64 {
        start(&self.rows, self.size[1], self.rows.len()) - GUTTER
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, top: f64) {
        let ([width, height], across) = (self.size, self.columns.len());
        for frame in &self.frames {
            let left = BORDER + start(&self.columns, width, frame.settled.place % across);
            let top = top + start(&self.rows, height, frame.settled.place / across);
            frame.draw(canvas, Rect { left, top, width, height });
        }
        if let Some((bar, row)) = &self.colour_bar {
            bar.draw(canvas, [BORDER + self.colour_bar_left(), top + start(&self.rows, height, *row)]);
        }
    }
}

/// Where the panels of a column or row begin, given the room before and after each.
fn start(room: &[[f64; 2]], length: f64, index: usize) -> f64 {
    let earlier: f64 = room[..index].iter().map(|[before, after]| before + length + after + GUTTER).sum();
    earlier + room.get(index).map_or(0.0, |[before, _]| *before)
}

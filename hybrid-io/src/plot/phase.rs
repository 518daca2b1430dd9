//! One variable against another.

use hybrid_core::ModelError;
use hybrid_verify::simulator::{Recording, Run};

use super::axes::{Axis, FOOT, Frame};
use super::canvas::{Legend, PIXEL, Symbol, colour, render};
use super::curve::{Curve, MAX_MARKS};
use crate::selection;

const FRAME_HEIGHT: i32 = 520 * PIXEL;

/// Draws one variable against another, with the start, the end and the jumps marked.
#[must_use = "a plot does nothing until it is drawn"]
pub struct PhasePlot<'a> {
    recording: &'a Recording,
    title: String,
    names: [String; 2],
}

impl<'a> PhasePlot<'a> {
    /// `x` and `y` are the full names of the variables on the horizontal and the vertical axis.
    pub fn of<S>(run: &'a Run<S>, x: &str, y: &str) -> Self {
        Self { recording: run.recording(), title: run.recording().model().name().into(), names: [x.into(), y.into()] }
    }

    /// Replaces the model's name as the title.
    pub fn title(mut self, title: &str) -> Self {
        self.title = title.into();
        self
    }

    /// The text of an SVG file. It is an error if a variable does not exist.
    pub fn to_svg(&self) -> Result<String, ModelError> {
        let network = self.recording.model().network();
        let ids = selection::variables(network, &self.names)?;
        let curve = Curve::new(self.recording, ids[0], ids[1]);
        let axis = |side: usize| Axis::around(curve.extremes(side), &network[ids[side]].sort, 10);
        let frame = Frame { x: &axis(0), y: &axis(1), top: 0, bottom: FRAME_HEIGHT };
        let mut legend = Legend::default();
        legend.add(Symbol::Ring, "start");
        legend.add(Symbol::Square, "end");
        if (1..=MAX_MARKS).contains(&self.recording.written_jump_count()) {
            legend.add(Symbol::Dot, "state after a jump");
            legend.add(Symbol::Dashes, "change in a jump");
        }
        render(
            &self.title,
            &super::summary(self.recording),
            FRAME_HEIGHT + FOOT + legend.height() + 12 * PIXEL,
            &|area| {
                frame.draw(area, &self.names[1])?;
                frame.x.draw_across(area, FRAME_HEIGHT, &self.names[0])?;
                curve.draw(area, &frame, colour(0))?;
                for (symbol, point) in [Symbol::Ring, Symbol::Square].into_iter().zip(curve.ends.into_iter().flatten())
                {
                    symbol.draw(area, frame.place(point))?;
                }
                legend.draw(area, FRAME_HEIGHT + FOOT)
            },
        )
    }
}

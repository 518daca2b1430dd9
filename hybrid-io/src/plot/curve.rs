//! One variable against another, thinned to what a picture can show.

use hybrid_core::model::VarId;
use hybrid_verify::simulator::Recording;
use plotters::prelude::*;

use super::axes::Frame;
use super::canvas::{Area, Drawn, Symbol, dashes, stroke};
use super::pen::Pen;

/// A curve has this many evenly timed points, besides those of the run's own steps.
const GRID: usize = 1600;
/// More jumps than this would hide the curve under their marks.
pub const MAX_MARKS: usize = 200;

/// It holds no points, which for a long run would take far more memory than the run.
pub struct Curve<'a> {
    recording: &'a Recording,
    variables: [usize; 2],
    /// The first and the last point.
    pub ends: Option<[[f64; 2]; 2]>,
    /// The least and the greatest value on each axis.
    extremes: [[f64; 2]; 2],
    jumps: usize,
}

impl<'a> Curve<'a> {
    pub fn new(recording: &'a Recording, x: VarId, y: VarId) -> Self {
        let extremes = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        let mut curve = Self { recording, variables: [x.index(), y.index()], ends: None, extremes, jumps: 0 };
        for_each_point(recording, curve.variables, |point, has_jumped| {
            curve.jumps += usize::from(has_jumped && curve.ends.is_some());
            curve.ends.get_or_insert([point; 2])[1] = point;
            for ([least, greatest], value) in curve.extremes.iter_mut().zip(point) {
                *least = least.min(value);
                *greatest = greatest.max(value);
            }
        });
        curve
    }

    /// Of `x` on side 0, and of `y` on side 1.
    pub fn extremes(&self, side: usize) -> impl Iterator<Item = f64> + use<> {
        self.extremes[side].into_iter().filter(|value| value.is_finite())
    }

    /// Draws flows as lines, and jumps as dashes that end in a dot.
    pub fn draw(&self, area: &Area<'_>, frame: &Frame<'_>, colour: RGBColor) -> Drawn {
        let mut pen = Pen::default();
        let mut jumps = Vec::new();
        let mut last = None;
        for_each_point(self.recording, self.variables, |point, has_jumped| {
            let to = frame.place(point);
            if let Some(from) = last.replace(to).filter(|_| has_jumped && self.jumps <= MAX_MARKS) {
                jumps.push((from, to));
                pen.lift();
            }
            pen.move_to(to);
        });
        for line in pen.into_lines() {
            area.draw(&PathElement::new(line, stroke(colour, 2)))?;
        }
        for (from, to) in jumps {
            if from != to {
                dashes(area, from, to)?;
            }
            Symbol::Dot.draw(area, to)?;
        }
        Ok(())
    }
}

fn for_each_point(recording: &Recording, variables: [usize; 2], mut visit: impl FnMut([f64; 2], bool)) {
    recording.outline(variables, GRID, &mut |point, has_jumped| {
        if point.iter().all(|value| value.is_finite()) {
            visit(point, has_jumped);
        }
    });
}

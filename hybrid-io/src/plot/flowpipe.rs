//! The states that a model can reach, in two variables.

use std::collections::BTreeSet;

use hybrid_core::ModelError;
use hybrid_core::model::Sort;
use hybrid_verify::{Flowpipe, Tile};
use plotters::prelude::*;

use super::axes::{Axis, FOOT, Frame};
use super::canvas::{Legend, PIXEL, Symbol, colour, render};

const FRAME_HEIGHT: i32 = 520 * PIXEL;
/// With more combinations of locations, colours would repeat.
const MOST_COLOURS: usize = 8;

/// Draws a flowpipe in two of its variables, with a colour for each location.
#[must_use = "a plot does nothing until it is drawn"]
pub struct FlowpipePlot<'a> {
    flowpipe: &'a Flowpipe,
    title: String,
    names: [String; 2],
}

impl<'a> FlowpipePlot<'a> {
    /// `x` and `y` are the full names of the variables on the horizontal and the vertical axis.
    pub fn of(flowpipe: &'a Flowpipe, x: &str, y: &str) -> Self {
        Self { flowpipe, title: flowpipe.model().name().into(), names: [x.into(), y.into()] }
    }

    /// Replaces the model's name as the title.
    pub fn title(mut self, title: &str) -> Self {
        self.title = title.into();
        self
    }

    /// The text of an SVG file. It is an error if the flowpipe was not computed for a variable.
    pub fn to_svg(&self) -> Result<String, ModelError> {
        let tiles = self.flowpipe.tiles();
        let boxes = tiles.iter().map(|tile| Ok([ends(tile, &self.names[0])?, ends(tile, &self.names[1])?]));
        let boxes = boxes.collect::<Result<Vec<_>, ModelError>>()?;
        let axis = |side: usize| {
            let values = boxes.iter().flat_map(|sides| sides[side]).filter(|value| value.is_finite());
            Axis::around(values.chain(boxes.is_empty().then_some(0.0)), &Sort::Real, 10)
        };
        let frame = Frame { x: &axis(0), y: &axis(1), top: 0, bottom: FRAME_HEIGHT };
        let places: Vec<String> = tiles.iter().map(place).collect();
        let mut distinct: Vec<&String> = BTreeSet::from_iter(&places).into_iter().collect();
        if distinct.len() > MOST_COLOURS {
            distinct.clear();
        }
        let mut legend = Legend::default();
        distinct.iter().enumerate().for_each(|(index, name)| legend.add(Symbol::Patch(colour(index).mix(1.0)), name));
        // Boxes are rounded outwards to whole pixels, which leaves few distinct ones to draw.
        let rectangles = boxes.iter().zip(&places).map(|([x, y], place)| {
            let (left, top) = frame.place([x[0], y[1]]);
            let (right, bottom) = frame.place([x[1], y[0]]);
            let down = |at: i32| at.div_euclid(PIXEL) * PIXEL;
            let corners = [(down(left), down(top)), (down(right) + PIXEL, down(bottom) + PIXEL)];
            (distinct.binary_search(&place).unwrap_or(0), corners)
        });
        let rectangles: BTreeSet<_> = rectangles.collect();
        let summary = match self.flowpipe.reason() {
            None => format!("holds every state up to time {}", self.flowpipe.horizon()),
            Some(reason) => format!("incomplete: {}", reason.message()),
        };
        render(&self.title, &summary, FRAME_HEIGHT + FOOT + legend.height() + 12 * PIXEL, &|area| {
            frame.draw(area, &self.names[1])?;
            frame.x.draw_across(area, FRAME_HEIGHT, &self.names[0])?;
            for &(index, corners) in &rectangles {
                area.draw(&Rectangle::new(corners, colour(index).filled()))?;
            }
            legend.draw(area, FRAME_HEIGHT + FOOT)
        })
    }
}

fn ends(tile: &Tile, name: &str) -> Result<[f64; 2], ModelError> {
    let range = tile.range(name).ok_or_else(|| ModelError::new(format!("the flowpipe has no variable `{name}`")))?;
    Ok([*range.start(), *range.end()])
}

fn place(tile: &Tile) -> String {
    let locations: Vec<_> = tile.locations().collect();
    match locations[..] {
        [(_, only)] => only.into(),
        _ => locations.iter().map(|(component, at)| format!("{component}.{at}")).collect::<Vec<_>>().join(", "),
    }
}

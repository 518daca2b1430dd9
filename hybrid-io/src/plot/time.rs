//! Variables over time.

use hybrid_core::ModelError;
use hybrid_core::model::{Network, Sort, VarId};
use hybrid_verify::simulator::{Recording, Run};

use super::axes::{Axis, FOOT, Frame};
use super::canvas::{Area, Drawn, Legend, PIXEL, Symbol, colour, render};
use super::curve::{Curve, MAX_MARKS};
use super::lane::Lane;
use crate::selection;

/// The most panels that are chosen by default, and the most lanes.
const MAX_ROWS: usize = 8;
const FRAME_HEIGHT: i32 = 140 * PIXEL;
const GAP: i32 = 12 * PIXEL;

/// Draws variables over time, with the jumps marked and a lane for the locations of each component.
#[must_use = "a plot does nothing until it is drawn"]
pub struct TimePlot<'a> {
    recording: &'a Recording,
    title: String,
    panels: Vec<Vec<String>>,
}

impl<'a> TimePlot<'a> {
    /// By default there is a panel for each of the first eight variables, with those that change first.
    pub fn of<S>(run: &'a Run<S>) -> Self {
        Self { recording: run.recording(), title: run.recording().model().name().into(), panels: Vec::new() }
    }

    /// Adds a panel in which the variables with these full names share an axis. Only added panels are then drawn.
    pub fn panel(mut self, variables: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.panels.extend(Some(selection::owned(variables)).filter(|names| !names.is_empty()));
        self
    }

    /// Replaces the model's name as the title.
    pub fn title(mut self, title: &str) -> Self {
        self.title = title.into();
        self
    }

    /// The text of an SVG file. It is an error if a variable does not exist.
    pub fn to_svg(&self) -> Result<String, ModelError> {
        let network = self.recording.model().network();
        let time = Axis::time(self.recording.end_time());
        let mut subtitle = super::summary(self.recording);
        let mut keep_first = |count: usize, things: &str| {
            subtitle += &if count > MAX_ROWS { format!("; {MAX_ROWS} of {count} {things}") } else { String::new() };
            MAX_ROWS
        };
        let groups = self.panels.iter().map(|names| selection::variables(network, names));
        let mut groups = groups.collect::<Result<Vec<_>, _>>()?;
        if groups.is_empty() {
            groups = selection::written(network).map(|id| vec![id]).collect();
            groups.sort_by_cached_key(|group| self.recording.is_constant(group[0]));
            groups.truncate(keep_first(groups.len(), "variables"));
        }
        let panels: Vec<_> = groups.iter().map(|group| Panel::new(self.recording, network, group)).collect();
        let components = network.component_ids().filter(|&id| network[id].locations.len() > 1);
        let mut lanes: Vec<_> = components.map(|id| Lane::new(self.recording, id, &time)).collect();
        lanes.sort_by_key(|lane| !lane.changes());
        lanes.truncate(keep_first(lanes.len(), "components"));
        let mut legend = Legend::default();
        if (1..=MAX_MARKS).contains(&self.recording.written_jump_count()) {
            legend.add(Symbol::Dot, "state after a jump");
            legend.add(Symbol::Dashes, "change in a jump");
        }

        let heights = panels.iter().map(Panel::height).chain(lanes.iter().map(Lane::height));
        render(&self.title, &subtitle, heights.sum::<i32>() + FOOT + legend.height() + GAP, &|area| {
            let top =
                panels.iter().try_fold(0, |top, panel| panel.draw(area, top, &time).map(|()| top + panel.height()))?;
            let top = lanes.iter().try_fold(top, |top, lane| lane.draw(area, top).map(|()| top + lane.height()))?;
            time.draw_across(area, top, "time")?;
            legend.draw(area, top + FOOT)
        })
    }
}

struct Panel<'a> {
    name: String,
    curves: Vec<Curve<'a>>,
    values: Axis,
    legend: Legend,
}

impl<'a> Panel<'a> {
    fn new(recording: &'a Recording, network: &Network, variables: &[VarId]) -> Self {
        let curves: Vec<_> = variables.iter().map(|&id| Curve::new(recording, VarId::TIME, id)).collect();
        let first = &network[variables[0]];
        let sort = if variables.iter().all(|&id| network[id].sort == first.sort) { &first.sort } else { &Sort::Real };
        let values = Axis::around(curves.iter().flat_map(|curve| curve.extremes(1)), sort, 7);
        let mut legend = Legend::default();
        for (index, &id) in variables.iter().enumerate().filter(|_| variables.len() > 1) {
            legend.add(Symbol::Line(colour(index)), &network[id].name);
        }
        Self { name: if variables.len() == 1 { first.name.clone() } else { String::new() }, curves, values, legend }
    }

    fn height(&self) -> i32 {
        self.legend.height() + FRAME_HEIGHT + GAP
    }

    fn draw(&self, area: &Area<'_>, top: i32, time: &Axis) -> Drawn {
        self.legend.draw(area, top)?;
        let top = top + self.legend.height();
        let frame = Frame { x: time, y: &self.values, top, bottom: top + FRAME_HEIGHT };
        frame.draw(area, &self.name)?;
        self.curves.iter().enumerate().try_for_each(|(index, curve)| curve.draw(area, &frame, colour(index)))
    }
}

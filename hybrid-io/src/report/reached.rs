//! The sets that a report draws as reachable, with words for how far they can be trusted.

use std::ops::RangeInclusive;

use hybrid_core::expr::{Bound, Constraint, LinearForm, Symbol};
use hybrid_core::model::{Network, VarId};
use hybrid_core::{ModelError, Rational};
use hybrid_verify::{Checker, Projection, Tile};

use crate::Dynamics;
use crate::translate::cases::Case;

/// Where a flowpipe has more boxes, neighbours are drawn as one.
const MOST_BOXES: usize = 1_500;

pub struct Reached {
    pub sets: Vec<Case>,
    pub caption: String,
    /// Boxes are many and small, and have no outline.
    pub are_boxes: bool,
}

pub fn find(checker: &Checker, network: &Network, axes: [VarId; 2]) -> Result<Reached, ModelError> {
    let projection = checker.project(axes)?;
    let is_curved =
        Dynamics::of(network) != Dynamics::PiecewiseConstant && !projection.as_ref().is_ok_and(|found| found.is_exact);
    if let Some(boxes) = is_curved.then(|| flowpipe(checker, network, axes)).flatten() {
        return Ok(boxes);
    }
    Ok(match projection {
        Ok(Projection { sets, is_complete, is_exact, horizon }) => {
            let words = match (is_complete, is_exact) {
                (true, true) => "exactly the reachable states",
                (true, false) => "a set that holds all reachable states",
                (false, true) => "only those reachable states that a short search found",
                (false, false) => "an estimate of the states that are reached first",
            };
            let scope = horizon.map(|time| format!(", up to time {time}")).unwrap_or_default();
            Reached { sets, caption: format!("Blue: {words}{scope}."), are_boxes: false }
        }
        Err(reason) => {
            let caption = format!("The reachable states are not drawn: {}.", reason.message());
            Reached { sets: Vec::new(), caption, are_boxes: false }
        }
    })
}

/// There is none without a horizon.
fn flowpipe(checker: &Checker, network: &Network, axes: [VarId; 2]) -> Option<Reached> {
    let names: Vec<_> = axes.iter().filter(|&&id| id != VarId::TIME).map(|&id| network[id].name.as_str()).collect();
    let flowpipe = checker.flowpipe(&names).ok()?;
    let range =
        |tile: &Tile, id: VarId| if id == VarId::TIME { Some(tile.time()) } else { tile.range(&network[id].name) };
    let hull = |tiles: &[Tile], id| {
        tiles.iter().filter_map(|tile| range(tile, id)).reduce(|a, b| a.start().min(*b.start())..=a.end().max(*b.end()))
    };
    let size = flowpipe.tiles().len().div_ceil(MOST_BOXES).max(1);
    let stretches =
        flowpipe.tiles().chunk_by(|a, b| a.time().start() <= b.time().start() && a.locations().eq(b.locations()));
    let as_set = |tiles| axes.iter().filter_map(|&id| Some(sides(id, hull(tiles, id)?))).flatten().collect();
    let caption = match flowpipe.reason() {
        None => "Blue: boxes that hold all reachable states up to the horizon.".into(),
        Some(reason) => format!("Blue: boxes around only some of the reachable states: {}.", reason.message()),
    };
    Some(Reached {
        sets: stretches.flat_map(|stretch| stretch.chunks(size)).map(as_set).collect(),
        caption,
        are_boxes: true,
    })
}

/// An infinite end gives no side.
fn sides(variable: VarId, range: RangeInclusive<f64>) -> impl Iterator<Item = Constraint> {
    [(*range.start(), 1), (*range.end(), -1)].into_iter().filter_map(move |(end, sign)| {
        let form = LinearForm::new([(Symbol::Value(variable), Rational::ONE)], -Rational::from_f64(end)?);
        Some(Constraint { form: form.scaled(&sign.into()), bound: Bound::NonNegative })
    })
}

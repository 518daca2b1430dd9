//! Turns the span of time in which a jump is possible into entries of its target.

use std::sync::Arc;

use super::Entry;
use super::fit::{Fit, Piece, fit};
use crate::flowpipe::flow::Slab;
use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Signs, System};
use crate::limits::{Fallible, Meter};

/// The entries for these pieces, which follow each other in time.
pub fn close(
    system: &System,
    entry: &Entry,
    precision: Precision,
    jump: usize,
    pieces: &[Piece],
    meter: &mut Meter<'_>,
) -> Fallible<Vec<Entry>> {
    let (source, rule) = (&entry.mode, &entry.mode.jumps[jump]);
    let target = system.mode(&rule.target)?;
    let is_return = rule.keeps_values && entry.came_from.as_ref().is_some_and(|it| Arc::ptr_eq(it, &target));
    // A shortest run to the bad set does not go straight back.
    let pieces = if is_return { &pieces[pieces.partition_point(|it| it.time().weight(0) == 0.0)..] } else { pieces };
    let parts = precision.sets_per_jump(entry.path.is_none());
    let successor = |pieces: &[Piece]| {
        let offset = Slab::offset(source);
        let Fit { mut set, mut bounds } = fit(pieces, 1 + source.states.len()..offset, offset, meter)?;
        tidy(&mut set, entry.parameter_count, precision);
        entry.keep_time_going(&mut bounds);
        let signs = pieces.iter().map(|piece| rule.signs_after(source, &target, &piece.signs));
        let duration = pieces[pieces.len() / 2].time().center;
        Ok(Entry {
            constraints: cuts(&set, &bounds),
            set,
            bounds,
            signs: union(signs, target.atoms.list.len()),
            mode: target.clone(),
            came_from: rule.keeps_values.then(|| source.clone()),
            is_cleared: false,
            age: entry.age + 1,
            path: Some(Arc::new(entry.dwell(duration, Some(jump)))),
            ..*entry
        })
    };
    pieces.chunks(pieces.len().div_ceil(parts).max(1)).map(successor).collect()
}

/// The sides of the box that cut much off the zonotope.
fn cuts(set: &[Form], bounds: &[Interval]) -> Vec<Form> {
    const MOST_CUTS: usize = 4;
    let sides = set.iter().zip(bounds).flat_map(|(form, bounds)| {
        let sides = [(Interval::ONE, -bounds.low), (-Interval::ONE, bounds.high)];
        sides.map(|(side, limit)| Form::combine([(side, form)], Interval::point(limit)))
    });
    let is_deep = |cut: &Form| cut.center < 0.8 * cut.spread() && cut.spread() > 1e6 * cut.radius;
    sides.filter(is_deep).take(MOST_CUTS).collect()
}

/// Bounds the number of generators, and turns the radii into generators.
pub fn tidy(set: &mut [Form], parameter_count: usize, precision: Precision) {
    zonotope::reduce(set, parameter_count, precision.most_generators(set.len()));
    zonotope::absorb_radii(set);
}

pub fn union(cases: impl Iterator<Item = Vec<Signs>>, count: usize) -> Vec<Signs> {
    cases.fold(vec![Signs::NONE; count], |all, case| all.into_iter().zip(case).map(|(a, b)| a | b).collect())
}

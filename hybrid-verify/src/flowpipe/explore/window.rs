//! Turns the span of time in which a jump is possible into entries of its target.

use std::sync::Arc;

use super::Entry;
use super::fit::{Fit, Piece, fit};
use crate::flowpipe::flow::Slab;
use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Signs, System};
use crate::limits::{Fallible, Meter};

pub const MOST_CUTS: usize = 4;

/// The entries for these pieces, which follow each other in time.
pub fn close(
    system: &System,
    entry: &Entry,
    precision: Precision,
    jump: usize,
    pieces: &mut [Piece],
    meter: &mut Meter<'_>,
) -> Fallible<Vec<Entry>> {
    let source = &entry.mode;
    let rule = &entry.mode.jumps[jump];
    let target = system.mode(&rule.target)?;
    let keeps_values = |piece: &Piece| rule.keeps_values(source, &piece.before);
    let leads_back = entry.came_from.as_ref().is_some_and(|origin| Arc::ptr_eq(origin, &target));
    // A shortest run to the bad set does not go straight back.
    let is_return = |piece: &&Piece| leads_back && piece.time().weight(0) == 0.0 && keeps_values(piece);
    let first = pieces.iter().take_while(is_return).count();
    let pieces = &mut pieces[first..];
    let parts = precision.sets_per_jump(entry.path.is_none());
    let successor = |pieces: &mut [Piece]| {
        let offset = Slab::offset(source);
        let is_instant = pieces.iter().all(|piece| piece.time().weight(0) <= 1e-6 * piece.time().center);
        // Only a choice among jumps leaves a part whose shape matters.
        if is_instant && source.jumps.len() > 1 {
            add_margins(entry, pieces);
        }
        let Fit { mut set, mut bounds } = fit(pieces, 1 + source.states.len()..offset, offset, meter)?;
        tidy(&mut set, entry.parameter_count, precision);
        let margins = set.split_off(bounds.len()).into_iter().filter(|margin| cuts_off(margin, 0.005));
        entry.keep_time_going(&mut bounds);
        let signs = pieces.iter().map(|piece| rule.signs_after(source, &target, &piece.signs));
        let middle = &pieces[pieces.len() / 2];
        let mut dwell = entry.dwell(middle.time().center, Some(jump), middle.before.clone());
        let is_whole = middle.image.len() == bounds.len();
        dwell.is_linear = is_instant && is_whole && rule.resets(&target).all(|reset| reset.as_linear().is_some());
        Ok(Entry {
            constraints: margins.chain(sides(&set, &bounds, 0.1)).take(MOST_CUTS).collect(),
            set,
            bounds,
            signs: union(signs, target.atoms.list.len()),
            levels: None,
            mode: target.clone(),
            came_from: pieces.iter().all(keeps_values).then(|| source.clone()),
            is_cleared: false,
            age: entry.age + 1,
            earliest: entry.earliest_after(pieces[0].time().range().low),
            path: Some(Arc::new(dwell)),
            ..*entry
        })
    };
    let size = pieces.len().div_ceil(parts).max(1);
    pieces.chunks_mut(size).map(successor).collect()
}

/// Where a timer takes only a part of the set through a jump, adds to the image by how much that part meets each
/// condition. These forms are not negative, so the next entry can be cut to the part.
fn add_margins(entry: &Entry, pieces: &mut [Piece]) {
    let atoms = &entry.mode.atoms.list;
    let offset = Slab::offset(&entry.mode);
    let signs = union(pieces.iter().map(|piece| piece.signs.clone()), atoms.len());
    for (atom, signs) in atoms.iter().zip(signs).filter(|(_, signs)| *signs != Signs::ZERO) {
        let side = match (signs.meets(Signs::NEGATIVE), signs.meets(Signs::POSITIVE)) {
            (false, _) => Interval::ONE,
            (true, false) => -Interval::ONE,
            (true, true) => continue,
        };
        let margin = |piece: &Piece| Form::combine([(side, &piece.pivots[atom.observable])], -side * atom.enclosure);
        let first = margin(&pieces[0]);
        if first.range().low < 0.0 && first.spread() > 1e-6 * atom.enclosure.magnitude() + 1e3 * first.weight(0).abs() {
            pieces.iter_mut().for_each(|piece| piece.image.push(margin(piece)));
        }
    }
    for constraint in &entry.constraints {
        pieces.iter_mut().for_each(|piece| piece.image.push(constraint.shifted(offset)));
    }
}

/// The sides of the box that cut this share off the zonotope, as forms that are not negative.
pub fn sides<'a>(set: &'a [Form], bounds: &'a [Interval], share: f64) -> impl Iterator<Item = Form> {
    let is_wide = |(_, bounds): &(&Form, &Interval)| bounds.width() > 1e-9 * bounds.magnitude();
    set.iter()
        .zip(bounds)
        .filter(is_wide)
        .flat_map(|(form, bounds)| {
            let sides = [(Interval::ONE, -bounds.low), (-Interval::ONE, bounds.high)];
            sides.map(|(side, limit)| Form::combine([(side, form)], Interval::point(limit)))
        })
        .filter(move |side| cuts_off(side, share))
}

/// Whether the constraint cuts this share off the zonotope's width.
fn cuts_off(cut: &Form, share: f64) -> bool {
    cut.center < (1.0 - 2.0 * share) * cut.spread() && cut.spread() > 1e6 * cut.radius
}

/// Bounds the number of generators, and turns the radii into generators.
pub fn tidy(set: &mut [Form], parameter_count: usize, precision: Precision) {
    zonotope::merge(set, parameter_count, precision.most_generators(set.len()));
    zonotope::absorb_radii(set);
}

pub fn union(cases: impl Iterator<Item = Vec<Signs>>, count: usize) -> Vec<Signs> {
    cases.fold(vec![Signs::NONE; count], |all, case| all.into_iter().zip(case).map(|(a, b)| a | b).collect())
}

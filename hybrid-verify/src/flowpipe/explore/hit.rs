//! Where an enclosure meets the bad set, and which way a run would have to lean to get there.

use super::{Dwell, Entry};
use crate::flowpipe::flow::Slab;
use crate::flowpipe::numeric::{Form, Interval, Region};
use crate::flowpipe::system::Signs;

pub struct Hit {
    pub dwell: Dwell,
    /// A linear function of the state variables that grows towards the bad set.
    pub costate: Vec<f64>,
    /// How each parameter of the start moves that function.
    pub lean: Vec<f64>,
    /// How far the enclosure reaches into the bad set.
    pub depth: f64,
}

impl Hit {
    /// `bad` is `signs`, narrowed to the bad set.
    pub fn new(entry: &Entry, time: f64, slab: &Slab, region: &Region, signs: &[Signs], bad: &[Signs]) -> Self {
        let mode = &entry.mode;
        let mut crossed: Vec<usize> = (0..bad.len()).filter(|&atom| bad[atom] != signs[atom]).collect();
        let is_timer = |atom: usize| mode.constant_slope(mode.atoms.list[atom].observable).is_some();
        if !crossed.iter().all(|&atom| is_timer(atom)) {
            crossed.retain(|&atom| !is_timer(atom));
        }
        let mut costate = vec![0.0; mode.states.len()];
        let mut terms = Vec::new();
        let mut constant = 0.0;
        for atom in crossed {
            let sign = if bad[atom].meets(Signs::NEGATIVE) { -1.0 } else { 1.0 };
            let observable = mode.atoms.list[atom].observable;
            let level = mode.atoms.list[atom].enclosure;
            for (slot, factor) in mode.atoms.observables[observable].state_terms().unwrap_or_default() {
                costate[*slot] += sign * factor.middle();
            }
            terms.push((Interval::point(sign), &slab.observables[observable]));
            constant -= sign * level.middle();
        }
        let excess = Form::combine(terms, Interval::point(constant));
        let lean = (0..entry.parameter_count).map(|parameter| excess.weight(Slab::offset(mode) + parameter)).collect();
        Self {
            dwell: entry.dwell(time, None, slab.slots.iter().map(Form::range).collect()),
            costate,
            lean,
            depth: region.range(&excess).high,
        }
    }
}

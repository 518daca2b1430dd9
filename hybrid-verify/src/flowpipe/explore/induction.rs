//! Proofs for all time by k-induction on sets (Sheeran, Singh and Stålmarck 2000).
//!
//! The *depth* of a state is the number of jumps and pauses before it. Suppose that boxes hold the entries at `k`
//! depths in a row, and that `k` steps from anywhere in the boxes end in a set inside them. Then that set holds the
//! entries at every later depth. Only it must lead to no bad state, and not the boxes. A loop that contracts forgets
//! the shape of the boxes in those `k` steps, so the set is as tight as the loop's own, in any basis.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::hull::Hull;
use super::post::{ContinuousPost, Pause};
use super::{Entry, Outcome, earliest};
use crate::flowpipe::numeric::Interval;
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Key, System};
use crate::limits::{Fallible, Meter};

const SHORTEST_WINDOW: usize = 2;
const WORK_PER_ENTRY: usize = 20_000;
/// How often the boxes may grow to hold what came out of them.
const MOST_GROWTHS: usize = 2;
/// The room around the entries of a window, as a share of their width.
const ROOM: f64 = 0.25;
/// A step is given up once a set is this many times as wide as its box.
const GREATEST_SWELLING: f64 = 1e4;

pub struct Induction<'a> {
    system: &'a System,
    ceilings: &'a [f64],
    precision: Precision,
    entries_left: u64,
    /// After how long a delay pauses in each mode. Depths mean the same only while this stays the same.
    pauses: FxHashMap<Key, f64>,
}

/// One box for each mode and origin, with one of its entries.
#[derive(Default)]
struct Boxes(Vec<(Hull, Entry)>);

enum Step {
    Proved,
    /// The boxes are inductive, but what they lead to meets the bad set.
    TooCoarse(Outcome),
    Escaped(Vec<Entry>),
    Failed,
}

impl<'a> Induction<'a> {
    pub fn new(system: &'a System, ceilings: &'a [f64], precision: Precision, most_entries: u64) -> Self {
        Self { system, ceilings, precision, entries_left: most_entries, pauses: FxHashMap::default() }
    }

    /// Follows the runs depth by depth, and tries the later half of the depths as the base of an induction whenever
    /// their number has doubled. Up to a horizon it only follows them, for as long as they do not branch. It raises
    /// `clear_until`, the time before which no run is bad.
    pub fn run(mut self, first: Entry, clear_until: &mut f64, meter: &mut Meter<'_>) -> Fallible<Outcome> {
        let mut frontier = vec![first];
        let mut length = SHORTEST_WINDOW;
        let mut was_too_coarse = false;
        loop {
            let pause_count = self.pauses.len();
            let mut halves = [Boxes::default(), Boxes::default()];
            for depth in 0..=length {
                *clear_until = clear_until.max(earliest(&frontier));
                if self.system.horizon.is_some() && frontier.iter().any(|entry| entry.is_joined) {
                    return Ok(Outcome::Unfinished);
                }
                frontier = match self.advance(frontier, meter)? {
                    Ok(next) if next.is_empty() => return Ok(Outcome::Clear),
                    Ok(next) => next,
                    Err(outcome) => return Ok(outcome),
                };
                frontier.iter().for_each(|entry| halves[usize::from(2 * depth > length)].add(self.hull(entry), entry));
            }
            let [earlier, mut boxes] = halves;
            if self.system.horizon.is_none() && self.pauses.len() == pause_count && earlier.nearly_hold(&boxes) {
                earlier.0.into_iter().for_each(|(hull, entry)| boxes.add(hull, &entry));
                match self.induct(boxes, length, meter)? {
                    Step::Proved => return Ok(Outcome::Clear),
                    Step::TooCoarse(outcome) if was_too_coarse => return Ok(outcome),
                    step => was_too_coarse = matches!(step, Step::TooCoarse(_)),
                }
            }
            length *= 2;
        }
    }

    /// The boxes hold the entries at `length + 1` depths in a row. The delays from all but the last are clear.
    fn induct(&mut self, mut boxes: Boxes, length: usize, meter: &mut Meter<'_>) -> Fallible<Step> {
        let mut step = Step::Failed;
        boxes.make_room();
        for _ in 0..=MOST_GROWTHS {
            step = self.step(&boxes, length, meter)?;
            let Step::Escaped(entries) = &step else { break };
            entries.iter().for_each(|entry| boxes.widen(self.hull(entry), entry));
        }
        Ok(step)
    }

    /// Looks for a `k` up to `length` after which the states from the boxes are inside them, and are clear.
    fn step(&mut self, boxes: &Boxes, length: usize, meter: &mut Meter<'_>) -> Fallible<Step> {
        let pause_count = self.pauses.len();
        let mut frontier: Vec<Entry> =
            boxes.0.iter().map(|(hull, entry)| hull.entry(entry.clone(), self.system)).collect();
        let mut hit = None;
        let mut next_try = 1;
        for depth in 1..=length {
            // By the hypothesis these states are inside the boxes, and whether they are bad does not matter.
            frontier.retain(|entry| boxes.meet(&self.hull(entry), entry));
            frontier.iter_mut().for_each(|entry| entry.is_cleared = true);
            let Ok(next) = self.advance(frontier, meter)? else { return Ok(Step::Failed) };
            frontier = next;
            if self.pauses.len() > pause_count || frontier.iter().any(|entry| boxes.are_dwarfed_by(entry)) {
                return Ok(Step::Failed);
            }
            if (depth >= next_try || depth == length)
                && frontier.iter().all(|entry| boxes.hold(&self.hull(entry), entry))
            {
                let tested =
                    frontier.iter().map(|entry| Entry { is_cleared: false, is_joined: false, ..entry.clone() });
                match self.advance(tested.collect(), meter)? {
                    Ok(_) if self.pauses.len() == pause_count => return Ok(Step::Proved),
                    Err(outcome @ Outcome::Hit(_)) => hit = Some(outcome),
                    _ => return Ok(Step::Failed),
                }
                next_try = depth + 1 + depth / 4;
            }
        }
        Ok(hit.map_or(Step::Escaped(frontier), Step::TooCoarse))
    }

    /// The entries at the next depth.
    fn advance(&mut self, frontier: Vec<Entry>, meter: &mut Meter<'_>) -> Fallible<Result<Vec<Entry>, Outcome>> {
        let mut next: Vec<Entry> = Vec::new();
        for entry in frontier {
            let Some(left) = self.entries_left.checked_sub(1) else { return Ok(Err(Outcome::Unfinished)) };
            self.entries_left = left;
            meter.charge(WORK_PER_ENTRY)?;
            meter.admit(next.len() * entry.bytes())?;
            let pause = match self.pauses.get(&entry.mode.key) {
                _ if self.system.horizon.is_some() => Pause::Never,
                Some(&duration) => Pause::After(duration),
                None => Pause::AfterSomeSteps,
            };
            let successors = match ContinuousPost::new(self.system, &entry, self.precision, None).run(pause, meter)? {
                Ok(successors) => successors,
                // Finer sets would be joined too, so only more entries can help.
                Err(_) if entry.is_joined => return Ok(Err(Outcome::Unfinished)),
                Err(obstacle) => return Ok(Err(obstacle.outcome)),
            };
            for successor in successors {
                if let Some(dwell) = successor.path.as_ref().filter(|dwell| dwell.jump.is_none()) {
                    self.pauses.entry(entry.mode.key.clone()).or_insert(dwell.duration);
                }
                self.insert(successor, &mut next);
            }
        }
        Ok(Ok(next))
    }

    /// Joins the entry to the nearest of its kind, if there are enough of those.
    fn insert(&self, entry: Entry, frontier: &mut Vec<Entry>) {
        let alike: Vec<usize> = (0..frontier.len()).filter(|&index| is_alike(&frontier[index], &entry)).collect();
        if alike.len() < self.precision.sets_per_mode() || entry.mode.is_final(&entry.bounds) {
            return frontier.push(entry);
        }
        let distance = |&index: &usize| -> f64 {
            let sides = frontier[index].bounds.iter().zip(&entry.bounds);
            sides
                .map(|(a, &b)| (a.middle() - b.middle()).abs() / (a.hull(b).width() + 1e-9 * b.magnitude() + 1e-60))
                .sum()
        };
        let nearest = alike.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let joined = frontier.remove(nearest).joined(&entry, self.precision);
        frontier.push(joined);
    }

    fn hull(&self, entry: &Entry) -> Hull {
        Hull::of(entry, self.system, self.ceilings)
    }
}

impl Boxes {
    fn add(&mut self, hull: Hull, entry: &Entry) {
        match self.0.iter_mut().find(|(_, known)| is_alike(known, entry)) {
            Some((known, _)) => {
                known.bounds.iter_mut().zip(hull.bounds).for_each(|(own, other)| *own = own.hull(other));
                known.signs.iter_mut().zip(hull.signs).for_each(|(own, other)| *own = *own | other);
            }
            None => self.0.push((hull, entry.clone())),
        }
    }

    /// Like `add`, with room on each side that moves.
    fn widen(&mut self, hull: Hull, entry: &Entry) {
        match self.0.iter_mut().find(|(_, known)| is_alike(known, entry)) {
            Some((known, _)) => *known = known.clone().joined(&hull, ROOM),
            None => self.0.push((hull, entry.clone())),
        }
    }

    /// A variable with the same bounds throughout is likely to keep them, and gets no room.
    fn make_room(&mut self) {
        for (hull, entry) in &mut self.0 {
            for (range, _) in hull.bounds.iter_mut().zip(&entry.bounds).filter(|(range, one)| **range != **one) {
                *range = range.widened(ROOM * range.width() + 1e-9 * range.magnitude());
            }
        }
    }

    /// Whether the later boxes have hardly moved on from these. Until then, an induction would be a waste.
    fn nearly_hold(&self, later: &Self) -> bool {
        later.0.iter().all(|(hull, entry)| {
            self.of_mode(entry).any(|own| {
                let mut sides = own.bounds.iter().zip(&hull.bounds);
                sides.all(|(own, &later)| {
                    own.widened(own.width() / 2.0 + 1e-6 * own.magnitude() + 1e-30).contains(later)
                })
            })
        })
    }

    fn hold(&self, hull: &Hull, entry: &Entry) -> bool {
        self.of_mode(entry).any(|own| own.covers(hull))
    }

    fn meet(&self, hull: &Hull, entry: &Entry) -> bool {
        self.of_mode(entry).any(|own| own.meets(hull))
    }

    fn are_dwarfed_by(&self, entry: &Entry) -> bool {
        let widest = |bounds: &[Interval]| {
            bounds.iter().fold(0.0, |most: f64, range| most.max(range.width() + 1e-9 * range.magnitude()))
        };
        self.of_mode(entry).any(|own| widest(&entry.bounds) > GREATEST_SWELLING * widest(&own.bounds) + 1e-30)
    }

    fn of_mode<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = &'a Hull> {
        self.0.iter().filter(|(_, known)| Arc::ptr_eq(&known.mode, &entry.mode)).map(|(hull, _)| hull)
    }
}

fn is_alike(a: &Entry, b: &Entry) -> bool {
    Arc::ptr_eq(&a.mode, &b.mode) && a.came_from.as_ref().map(Arc::as_ptr) == b.came_from.as_ref().map(Arc::as_ptr)
}

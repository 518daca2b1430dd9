//! The exact sets along a path, each with the one convex move that led to it.

use std::sync::Arc;

use super::Path;
use crate::exact::system::{Dynamics, Edges, Mode, System};
use crate::limits::{Fallible, Interrupt, Meter};
use crate::polyhedra::{Direction, Polyhedron};

#[derive(Clone)]
pub enum Move {
    /// With no edges, the start.
    Jump(Edges),
    /// A straight delay through the passage with this number, or none at all.
    Delay(Arc<Dynamics>, usize),
}

/// A move, and the states that it ends in.
#[derive(Clone)]
pub struct Segment {
    pub arrival: Move,
    pub mode: Mode,
    pub set: Polyhedron,
}

pub struct Unfolding {
    /// Each segment, after the one that it continues.
    segments: Vec<(Option<usize>, Segment)>,
    ends: Vec<usize>,
}

impl Unfolding {
    pub fn new(path: &Path, system: &System, meter: &mut Meter<'_>) -> Fallible<Self> {
        let mut unfolding = Self { segments: Vec::new(), ends: Vec::new() };
        let mut bytes = 0;
        for stage in 0..path.stages.len() {
            let before = std::mem::take(&mut unfolding.ends);
            let sets =
                before.iter().map(|&end| &unfolding.segments[end].1).map(|segment| (&segment.mode, &segment.set));
            for (source, entry) in path.entries(system, stage, sets, meter)? {
                let first = unfolding.segments.len();
                for piece in entry.dynamics.pieces(entry.set, Direction::Forward, meter)? {
                    let (parent, arrival) = match piece.source {
                        Some((earlier, passage)) => {
                            (Some(first + earlier), Move::Delay(Arc::clone(&entry.dynamics), passage))
                        }
                        None => (source.map(|position| before[position]), Move::Jump(entry.edges.clone())),
                    };
                    bytes += piece.set.bytes();
                    meter.admit(bytes / 8)?;
                    unfolding.segments.push((parent, Segment { arrival, mode: entry.mode.clone(), set: piece.set }));
                    if !piece.is_covered {
                        unfolding.add_end(meter)?;
                    }
                }
            }
        }
        Ok(unfolding)
    }

    /// Makes the last segment an end, unless another end holds it.
    fn add_end(&mut self, meter: &mut Meter<'_>) -> Result<(), Interrupt> {
        let last = self.segments.len() - 1;
        let (_, new) = &self.segments[last];
        for (_, known) in self.ends.iter().map(|&end| &self.segments[end]).filter(|(_, known)| known.mode == new.mode) {
            if new.set.is_within(&known.set.constraints(), meter)? {
                return Ok(());
            }
        }
        self.ends.push(last);
        Ok(())
    }

    pub fn into_ends(self) -> Vec<(Mode, Polyhedron)> {
        self.ends
            .iter()
            .map(|&end| &self.segments[end].1)
            .map(|segment| (segment.mode.clone(), segment.set.clone()))
            .collect()
    }

    /// The first end that has bad states, with those states.
    pub fn bad_end(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Option<(usize, Polyhedron)>> {
        for &end in &self.ends {
            let (_, segment) = &self.segments[end];
            if let Some(bad) = system.bad_part(&segment.mode, &segment.set, meter)? {
                return Ok(Some((end, bad)));
            }
        }
        Ok(None)
    }

    /// Segments from the start to the bad set, narrowed so that from every state of one the next can be reached.
    pub fn corridor(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Option<Vec<Segment>>> {
        let Some((mut current, mut set)) = self.bad_end(system, meter)? else { return Ok(None) };
        let mut corridor = Vec::new();
        loop {
            let (parent, segment) = &self.segments[current];
            let segment = Segment { arrival: segment.arrival.clone(), mode: segment.mode.clone(), set };
            let Some(parent) = *parent else {
                corridor.push(segment);
                corridor.reverse();
                return Ok(Some(corridor));
            };
            let Some(sources) = sources(system, &self.segments[parent].1, &segment, meter)? else { return Ok(None) };
            corridor.push(segment);
            (current, set) = (parent, sources);
        }
    }
}

/// A convex part of the earlier segment from which the later one can be reached.
fn sources(system: &System, earlier: &Segment, later: &Segment, meter: &mut Meter<'_>) -> Fallible<Option<Polyhedron>> {
    let candidates = match &later.arrival {
        Move::Jump(edges) => system.preimages((&earlier.mode, edges, &later.mode), &later.set, meter)?,
        Move::Delay(dynamics, passage) => {
            let waiting = dynamics.pass(&later.set, &dynamics.passages[*passage], Direction::Backward, meter)?;
            waiting.map(|(set, _)| set).into_iter().chain([later.set.clone()]).collect()
        }
    };
    let mut parts = candidates.iter().map(|candidate| earlier.set.intersection(&candidate.constraints(), meter));
    Ok(parts.find_map(Result::transpose).transpose()?)
}

//! The points through which a run is drawn, in one pass and in constant memory.

use super::Recording;
use super::recording::{Piece, Position};
use crate::simulator::numeric::Instant;

/// A curved stretch is drawn through this many points.
const POINTS_PER_STEP: usize = 6;

impl Recording {
    /// Calls `visit` with enough points to draw one variable against another, and with whether a jump led to each.
    /// They include those of an even grid with this many gaps.
    pub fn outline(&self, variables: [usize; 2], grid: usize, visit: &mut dyn FnMut([f64; 2], bool)) {
        // Each begins with the piece that holds now.
        let mut pieces: [&[Piece]; 2] = variables.map(|variable| &self.pieces[variable][..]);
        let mut ticks = (1..grid).map(|index| Instant::at(self.end.get() * (index as f64 / grid as f64))).peekable();
        let mut at = Position { jumps: 0, time: Instant::at(0.0) };
        let mut has_jumped = false;
        loop {
            for pieces in &mut pieces {
                while pieces.get(1).is_some_and(|next| next.from <= at) {
                    *pieces = &pieces[1..];
                }
            }
            let point = |time: Instant| [0, 1].map(|side| self.value_on(variables[side], &pieces[side][0], time));
            visit(point(at.time), std::mem::take(&mut has_jumped));
            let has_jump_left = at.jumps < self.jump_count();
            let stop = if has_jump_left { self.jump(at.jumps).0.time } else { self.end };
            if at.time < stop {
                while ticks.next_if(|&tick| tick <= at.time).is_some() {}
                let changes =
                    pieces.iter().filter_map(|pieces| pieces.get(1)).filter(|next| next.from.jumps == at.jumps);
                let to = changes.map(|next| next.from.time).chain(ticks.peek().copied()).fold(stop, Instant::min);
                if pieces.iter().any(|pieces| self.curve(&pieces[0]).len() > 2) {
                    let gap = to.since(at.time) / POINTS_PER_STEP as f64;
                    (1..POINTS_PER_STEP).for_each(|index| visit(point(at.time.after(gap * index as f64)), false));
                }
                at.time = to;
            } else if has_jump_left {
                has_jumped = self.is_written(at.jumps);
                at.jumps += 1;
            } else {
                return;
            }
        }
    }
}

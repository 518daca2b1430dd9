//! Measures how close a run comes to the bad states. It only guides the search: event location finds a violation.

use std::ops::ControlFlow;

use hybrid_core::expr::Formula;
use hybrid_core::model::LocationId;

use crate::simulator::Ending;
use crate::simulator::compile::Slot;
use crate::simulator::engine::{Moment, Observer};
use crate::simulator::flow::Tracks;
use crate::simulator::numeric::Estimate;
use crate::simulator::solve::margin;

/// Each stretch of time is probed this often. One that comes closer than those before is then probed in more
/// rounds, each around the best probe of the last.
const PROBES: usize = 8;
const ROUNDS: usize = 5;

pub struct DistanceMonitor<'a> {
    pub bad: &'a Formula,
    pub distance: f64,
}

impl Observer for DistanceMonitor<'_> {
    fn observe(&mut self, moment: Moment<'_>, tracks: &Tracks, locations: &[LocationId]) -> ControlFlow<Ending> {
        let measure =
            |delay| margin(self.bad, &|symbol| Estimate::rounded(tracks.value_in(Slot::of(symbol), delay)), locations);
        let Moment::Delay(end) = moment else {
            self.distance = self.distance.min(measure(0.0));
            return ControlFlow::Continue(());
        };
        let mut from = 0.0;
        let mut to = end - tracks.now.get();
        for _ in 0..ROUNDS {
            let spacing = (to - from) / PROBES as f64;
            let probes = (0..=PROBES).map(|index| from + index as f64 * spacing).map(|delay| (measure(delay), delay));
            let (least, at) =
                probes.fold((f64::INFINITY, from), |best, probe| if probe.0 < best.0 { probe } else { best });
            if least > self.distance {
                break;
            }
            (self.distance, from, to) = (least, from.max(at - spacing), to.min(at + spacing));
        }
        ControlFlow::Continue(())
    }
}

//! One random run for each of many seeds.

use std::ops::{ControlFlow, Range};

use hybrid_core::ModelError;
use hybrid_core::model::{LocationId, Network};
use rayon::prelude::*;

use super::Ending;
use super::deadline::Deadline;
use super::engine::{Event, Moment, Observer, Plan, execute};
use super::flow::Tracks;
use super::solve::Chooser;
use super::threads::in_pool;

/// The results in the order of the seeds, up to the last whose run began before the deadline.
pub fn map<T: Send>(
    seeds: Range<u64>,
    deadline: Deadline,
    run: impl Fn(Chooser) -> Result<T, ModelError> + Sync,
) -> Result<Vec<T>, ModelError> {
    let first = seeds.start;
    let in_time = seeds.take_while(|&seed| seed == first || !deadline.has_passed());
    in_pool(|| {
        let mut results: Vec<_> = in_time.par_bridge().map(|seed| (seed, run(Chooser::new(true, seed)))).collect();
        results.sort_unstable_by_key(|&(seed, _)| seed);
        results.into_iter().map(|(_, result)| result).collect()
    })
}

/// The end time, the number of jumps and the ending of a run that is not kept.
pub fn summarize(network: &Network, plan: &Plan, chooser: Chooser) -> Result<(f64, usize, Ending), ModelError> {
    let mut tally = Tally { network, time: 0.0, jumps: 0 };
    let ending = execute(network, plan, chooser, &mut tally)?.ending;
    Ok((tally.time, tally.jumps, ending))
}

struct Tally<'a> {
    network: &'a Network,
    time: f64,
    jumps: usize,
}

impl Observer for Tally<'_> {
    fn observe(&mut self, moment: Moment<'_>, tracks: &Tracks, _locations: &[LocationId]) -> ControlFlow<Ending> {
        if let Moment::Event(Event::AfterJump(edges)) = moment {
            self.jumps += usize::from(!self.network.is_bookkeeping(edges[0]));
        }
        self.time = tracks.now.get();
        ControlFlow::Continue(())
    }
}

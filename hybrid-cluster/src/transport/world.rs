//! The ranks of an MPI job.
//!
//! No call blocks inside MPI. Each wait polls, so that it can sleep, and can notice that the rank it waits for has left.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use mpi::datatype::PartitionMut;
use mpi::environment::{Threading, Universe};
use mpi::request::{Request, Scope, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, MatchedReceiveVec, Source};
use mpi::{Count, Rank, Tag};

use super::Transport;

const MESSAGE: Tag = 0;
/// The last message of a rank. It holds the number of gatherings in which the rank took part.
const EXIT: Tag = 1;
/// A gathering first exchanges this many bytes of each message, its length included. Short ones need no more.
const HEAD: usize = 256;
/// A wait keeps the processor for this long. Then it sleeps for an eighth of its age, up to the longest sleep.
const EAGER_WAIT: Duration = Duration::from_micros(500);
const LONGEST_SLEEP: Duration = Duration::from_millis(1);

pub struct World {
    rank: usize,
    size: usize,
    /// Held for each call of MPI.
    state: Mutex<State>,
}

struct State {
    /// MPI is finalised when this is dropped.
    universe: Option<Universe>,
    inbox: VecDeque<(usize, Vec<u8>)>,
    gatherings: u64,
    /// The ranks that have left, and after how many gatherings.
    departed: Vec<(usize, u64)>,
}

impl World {
    pub fn enter() -> Option<Self> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)?;
        if threading < Threading::Serialized {
            give_up("this MPI library cannot be called from several threads");
        }
        let rank = universe.world().rank() as usize;
        let size = universe.world().size() as usize;
        let state = State { universe: Some(universe), inbox: VecDeque::new(), gatherings: 0, departed: Vec::new() };
        Some(Self { rank, size, state: Mutex::new(state) })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn world(&self) -> SimpleCommunicator {
        self.universe.as_ref().expect("a cluster cannot be used after `Job::finish`").world()
    }

    /// Takes in all that has arrived, so that two ranks which send to each other do not wait for each other.
    fn collect(&mut self) {
        while let Some(arrival) = self.world().any_process().immediate_matched_probe() {
            let (message, status) = arrival.matched_receive_vec::<u8>();
            let from = status.source_rank() as usize;
            match message.first_chunk() {
                Some(&count) if status.tag() == EXIT => self.departed.push((from, u64::from_le_bytes(count))),
                _ => self.inbox.push_back((from, message)),
            }
        }
    }

    fn complete<'a, D: ?Sized, S: Scope<'a>>(&mut self, mut request: Request<'a, D, S>) {
        let start = Instant::now();
        while let Err(pending) = request.test() {
            request = pending;
            self.collect();
            if let Some((rank, _)) = self.departed.iter().find(|&&(_, gatherings)| gatherings < self.gatherings) {
                give_up(&format!("rank {rank} has finished while the others still need it"));
            }
            pause(start);
        }
    }

    fn gather_unequal(&mut self, own: &[u8], lengths: &[usize]) -> Vec<Vec<u8>> {
        let total: usize = lengths.iter().sum();
        if Count::try_from(total).is_err() {
            give_up(&format!("the ranks exchange {total} bytes at once, which is more than MPI can count"));
        }
        let counts: Vec<_> = lengths.iter().map(|&length| length as Count).collect();
        let starts: Vec<_> = counts.iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count))).collect();
        let mut all = vec![0_u8; total];
        if total > 0 {
            let world = self.world();
            let mut parts = PartitionMut::new(&mut all[..], &counts[..], &starts[..]);
            scope(|scope| self.complete(world.immediate_all_gather_varcount_into(scope, own, &mut parts)));
        }
        starts.iter().zip(lengths).map(|(&start, &length)| all[start as usize..][..length].to_vec()).collect()
    }

    fn send(&mut self, to: usize, message: &[u8], tag: Tag) {
        let world = self.world();
        scope(|scope| self.complete(world.process_at_rank(to as Rank).immediate_send_with_tag(scope, message, tag)));
    }
}

impl Transport for World {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn send(&self, to: usize, message: &[u8]) {
        self.lock().send(to, message, MESSAGE);
    }

    fn receive(&self) -> (usize, Vec<u8>) {
        let start = Instant::now();
        loop {
            let mut state = self.lock();
            state.collect();
            if let Some(message) = state.inbox.pop_front() {
                return message;
            }
            if self.size > 1 && state.departed.len() + 1 == self.size {
                give_up(&format!("rank {} waits for a message, but all other ranks have finished", self.rank));
            }
            drop(state);
            pause(start);
        }
    }

    fn try_receive(&self) -> Option<(usize, Vec<u8>)> {
        let mut state = self.lock();
        // A probe that finds nothing may itself bring a message in.
        state.collect();
        state.collect();
        state.inbox.pop_front()
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        let mut state = self.lock();
        let world = state.world();
        state.gatherings += 1;
        // Even the tail of an empty message so has an address. That of an empty vector means `MPI_IN_PLACE`.
        let mut framed = [&message.len().to_le_bytes(), message].concat();
        framed.resize(framed.len().max(HEAD), 0);
        let (head, tail) = framed.split_at(HEAD);
        let mut heads = vec![0_u8; HEAD * self.size];
        scope(|scope| state.complete(world.immediate_all_gather_into(scope, head, &mut heads[..])));
        let heads: Vec<_> = heads.chunks(HEAD).filter_map(<[u8]>::split_first_chunk).collect();
        let lengths: Vec<_> = heads.iter().map(|(length, _)| usize::from_le_bytes(**length)).collect();
        let tail_lengths = heads.iter().zip(&lengths).map(|((_, start), length)| length.saturating_sub(start.len()));
        let tails = state.gather_unequal(tail, &tail_lengths.collect::<Vec<_>>());
        let parts = heads.iter().zip(lengths).zip(tails);
        parts.map(|(((_, start), length), tail)| [&start[..length - tail.len()], &tail].concat()).collect()
    }

    fn abort(&self, status: i32) -> ! {
        // Another thread may be inside MPI. A rank that exits without finalising ends the job too.
        match self.state.try_lock() {
            Ok(state) if state.universe.is_some() => state.world().abort(status),
            _ => std::process::exit(status),
        }
    }

    fn leave(&self) {
        let mut state = self.lock();
        let exit = state.gatherings.to_le_bytes();
        (0..self.size).filter(|&rank| rank != self.rank).for_each(|rank| state.send(rank, &exit, EXIT));
        let start = Instant::now();
        while state.departed.len() + 1 < self.size {
            state.collect();
            pause(start);
        }
        state.universe = None;
    }

    fn has_left(&self) -> bool {
        self.lock().universe.is_none()
    }
}

fn pause(start: Instant) {
    match start.elapsed() {
        waited if waited < EAGER_WAIT => std::thread::yield_now(),
        waited => std::thread::sleep((waited / 8).min(LONGEST_SLEEP)),
    }
}

fn give_up(reason: &str) -> ! {
    eprintln!("error: {reason}");
    SimpleCommunicator::world().abort(1)
}

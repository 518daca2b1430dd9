//! What each member has computed, as one stream of records for each.
//!
//! All members pass through the same numbered rounds. Within one, each writes and reads in the order of time and then
//! of the blocks. So the member that is furthest behind never waits, and nobody waits for ever. That holds only while
//! all follow the same run, which a Rust function with a memory can break. So each record has a digest of the state.

use std::collections::VecDeque;
use std::ops::Range;

use hybrid_core::ModelError;

use super::link::Link;
use crate::simulator::numeric::{Instant, Words};

/// A record begins with its round, the digest, its topic and the count of the numbers that follow.
const HEADER: usize = 4;
/// The members meet after at most this many rounds, so that none gets far ahead or misses that another has left.
const ROUNDS_APART: u32 = 256;

#[derive(Clone, Copy)]
pub enum Topic {
    /// The member has left the run. It gives its effort.
    Exit,
    /// The member writes no more in this round. It gives the instant before which its work is complete.
    Halt,
    /// The digest is new. It shows a member that has strayed even to one that it waits for.
    Change,
    /// A step of the block at this position.
    Step(usize),
    /// Coefficients for the partners in a joint step of the block at this position.
    Terms(usize),
    Expansion(usize),
}

impl Topic {
    fn code(self) -> f64 {
        let code = match self {
            Self::Exit => 0,
            Self::Halt => 1,
            Self::Change => 2,
            Self::Step(position) => 3 + 3 * position,
            Self::Terms(position) => 4 + 3 * position,
            Self::Expansion(atom) => 5 + 3 * atom,
        };
        code as f64
    }
}

/// Members that follow the same run have the same rounds.
#[derive(Clone, Copy, Default, PartialEq)]
struct Round {
    number: f64,
    digest: f64,
}

#[derive(Default)]
struct Stream {
    numbers: Vec<f64>,
    /// Where the next record to be read begins.
    cursor: usize,
    /// Those that no meeting has used yet, each with its round.
    halts: VecDeque<(Round, Instant)>,
    final_effort: Option<f64>,
}

impl Stream {
    /// The round, the topic and the content of the record that begins here.
    fn record_at(&self, start: usize) -> Option<(Round, f64, Range<usize>)> {
        let &[number, digest, topic, count] = self.numbers[start..].first_chunk::<HEADER>()?;
        Some((Round { number, digest }, topic, start + HEADER..start + HEADER + count as usize))
    }

    fn append(&mut self, numbers: &[f64]) {
        let mut start = self.numbers.len();
        self.numbers.extend_from_slice(numbers);
        while let Some((round, topic, content)) = self.record_at(start) {
            start = content.end;
            if topic == Topic::Halt.code() {
                self.halts.push_back((round, Words(&self.numbers[content]).instant()));
            } else if topic == Topic::Exit.code() {
                self.final_effort = Some(self.numbers[content.start]);
            }
        }
    }

    fn forget_before(&mut self, round: Round) {
        while let Some((_, _, content)) = self.record_at(self.cursor).filter(|record| record.0.number < round.number) {
            self.cursor = content.end;
        }
        self.numbers.drain(..std::mem::take(&mut self.cursor));
    }
}

pub struct Mailbox {
    /// How many curves this member has computed: one for each variable in each step.
    pub effort: f64,
    link: Link,
    member: usize,
    streams: Vec<Stream>,
    outbox: Vec<f64>,
    round: Round,
    /// Of the state from which the next round begins.
    next_digest: f64,
    rounds_apart: u32,
    /// The first member that did not send what it should have.
    failed_member: Option<usize>,
    /// Whether a record has come from another run than this member's.
    has_diverged: bool,
}

impl Mailbox {
    pub fn new(link: Link) -> Self {
        let (member, count) = link.place();
        let streams = (0..count).map(|_| Stream::default()).collect();
        Self {
            effort: 0.0,
            link,
            member,
            streams,
            outbox: Vec::new(),
            round: Round::default(),
            next_digest: 0.0,
            rounds_apart: 0,
            failed_member: None,
            has_diverged: false,
        }
    }

    /// This member's number, and how many members there are.
    pub fn place(&self) -> (usize, usize) {
        (self.member, self.streams.len())
    }

    pub fn set_digest(&mut self, digest: u32) {
        self.next_digest = digest.into();
    }

    pub fn begin_round(&mut self) {
        self.rounds_apart += 1;
        if self.rounds_apart > ROUNDS_APART {
            self.meet(Instant::NEVER);
        }
        let has_changed = self.next_digest != self.round.digest;
        self.round = Round { number: self.round.number + 1.0, digest: self.next_digest };
        self.streams.iter_mut().for_each(|stream| stream.forget_before(self.round));
        if has_changed {
            self.publish(Topic::Change, |_| ());
        }
    }

    /// Writes a record that only this member reads.
    pub fn keep(&mut self, topic: Topic, write: impl FnOnce(&mut Vec<f64>)) {
        let numbers = &mut self.streams[self.member].numbers;
        numbers.extend([self.round.number, self.round.digest, topic.code(), 0.0]);
        let start = numbers.len();
        write(numbers);
        numbers[start - 1] = (numbers.len() - start) as f64;
    }

    /// Writes a record for all. It leaves with the next [`flush`](Self::flush), which precedes every wait.
    pub fn publish(&mut self, topic: Topic, write: impl FnOnce(&mut Vec<f64>)) {
        let start = self.written();
        self.keep(topic, write);
        self.outbox.extend_from_slice(&self.streams[self.member].numbers[start..]);
    }

    /// How many numbers this member has written in this round.
    pub fn written(&self) -> usize {
        self.streams[self.member].numbers.len()
    }

    pub fn flush(&mut self) {
        if !self.outbox.is_empty() {
            self.link.send_to_others(&self.outbox);
            self.outbox.clear();
        }
    }

    /// Skips to the member's next record on the topic, and waits for it unless the member has left this round.
    pub fn read(&mut self, from: usize, topic: Topic) -> Option<Words<'_>> {
        while self.failed_member.is_none() {
            let stream = &mut self.streams[from];
            match stream.record_at(stream.cursor) {
                None if from == self.member || stream.final_effort.is_some() => break,
                None => self.wait(),
                Some((round, ..)) if round.number > self.round.number => break,
                Some((round, ..)) if round.number == self.round.number && round != self.round => {
                    self.has_diverged = true;
                    self.mark_failed(from);
                }
                Some((round, code, _)) if (round, code) == (self.round, Topic::Halt.code()) => break,
                Some((round, code, content)) => {
                    stream.cursor = content.end;
                    if (round, code) == (self.round, topic.code()) {
                        return Some(Words(&self.streams[from].numbers[content]));
                    }
                }
            }
        }
        None
    }

    fn wait(&mut self) {
        self.flush();
        let (from, numbers) = self.link.receive();
        self.streams[from].append(&numbers);
    }

    /// The earliest instant at which another member is known to have halted in this round.
    pub fn first_halt(&mut self) -> Instant {
        while let Some((from, numbers)) = self.link.try_receive() {
            self.streams[from].append(&numbers);
        }
        let halts = self.streams.iter().filter_map(|stream| stream.halts.front());
        halts.fold(Instant::NEVER, |first, &(_, halt)| first.min(halt))
    }

    /// Halts, waits until all have, and gives the earliest of their instants. The round can then be read again.
    pub fn meet(&mut self, halt: Instant) -> Instant {
        self.publish(Topic::Halt, |out| halt.write(out));
        self.flush();
        let mut first = halt;
        let own = self.member;
        for member in (0..self.streams.len()).filter(|&member| member != own) {
            let is_awaited = |stream: &Stream| stream.halts.is_empty() && stream.final_effort.is_none();
            while self.failed_member.is_none() && is_awaited(&self.streams[member]) {
                self.wait();
            }
            match self.streams[member].halts.pop_front() {
                Some((round, halt)) if round == self.round => first = first.min(halt),
                other => {
                    self.has_diverged |= other.is_some();
                    self.mark_failed(member);
                }
            }
        }
        self.streams.iter_mut().for_each(|stream| stream.cursor = 0);
        self.rounds_apart = 0;
        first
    }

    /// From now on nothing is read or waited for, and [`check`](Self::check) fails.
    pub fn mark_failed(&mut self, member: usize) {
        self.failed_member.get_or_insert(member);
    }

    pub fn check(&self) -> Result<(), ModelError> {
        let Some(member) = self.failed_member else { return Ok(()) };
        let what = if self.has_diverged || self.streams[member].final_effort.is_none() {
            "follows another run: inputs and Rust functions must give the same result for the same arguments"
        } else {
            "has left the split run before its end"
        };
        Err(ModelError::new(format!("{} {what}", self.link.name_of(member))))
    }

    /// Leaves, and waits until all have, so that no message is left over. Gives the effort of each.
    pub fn close(mut self) -> Vec<f64> {
        self.leave();
        while self.streams.iter().any(|stream| stream.final_effort.is_none()) {
            self.streams.iter_mut().for_each(|stream| stream.numbers.clear());
            self.wait();
        }
        self.streams.iter().filter_map(|stream| stream.final_effort).collect()
    }

    fn leave(&mut self) {
        let effort = self.effort;
        if self.streams[self.member].final_effort.replace(effort).is_none() {
            self.publish(Topic::Exit, |out| out.push(effort));
            self.flush();
        }
    }
}

/// A member that panics, or never starts, must not be waited for.
impl Drop for Mailbox {
    fn drop(&mut self) {
        self.leave();
    }
}

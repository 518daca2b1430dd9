//! What carries messages between the members of a run.

use std::num::NonZero;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// A thread with a core of its own polls for this long before it sleeps, since waking takes as long as many steps.
const EAGER_WAIT: Duration = Duration::from_micros(200);

static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));

/// The processes among which a run can be split. `Cluster` implements it, and nothing else should.
#[doc(hidden)]
pub trait Ranks: Send + Sync {
    fn rank(&self) -> usize;
    fn size(&self) -> usize;
    /// Why the ranks that were started cannot reach each other, if so.
    fn launch_fault(&self) -> Option<String>;
    /// Messages from one rank to another arrive in order.
    fn send(&self, to: usize, message: &[u8]);
    fn receive(&self) -> (usize, Vec<u8>);
    fn try_receive(&self) -> Option<(usize, Vec<u8>)>;
    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>>;
}

/// Who sent it, and its numbers.
type Message = (usize, Vec<f64>);

pub enum Link {
    Thread { member: usize, all: Arc<[Sender<Message>]>, inbox: Receiver<Message> },
    Rank(Arc<dyn Ranks>),
}

impl Link {
    pub fn between_threads(count: usize) -> impl Iterator<Item = Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) = (0..count).map(|_| channel()).unzip();
        let all: Arc<[_]> = senders.into();
        inboxes.into_iter().enumerate().map(move |(member, inbox)| Self::Thread { member, all: all.clone(), inbox })
    }

    /// This member's number, and how many members there are.
    pub fn place(&self) -> (usize, usize) {
        match self {
            Self::Thread { member, all, .. } => (*member, all.len()),
            Self::Rank(ranks) => (ranks.rank(), ranks.size()),
        }
    }

    pub fn name_of(&self, member: usize) -> String {
        format!("{} {member}", if matches!(self, Self::Rank(_)) { "rank" } else { "thread" })
    }

    pub fn send_to_others(&self, numbers: &[f64]) {
        let (own, count) = self.place();
        let others = (0..count).filter(|&member| member != own);
        match self {
            // A thread that has gone has said so before.
            Self::Thread { all, .. } => others.for_each(|member| _ = all[member].send((own, numbers.to_vec()))),
            Self::Rank(ranks) => {
                let words: Vec<_> = numbers.iter().map(|number| number.to_le_bytes()).collect();
                others.for_each(|rank| ranks.send(rank, words.as_flattened()));
            }
        }
    }

    pub fn try_receive(&self) -> Option<Message> {
        match self {
            Self::Thread { inbox, .. } => inbox.try_recv().ok(),
            Self::Rank(ranks) => ranks.try_receive().map(decode),
        }
    }

    pub fn receive(&self) -> Message {
        match self {
            Self::Thread { all, inbox, .. } => {
                let start = Instant::now();
                while all.len() <= *CORES && start.elapsed() < EAGER_WAIT {
                    match inbox.try_recv() {
                        Ok(message) => return message,
                        Err(_) => std::hint::spin_loop(),
                    }
                }
                inbox.recv().expect("the link itself holds a sender")
            }
            Self::Rank(ranks) => decode(ranks.receive()),
        }
    }
}

fn decode((from, bytes): (usize, Vec<u8>)) -> Message {
    (from, bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect())
}

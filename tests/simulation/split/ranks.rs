//! The protocol between ranks, with threads in their place. `.ci/platoon.py` uses real ones.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Barrier, Mutex};

use hybrid::cluster::Cluster;
use hybrid_verify::simulator::Ranks;

use super::*;

struct Shared {
    senders: Vec<Sender<(usize, Vec<u8>)>>,
    gathered: Mutex<Vec<Vec<u8>>>,
    barrier: Barrier,
}

struct Rank {
    rank: usize,
    inbox: Mutex<Receiver<(usize, Vec<u8>)>>,
    shared: Arc<Shared>,
}

impl Ranks for Rank {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.shared.senders.len()
    }

    fn launch_fault(&self) -> Option<String> {
        None
    }

    fn send(&self, to: usize, message: &[u8]) {
        self.shared.senders[to].send((self.rank, message.to_vec())).unwrap();
    }

    fn receive(&self) -> (usize, Vec<u8>) {
        self.inbox.lock().unwrap().recv().unwrap()
    }

    fn try_receive(&self) -> Option<(usize, Vec<u8>)> {
        self.inbox.lock().unwrap().try_recv().ok()
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        self.shared.gathered.lock().unwrap()[self.rank] = message.to_vec();
        self.shared.barrier.wait();
        let all = self.shared.gathered.lock().unwrap().clone();
        self.shared.barrier.wait();
        all
    }
}

/// Runs the program on three ranks, of which the first two share the circle.
fn on_ranks<T: Send>(program: impl Fn(usize, Split) -> T + Sync) -> Vec<T> {
    let (senders, inboxes): (Vec<_>, Vec<_>) = (0..3).map(|_| channel()).unzip();
    let shared = Arc::new(Shared { senders, gathered: Mutex::new(vec![Vec::new(); 3]), barrier: Barrier::new(3) });
    std::thread::scope(|scope| {
        let start = |(rank, inbox)| {
            let split = Split::ranks(Rank { rank, inbox: Mutex::new(inbox), shared: shared.clone() });
            let program = &program;
            scope.spawn(move || program(rank, split.group(["a"]).group(["b"])))
        };
        let threads: Vec<_> = inboxes.into_iter().enumerate().map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

#[test]
fn every_rank_gets_each_of_several_runs() {
    let runs = on_ranks(|_, split| [1, 2].map(|gain| run_split(Circle::default().gain(gain), 5.0, split.clone())));
    for [slow, fast] in runs {
        assert_close(slow.end().x, 5_f64.cos());
        assert_close(fast.end().x, 10_f64.cos());
    }
    assert_close(run_split(Circle::default(), 5.0, Split::ranks(Cluster::current())).end().x, 5_f64.cos());
}

#[test]
fn ranks_that_mean_different_runs_all_fail() {
    for (gain, horizon) in [(2, 5.0), (1, 6.0)] {
        let errors = on_ranks(|rank, split| {
            let (gain, horizon) = if rank == 2 { (gain, horizon) } else { (1, 5.0) };
            simulate(&Circle::default().gain(gain)).until(horizon).split(split).run().unwrap_err()
        });
        assert!(errors.iter().all(|it| it.message().starts_with("rank 2 has another model or other")), "{errors:?}");
    }
}

#[test]
fn an_error_on_one_rank_reaches_the_others() {
    let errors = on_ranks(|rank, split| {
        let interval = if rank == 1 { -1.0 } else { 1.0 };
        simulate(&Circle::default()).until(5.0).split(split).stream(interval, |_| ()).unwrap_err().to_string()
    });
    assert!(errors[1].starts_with("the interval between samples is -1.0"), "{errors:?}");
    assert_eq!([&errors[0], &errors[2]], [&format!("rank 1 cannot start the split run: {}", errors[1]); 2]);
}

#[test]
fn a_rank_that_leaves_early_ends_the_run_and_leaves_no_message_behind() {
    let results = on_ranks(|rank, split| {
        let endless = simulate(&Circle::default()).until(1e12).step_limit(u64::MAX).split(split.clone());
        let first = endless.memory_limit(if rank == 1 { 10_000 } else { usize::MAX }).run();
        assert_close(run_split(Circle::default(), 1.0, split).end().x, 1_f64.cos());
        first.map(|run| run.ending().clone()).map_err(|error| error.to_string())
    });
    assert_eq!(results[1], Ok(Ending::MemoryLimit));
    for result in [&results[0], &results[2]] {
        assert!(result.as_ref().is_err_and(|it| it.ends_with("has left the split run before its end")), "{result:?}");
    }
}

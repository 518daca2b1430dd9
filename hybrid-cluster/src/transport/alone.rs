//! A cluster of one process.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Transport;

pub struct Alone {
    inbox: Mutex<VecDeque<Vec<u8>>>,
    arrival: Condvar,
}

pub static ALONE: Alone = Alone { inbox: Mutex::new(VecDeque::new()), arrival: Condvar::new() };

impl Alone {
    fn inbox(&self) -> MutexGuard<'_, VecDeque<Vec<u8>>> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Transport for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        1
    }

    fn send(&self, _to: usize, message: &[u8]) {
        self.inbox().push_back(message.to_vec());
        self.arrival.notify_one();
    }

    fn receive(&self) -> (usize, Vec<u8>) {
        let inbox = self.arrival.wait_while(self.inbox(), |inbox| inbox.is_empty());
        (0, inbox.unwrap_or_else(PoisonError::into_inner).pop_front().unwrap_or_default())
    }

    fn try_receive(&self) -> Option<(usize, Vec<u8>)> {
        self.inbox().pop_front().map(|message| (0, message))
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        vec![message.to_vec()]
    }

    fn abort(&self, status: i32) -> ! {
        std::process::exit(status)
    }

    fn leave(&self) {}

    fn has_left(&self) -> bool {
        false
    }
}

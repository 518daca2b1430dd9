//! How many sets a search takes on in one step.

/// Enough work to be worth sharing between threads.
const TARGET_WORK: u64 = 1 << 21;
const LARGEST: usize = 256;

/// Sizes batches by counted work alone, so that they are the same for any number of threads.
#[derive(Default)]
pub struct Batching {
    last_size: usize,
    work_per_set: u64,
}

impl Batching {
    pub fn size(&self, allowance: u64) -> usize {
        let affordable = allowance / self.work_per_set.max(1);
        let wanted = (TARGET_WORK / self.work_per_set.max(1)).max(4);
        (wanted.min(affordable) as usize).min(2 * self.last_size).clamp(1, LARGEST)
    }

    pub fn record(&mut self, size: usize, work: u64) {
        *self = Self { last_size: size, work_per_set: work / size.max(1) as u64 };
    }
}

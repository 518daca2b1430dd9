//! How many points a rank works on at once.

use std::num::NonZero;
use std::path::Path;
use std::{fs, thread};

use hybrid_cluster::Cluster;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Result, SweepError};
use crate::study::{Study, Task};

/// The stack of a main thread, so that a point can do what a single check can.
const STACK_BYTES: usize = 8 << 20;

pub fn pool(study: &Study<'_>, cluster: Cluster) -> Result<ThreadPool> {
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let count = match study.limits.threads {
        // The launcher has put a rank on each core.
        0 if cluster.size() > 1 => 1,
        // A streamed run holds next to nothing.
        0 if study.task == Task::Simulate => cores(),
        // To divide the memory limit instead would make the table depend on the number of threads.
        0 => memory().map_or(usize::MAX, |bytes| bytes / study.limits.memory_limit.max(1)).clamp(1, cores()),
        count => count,
    };
    let count = usize::try_from(study.space.len).map_or(count, |points| count.min(points));
    let builder = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES);
    let builder = builder.thread_name(|number| format!("sweep {number}"));
    builder.build().map_err(|error| SweepError::cannot(format_args!("start {count} threads"), error))
}

/// The bytes that this process may take, as far as Linux tells: what is free, and the limits of its control groups.
fn memory() -> Option<usize> {
    let field = |file: &str, key: &str| {
        Some(fs::read_to_string(file).ok()?.lines().find_map(|line| line.strip_prefix(key))?.trim().to_owned())
    };
    let free =
        field("/proc/meminfo", "MemAvailable:")?.strip_suffix(" kB")?.parse::<usize>().ok()?.checked_mul(1024)?;
    let group = field("/proc/self/cgroup", "0::/").unwrap_or_default();
    let files = Path::new(&group).ancestors().map(|group| Path::new("/sys/fs/cgroup").join(group).join("memory.max"));
    Some(files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).fold(free, usize::min))
}

//! The ranks of a job that `mpirun` or `srun` started. No other crate touches MPI.
//!
//! `launch` reads what the launcher says, `job` joins and leaves, and `cluster` is what callers use. It sends through
//! a `transport`: MPI, or a queue for a process that is alone. `ranks` lends it to the simulator.

mod cluster;
mod job;
mod launch;
mod ranks;
mod transport;

pub use cluster::Cluster;
pub use job::Job;
pub use launch::NotJoined;

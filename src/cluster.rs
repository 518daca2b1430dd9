//! Running one program on the ranks of an MPI job. Without the feature `mpi` there is one rank.

pub use hybrid_cluster::{Cluster, Job, NotJoined};

//! What a launcher tells a process through its environment.

use std::fmt;

/// The number of ranks as Open MPI, MPICH and a step of Slurm give it. A batch script itself has none of these.
const SIZES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

/// How many ranks were started together with this process, itself included.
pub fn launched_ranks() -> usize {
    ranks_in(|name| std::env::var(name).ok())
}

fn ranks_in(environment: impl Fn(&str) -> Option<String>) -> usize {
    SIZES.into_iter().find_map(|name| environment(name)?.trim().parse().ok()).unwrap_or(1)
}

/// The program was started on several ranks that cannot reach each other, so each would do all the work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotJoined {
    pub(crate) launched: usize,
    pub(crate) has_tried: bool,
}

impl fmt::Display for NotJoined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.has_tried {
            _ if !cfg!(feature = "mpi") => "it was built without MPI: build it with `--features mpi`",
            false => {
                "it has not joined them: begin `main` with `let job = Job::join();` and end it with `job.finish()`"
            }
            true => "MPI does not connect them: the job is over, or the launcher belongs to another MPI library",
        };
        write!(f, "this program was started on {} ranks, but {cause}", self.launched)
    }
}

impl std::error::Error for NotJoined {}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(variables: &[(&str, &str)]) -> usize {
        ranks_in(|name| variables.iter().find(|entry| entry.0 == name).map(|entry| entry.1.to_owned()))
    }

    #[test]
    fn mpirun_inside_a_slurm_step_decides_the_size() {
        assert_eq!(ranks(&[("SLURM_STEP_NUM_TASKS", "2"), ("OMPI_COMM_WORLD_SIZE", "64")]), 64);
        assert_eq!(ranks(&[("SLURM_STEP_NUM_TASKS", "2")]), 2);
    }

    #[test]
    fn a_plain_program_in_a_batch_script_is_alone() {
        assert_eq!(ranks(&[("SLURM_NTASKS", "8")]), 1);
        assert_eq!(ranks(&[("PMI_SIZE", "many")]), 1);
    }
}

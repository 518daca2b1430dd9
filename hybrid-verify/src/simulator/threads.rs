//! The threads on which many runs are made at once.

use hybrid_core::ModelError;
use rayon::ThreadPoolBuilder;

/// Does parallel work in the caller's pool, or else in a new one. In rayon's global pool a long batch would keep all
/// other work of the process waiting, such as that of a test which runs beside it.
pub fn in_pool<T: Send>(work: impl FnOnce() -> Result<T, ModelError> + Send) -> Result<T, ModelError> {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    let pool = ThreadPoolBuilder::new().thread_name(|number| format!("simulation {number}")).build();
    pool.map_err(|error| ModelError::new(format!("cannot start the threads for the runs: {error}")))?.install(work)
}

//! The limits that the environment sets.

use crate::*;

fn with(name: &str, value: &str) -> Finished {
    finish(command(&["check", WATER, WATER_SAFE]).env(name, value))
}

#[test]
fn the_threads_have_the_cap_of_the_flag() {
    assert_eq!(with("HYBRID_THREADS", "3").status, 0);
    let refused = with("HYBRID_THREADS", "1025");
    assert!(refused.status == 2 && refused.stderr.contains("HYBRID_THREADS must be a whole number up to 1024"));
}

#[test]
fn the_memory_limit_has_the_units_of_the_flag() {
    assert_eq!(["1", "1.5G", "0", "1x"].map(|size| with("HYBRID_MEMORY_LIMIT", size).status), [0, 0, 3, 2]);
    assert!(with("HYBRID_MEMORY_LIMIT", "1k").stdout.contains("memory limit of 1 KiB"));
}

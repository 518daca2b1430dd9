//! Time limits, numbers that are too large, and the threads of a batch.

use std::time::Duration;

use hybrid::simulation::Split;

use crate::*;

automaton! {
    automaton Ticker { clock x = 0; initial loc only { inv x <= 2; edge when x >= 1 do x := 0 goto only; } }
    automaton Idle { initial loc only {} }
}

#[test]
fn a_timeout_ends_whatever_would_not_end() {
    let limit = Duration::from_millis(20);
    let endless = simulate(&Ticker::default()).until(1e15).step_limit(u64::MAX).timeout(limit);
    assert_eq!(*endless.run().unwrap().ending(), Ending::Timeout);
    assert_eq!(*endless.clone().split(Split::threads(2)).run().unwrap().ending(), Ending::Timeout);
    let batch = endless.batch(0..u64::MAX).unwrap();
    assert!(!batch.is_empty() && batch.iter().all(|run| *run.ending() == Ending::Timeout));
    let search = endless.falsify(&predicate!(x <= 3), usize::MAX).unwrap();
    assert!(search.violation().is_none() && search.to_string().contains("time limit"), "{search}");

    // All these rows lie in one step.
    let mut times = Vec::new();
    let ending = simulate(&Idle::default()).until(1.0).timeout(limit).stream(1e-12, |state| times.push(state.time));
    assert!(ending == Ok(Ending::Timeout) && times.is_sorted());
}

#[test]
fn a_constant_beyond_floating_point_is_an_overflow() {
    automaton! {
        automaton Guard { clock x = 0; initial loc a { edge when x >= 1e309 goto a; } }
        automaton Rate { cont x = 0; initial loc a { flow der(x) == 1e200 * 1e200 * x; } }
        automaton Start { cont x = -1e309; initial loc a { flow der(x) == 1; } }
    }
    for model in [Guard::default().model(), Rate::default().model(), Start::default().model()] {
        let error = simulate(&model.unwrap()).until(1.0).run().unwrap_err();
        assert!(error.message().contains("overflows") && error.origin().is_some(), "{error}");
    }
    let stopped = simulate(&Ticker::default()).until(1.0).stop_when(&predicate!(x >= 1e309));
    assert!(stopped.run().unwrap_err().message().contains("overflows"));
}

#[test]
fn a_batch_has_threads_of_its_own() {
    let thread = |_| std::thread::current().name().map(String::from);
    let names = simulate(&Ticker::default()).until(1.0).batch_map(0..8, thread).unwrap();
    assert!(names.into_iter().all(|name| name.is_some_and(|name| name.starts_with("simulation"))));
}

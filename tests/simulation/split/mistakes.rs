//! Bad splits, and runs that one thread leaves.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering};

use super::*;

#[test]
fn a_bad_split_is_an_error_that_says_why() {
    let cases = [
        (Split::threads(0), "the split has 0 threads, and must have 1 to 256"),
        (Split::threads(257), "the split has 257 threads, and must have 1 to 256"),
        (apart(["a", "c"]), "the split names `c`, which is no component or variable of `Circle`: it has `a`, `b`"),
        (apart(["c"]), "the split names `c`, which is no component or variable of `Circle`: it has `a`, `b`"),
        (apart(["a", "b", "a"]), "`a` is in groups 1 and 3 of the split"),
        (apart(["a"]).group([""; 0]), "group 2 of the split is empty"),
    ];
    for (split, message) in cases {
        assert_eq!(simulate(&Circle::default()).until(1.0).split(split).run().unwrap_err().message(), message);
    }
}

#[test]
fn the_other_threads_end_when_the_caller_does() {
    for split in [apart(["a", "b"]), Split::threads(3).group(["time"]).group(["a", "b"])] {
        let endless = simulate(&Circle::default()).until(1e12).step_limit(u64::MAX).split(split);
        assert_eq!(*endless.clone().memory_limit(10_000).run().unwrap().ending(), Ending::MemoryLimit);
        let stream = || endless.stream(1.0, |state| assert!(state.x > 0.0, "this panic is expected"));
        assert!(catch_unwind(AssertUnwindSafe(stream)).is_err());
    }
}

#[test]
fn a_panic_on_another_thread_reaches_the_caller() {
    fn brittle(speed: f64) -> f64 {
        assert!(speed > 0.5, "this panic is expected");
        speed
    }
    charon_agent! {
        extern fn brittle(real speed) -> real;
        mode Coasting { write analog real v, w; diff { d(v) == -brittle(v); d(w) == -w } }
        agent Cart { write analog real v = 1, w = 1; mode top = Coasting; }
    }
    let cart = simulate(&Cart::default()).split(apart(["w", "v"]));
    assert_close(cart.clone().until(0.3).run().unwrap().end().v, (-0.3_f64).exp());
    assert!(catch_unwind(AssertUnwindSafe(|| cart.until(3.0).run())).is_err());
}

#[test]
fn a_function_with_a_memory_is_an_error_and_not_a_hang() {
    fn ticket(_time: f64) -> f64 {
        static CALLS: AtomicU32 = AtomicU32::new(0);
        CALLS.fetch_add(1, Ordering::Relaxed).into()
    }
    charon_agent! {
        extern fn ticket(real time) -> real;
        mode Turning { write analog real x, y; read discrete real gain; diff { d(x) == -gain * y; d(y) == x } }
        mode Drawing {
            write analog real x, y;
            write discrete real gain;
            mode turning = Turning;
            trans from default to turning when (true) do { gain = ticket(x) }
        }
        agent Wheel { write analog real x = 1, y = 0; write discrete real gain = 1; mode top = Drawing; }
    }
    let error = simulate(&Wheel::default()).until(3.0).split(apart(["x", "y"])).run().unwrap_err();
    assert!(error.message().starts_with("thread 1 follows another run"), "{error}");
}

#[test]
fn an_input_that_differs_between_threads_is_an_error() {
    automaton! {
        automaton Pushed {
            input force in 0..=1;
            cont x = 0, y = 0;
            flow der(x) == force - y, der(y) == x;
            initial loc before { urgent edge when time >= 1 goto after; }
            loc after {}
        }
    }
    let caller = std::thread::current().id();
    let force = move |time: f64| if std::thread::current().id() == caller { time.sin().powi(2) } else { 0.5 };
    let pushed = simulate(&Pushed::default()).until(3.0).input("force", force);
    let error = pushed.split(apart(["x", "y"])).run().unwrap_err();
    assert!(error.message().starts_with("thread 1 follows another run"), "{error}");
}

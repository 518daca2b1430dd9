//! Models from the other languages.

use crate::*;

#[test]
fn processes_communicate_and_terminate() {
    chi! {
        proc Source(chan out!: int) { delay 2; out!1; delay 2; out!5 }
        proc Machine(chan parts?: int, var done: int) {
            disc n: int = 0;
            parts?n; delay 3; done := done + n; parts?n; delay 3; done := done + n
        }
        model Line {
            chan parts: int;
            disc done: int = 0;
            Source(parts) || Machine(parts, done)
        }
    }
    let run = run(Line::default(), 20.0);
    assert_eq!([4.9, 5.0, 7.9, 8.0].map(|time| run.at(time).done), [0, 1, 1, 6]);
    assert_eq!((run.ending(), run.end_time()), (&Ending::Termination, 8.0));

    // The clocks that lowering makes up for `delay` are not shown.
    let mut csv = Vec::new();
    Trace::of(&run).write_csv(&mut csv).unwrap();
    assert!(csv.starts_with(b"time,done,Machine.n,at:"), "{}", String::from_utf8_lossy(&csv[..100]));
}

#[test]
fn an_analog_variable_does_not_leap_a_gap_in_an_invariant() {
    charon_agent! {
        mode Near {
            write analog real x, y;
            diff { d(x) == 1 }
            alge { x - 0.1 <= y <= x + 0.1 }
            inv { y <= 1 || y >= 1.1 }
        }
        agent Gap { write analog real x = 0, y; mode top = Near; }

        mode Ticking {
            write analog real c;
            diff { d(c) == 1 }
            inv { c <= 0.07 }
            trans from default to default when (c >= 0.07) do { c = 0 }
        }
        agent Ticker { write analog real c = 0; mode top = Ticking; }
        agent Beside { write analog real x, y, c; agent gap = Gap; agent ticker = Ticker; }

        mode NearSlit {
            write analog real x, y, z;
            diff { d(x) == 1 }
            alge { x - 0.1 <= y <= x + 0.1; z == (y - 1.00001) * (y - 1.00001) }
            inv { z >= 1e-10 }
        }
        agent Slit { write analog real x = 0, y, z; mode top = NearSlit; }

        mode Around {
            write analog real x, y;
            diff { d(x) == 1 }
            alge { -1 <= y <= 1 }
            inv { x <= 1 || x >= 2 || y >= 0.5 }
        }
        agent Detour { write analog real x = 0, y; mode top = Around; }
    }
    let policies = [Policy::Earliest, Policy::Latest].into_iter().chain([Policy::Random; 6]);
    for (seed, policy) in (0..).zip(policies) {
        for model in [Gap::default().model(), Beside::default().model(), Slit::default().model()] {
            let run = simulate(&model.unwrap()).until(3.0).seed(seed).policy(policy).run().unwrap();
            assert!((run.end_time() - 1.1).abs() < 1e-6, "{policy:?} {seed}: {run}");
        }
        let detour = simulate(&Detour::default()).until(3.0).seed(seed).policy(policy).run().unwrap();
        assert_eq!(*detour.ending(), Ending::Horizon, "{policy:?} {seed}: {detour}");
    }
}

//! Strict guards whose boundary no constant rate decides.

use hybrid::prelude::*;

use crate::jump_times;

#[track_caller]
fn assert_doubted(reason: Option<&hybrid::Reason>) {
    assert!(reason.is_some_and(|reason| reason.message().contains("the strict guard at tests")), "{reason:?}");
}

hts! {
    system Resting { cont x = 0; initial mode a { der(x) = -x; } mode b { der(x) = 0; } a -> b when x > 0; }
    /// `x` is `-t * t / 2` or `t * t / 2`.
    system Dropped(force: real) {
        cont x = 0, v = 0;
        der(x) = v;
        der(v) = force;
        initial mode a {}
        mode b {}
        a -> b when x > 0;
    }
    /// `z` is `exp(t)`.
    system Growing(form: int) {
        cont z = 1;
        der(z) = z;
        initial mode low {}
        mode high {}
        low -> high when form == 0 && z > 2 || form == 1 && z * z > 4 || form == 2 && abs(z) > 2 || form == 3 && z * z > 1;
    }
    system Beside = Resting || Growing(1);
}

#[test]
fn a_guard_at_rest_on_its_boundary_gives_no_counterexample() {
    assert_doubted(Checker::new(&Resting::default()).horizon(5).check_safe(&predicate!(!at(b))).unwrap().reason());
    assert_doubted(Checker::new(&Dropped::new(-1)).horizon(5).check_safe(&predicate!(!at(b))).unwrap().reason());
    assert_eq!(simulate(&Resting::default()).until(5.0).run().unwrap().jumps().count(), 0);
    assert_eq!(simulate(&Dropped::new(-1)).until(5.0).run().unwrap().jumps().count(), 0);
}

#[test]
fn a_guard_that_a_curve_crosses_gives_one() {
    assert_reachable!(Dropped::new(1), at(b), horizon = 1);
    for form in [0, 2, 3] {
        assert_reachable!(Growing::new(form), at(high), horizon = 1);
    }
}

#[test]
fn the_simulator_leaves_a_guard_at_rest_alone_when_another_fires() {
    for policy in [Policy::Earliest, Policy::Latest, Policy::Random] {
        let run = simulate(&Beside::default()).policy(policy).until(1.0).run().unwrap();
        assert_eq!(jump_times(&run), [(2_f64.ln() * 1e6).round() / 1e6]);
        assert_eq!((run.end().Resting.location(), run.end().Growing.location()), ("a", "high"));
    }
}

hts! {
    system Limited(top: real) { input cont u in 0..=top; initial mode a {} mode b {} a -> b when u > 5; }
    /// `x` rises only if `top` is positive. `y` counts the time in `b`, up to 1.
    system Drained(top: real, limit: real = 0.5) {
        input cont u in -1..=top;
        cont x = 0, y = 0;
        initial mode a { der(x) = u; der(y) = 0; }
        mode b { der(x) = 0; der(y) = 1; }
        mode c { der(x) = 0; der(y) = 0; }
        a -> b when x > 0;
        b -> c when y >= 1;
    }
}

#[test]
fn an_input_crosses_a_boundary_only_within_its_bounds() {
    assert_safe!(Limited::new(5), at(a));
    assert_reachable!(Limited::new(6), at(b) && u == 5 && time == 0);
    assert_no_timelock!(Limited::new(6));
    assert_reachable!(Drained::new(1), at(b) && u == 0 && time == 0);
    assert_all_reached!(Drained::new(1));
    assert_no_timelock!(Drained::new(1));
}

#[test]
fn two_inputs_cross_their_boundaries_together() {
    hts! {
        system Corner {
            input cont u in 0..=9, v in 0..=9;
            disc fired: int;
            initial mode a { fired = 0; }
            mode b { fired = 1; }
            a -> b when u > 5 && v < 3;
        }
    }
    assert_reachable!(Corner::default(), at(b) && u == 5 && v == 3 && time == 0);
    assert_no_timelock!(Corner::default());
    let bounds = Checker::new(&Corner::default()).bounds(&quantity!(fired)).unwrap();
    assert_eq!(bounds.upper(), &Extremum::Attained(1.into()));
}

#[test]
fn no_question_is_answered_with_a_run_that_only_touches_the_boundary() {
    let checker = Checker::new(&Drained::new(0));
    assert_doubted(checker.check_safe(&predicate!(at(a))).unwrap().reason());
    assert_doubted(checker.check_holds(&property!(always(at(a)))).unwrap().reason());
    assert_doubted(checker.unreached().unwrap().reason());
    let bounds = checker.bounds(&quantity!(y)).unwrap();
    assert!(matches!(bounds.upper(), Extremum::Unknown(_)), "{bounds:?}");
    let open = Checker::new(&Drained::new(0).limit(0..=2));
    assert_doubted(open.synthesize(&predicate!(y <= limit)).unwrap().reason());
    assert_reachable!(Drained::new(0), at(b) || x == -1);
}

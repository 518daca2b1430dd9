//! Kinds of fault that users have reported against other simulators.

use std::f64::consts::{LN_2, PI};

use crate::*;

#[test]
fn three_roots_in_one_step_are_all_found() {
    automaton! {
        automaton Cubic {
            cont x = -6;
            flow der(x) == 3 * time * time - 12 * time + 11;
            initial loc only { edge when x == 0 goto only; }
        }
    }
    assert_jumps(&run(Cubic::default(), 100.0), &[1.0, 2.0, 3.0]);
}

#[test]
fn a_narrow_guard_is_not_stepped_over() {
    automaton! {
        automaton Fast {
            cont x = 0;
            flow der(x) == 100;
            initial loc before { urgent edge when 233 <= x <= 234 goto after; }
            loc after {}
        }
    }
    assert_jumps(&run(Fast::default(), 1000.0), &[2.33]);
}

#[test]
fn a_grazed_guard_fires_and_a_missed_one_does_not() {
    automaton! {
        automaton Throw(ceiling: real) {
            cont h = 0, v = 10;
            flow der(h) == v, der(v) == -10;
            initial loc below { urgent edge when h >= ceiling goto above; }
            loc above {}
        }
    }
    assert_jumps(&run(Throw::new(4.999), 10.0), &[0.98585786]);
    assert_jumps(&run(Throw::new(5), 10.0), &[1.0]);
    assert_jumps(&run(Throw::new(5.001), 10.0), &[]);
}

#[test]
fn an_event_at_the_end_of_a_step_fires_once() {
    automaton! {
        automaton Ramp {
            input rate;
            cont x = 0;
            flow der(x) == rate;
            initial loc only { edge when x == 1 goto only; }
        }
    }
    // Steps end at the table's rows, and at the horizon.
    let ramp = simulate(&Ramp::default()).input("rate", Signal::steps([(0.0, 1.0), (1.0, 1.0)]));
    for horizon in [1.0, 2.0] {
        assert_jumps(&ramp.clone().until(horizon).run().unwrap(), &[1.0]);
    }
}

#[test]
fn a_bouncing_ball_is_zeno() {
    automaton! {
        automaton Ball {
            cont h = 5, v = 0;
            flow der(h) == v, der(v) == -10;
            initial loc flying { urgent edge when h <= 0 && v <= 0 do v := -v / 2 goto flying; }
        }
    }
    let run = run(Ball::default(), 10.0);
    jump_times(&run).into_iter().zip([1.0, 2.0, 2.5, 2.75]).for_each(|(found, right)| assert_close(found, right));
    assert_eq!(*run.ending(), Ending::Zeno);
    assert_close(run.end_time(), 3.0);
    assert!((0..=3000).all(|step| run.at(f64::from(step) / 1000.0).h >= 0.0));
    assert!(run.jumps().all(|jump| jump.before().h == 0.0));
}

automaton! {
    automaton Alarm(rate: real) {
        cont x = 0;
        flow der(x) == rate;
        initial loc waiting { urgent edge when x >= rate goto rung; }
        loc rung {}
    }
    pub system Alarms { instance a = Alarm(1), b = Alarm(2); }
}

#[test]
fn simultaneous_events_both_fire() {
    let run = run(Alarms::default(), 2.0);
    assert_eq!(jump_times(&run), [1.0, 1.0]);
    assert_eq!((run.at(1.0).a.location(), run.at(1.0).b.location()), ("rung", "rung"));
}

#[test]
fn a_reset_enables_another_edge() {
    automaton! {
        automaton Cascade {
            clock x = 0;
            disc n: int = 0;
            initial loc only {
                urgent edge when n == 1 do n := 2 goto only;
                urgent edge when x >= 1 do x := 0, n := 1 goto only;
            }
        }
    }
    let run = run(Cascade::default(), 1.5);
    let jumps: Vec<_> = run.jumps().map(|jump| (jump.time(), jump.before().n, jump.after().n)).collect();
    assert_eq!(jumps, [(1.0, 0, 1), (1.0, 1, 2)]);
}

#[test]
fn dry_friction_sticks() {
    automaton! {
        automaton Block {
            cont x = 6.5, v = 0;
            initial loc left {
                flow der(x) == v, der(v) == -x + 1;
                urgent edge when v >= 0 && x < -1 goto right;
                urgent edge when v >= 0 && -1 <= x <= 1 goto stuck;
            }
            loc right {
                flow der(x) == v, der(v) == -x - 1;
                urgent edge when v <= 0 && x > 1 goto left;
                urgent edge when v <= 0 && -1 <= x <= 1 goto stuck;
            }
            loc stuck { flow der(x) == 0, der(v) == 0; }
        }
    }
    let run = run(Block::default(), 20.0);
    assert_jumps(&run, &[PI, 2.0 * PI, 3.0 * PI]);
    run.jumps().zip([-4.5, 2.5, -0.5]).for_each(|(jump, x)| assert_close(jump.after().x, x));
    assert_eq!((run.end().location(), run.ending()), ("stuck", &Ending::Horizon));
    assert_close(run.end().x, -0.5);
}

#[test]
fn the_guard_holds_in_the_reported_state() {
    automaton! {
        automaton Decay {
            cont x = 1;
            flow der(x) == -x;
            initial loc high { urgent edge when x <= 1 / 2 goto low; }
            loc low {}
        }
    }
    let run = run(Decay::default(), 5.0);
    assert_jumps(&run, &[LN_2]);
    assert!(run.jumps().all(|jump| jump.before().x <= 0.5 && run.at(jump.time()).x <= 0.5));
}

#[test]
fn chatter_is_reported() {
    automaton! {
        automaton WithEdges {
            cont x = 1;
            initial loc down { flow der(x) == -1; urgent edge when x <= 0 goto up; }
            loc up { flow der(x) == 1; urgent edge when x >= 0 goto down; }
        }
        automaton InTheFlow {
            cont x = 1;
            initial loc only { flow der(x) == if x > 0 { -1 } else if x < 0 { 1 } else { 0.5 }; }
        }
    }
    for model in [WithEdges::default().model(), InTheFlow::default().model()] {
        let run = run(model.unwrap(), 5.0);
        assert_eq!((run.ending(), run.end_time()), (&Ending::Chatter, 1.0));
    }
}

#[test]
fn a_fast_timer_is_not_zeno() {
    automaton! {
        automaton Timer {
            clock x = 0;
            initial loc only { urgent edge when x >= 0.0001 do x := 0 goto only; }
        }
    }
    let run = run(Timer::default(), 1.0);
    assert_eq!((run.jumps().len(), run.ending()), (10_000, &Ending::Horizon));
}

#[test]
fn a_nonlinear_tank_keeps_its_period() {
    automaton! {
        automaton Tank {
            cont v = 10;
            disc n: int = 0;
            flow der(v) == 5 * n - sqrt(v);
            initial loc closed { urgent edge when v <= 2 do n := 1 goto open; }
            loc open { urgent edge when v >= 10 do n := 0 goto closed; }
        }
    }
    let times = jump_times(&run(Tank::default(), 670.0));
    assert_eq!(times.len(), 200);
    assert_close(times[1], 6.6845087287);
    assert_close(times[199], 668.45087287);
}

#[test]
fn a_guard_fires_though_the_model_is_undefined_beyond_it() {
    automaton! {
        automaton Drain {
            cont v = 1;
            initial loc draining { flow der(v) == -sqrt(v); urgent edge when v <= 0 goto empty; }
            loc empty { flow der(v) == 0; }
        }
    }
    let run = run(Drain::default(), 5.0);
    assert!(matches!(jump_times(&run)[..], [time] if (time - 2.0).abs() < 1e-3), "{run}");
    assert_eq!(*run.ending(), Ending::Horizon);
    assert!((0..=500).all(|step| run.at(f64::from(step) / 100.0).v >= 0.0));
}

#[test]
fn stiff_kinetics_need_no_setting() {
    automaton! {
        automaton Robertson {
            cont a = 1, b = 0, c = 0;
            flow der(a) == -0.04 * a + 1e4 * b * c,
                 der(b) == 0.04 * a - 1e4 * b * c - 3e7 * b * b,
                 der(c) == 3e7 * b * b;
            initial loc early { urgent edge when a <= 1 / 2 goto late; }
            loc late {}
        }
    }
    let run = run(Robertson::default(), 1000.0);
    assert_jumps(&run, &[268.324726]);
    // An explicit method alone needs about half a million.
    assert!(run.steps() < 1000, "{} steps", run.steps());
}

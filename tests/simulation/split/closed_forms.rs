//! Split runs against arithmetic.

use std::f64::consts::{LN_2, PI};

use super::*;
use crate::pitfalls::Alarms;

#[test]
fn linear_feedback_between_groups() {
    let run = run_split(Circle::default(), 20.0, apart(["a", "b"]));
    for time in [1.0, 7.5, 20.0] {
        assert_close(run.at(time).x, time.cos());
        assert_close(run.at(time).y, time.sin());
    }
    assert_eq!(run.recording().efforts(), [run.steps() as f64; 2]);
}

#[test]
fn nonlinear_feedback_through_an_algebraic_loop() {
    automaton! {
        /// With `x + y == 1` it is the logistic equation, and `root` is `x`.
        automaton Logistic {
            cont x = 1 / 10, y = 9 / 10;
            alg root;
            inv root * root * root + root == x * x * x + x;
            flow der(x) == root * y, der(y) == -sqrt(x * x) * y;
            initial loc early { urgent edge when x >= y goto late; }
            loc late {}
        }
    }
    for split in [apart(["x", "y"]), apart(["x", "y", "root"])] {
        let run = run_split(Logistic::default(), 5.0, split);
        assert_jumps(&run, &[9_f64.ln()]);
        assert_close(run.end().x, 1.0 / (1.0 + 9.0 * (-5_f64).exp()));
        assert_close(run.end().root, run.end().x);
    }
}

#[test]
fn curves_travel_there_and_back_at_different_step_sizes() {
    automaton! {
        automaton Relay {
            cont slow = 1, sum = 0, again = 0, x = 1, y = 0;
            initial loc only {
                flow der(slow) == -slow, der(sum) == slow, der(again) == sum;
                flow der(x) == -50 * slow * y, der(y) == 50 * slow * x;
            }
        }
    }
    let run = run_split(Relay::default(), 2.0, Split::threads(2).group(["slow", "again"]).group(["sum", "x", "y"]));
    assert_close(run.end().again, 1.0 + (-2_f64).exp());
    assert_close(run.end().y, (50.0 * (1.0 - (-2_f64).exp())).sin());
    let efforts = run.recording().efforts();
    assert!(efforts[1] > 2.0 * efforts[0], "{efforts:?}");
}

automaton! {
    /// Falls to `2^-rate` at the time `ln 2`.
    automaton Decay(rate: int) {
        cont x = 1;
        flow der(x) == -rate * x;
        initial loc waiting { urgent edge when x <= 1 / pow(2, rate) goto rung; }
        loc rung {}
    }
    system Decays { instance a = Decay(1), b = Decay(1), c = Decay(3); }
}

#[test]
fn simultaneous_events_in_different_groups_all_fire() {
    let run = run_split(Decays::default(), 2.0, apart(["c", "b", "a"]));
    assert_jumps(&run, &[LN_2; 3]);
    let twins: Vec<_> = run.jumps().filter(|jump| !jump.to_string().contains("c.waiting")).collect();
    assert_eq!(twins[0].time(), twins[1].time());
    assert_eq!((twins[0].after().a.location(), twins[0].after().b.location()), ("rung", "waiting"));

    assert_eq!(jump_times(&run_split(Alarms::default(), 2.0, apart(["a", "b"]))), [1.0, 1.0]);
}

#[test]
fn a_jump_in_one_group_cuts_back_another_and_enables_its_edge() {
    automaton! {
        automaton Sender {
            cont x = 1;
            flow der(x) == -x;
            initial loc waiting { urgent edge when x <= 1 / 2 sync flip goto done; }
            loc done {}
        }
        automaton Receiver {
            cont y = 1;
            disc n: int = 0;
            initial loc growing { flow der(y) == y; edge sync flip do n := 1 goto shrinking; urgent edge when y >= 3 goto late; }
            loc shrinking { flow der(y) == -y; urgent edge when n == 1 do n := 2, y := 2 * y goto shrinking; }
            loc late { flow der(y) == 0; }
        }
        system Cascade { instance sender = Sender, receiver = Receiver; }
    }
    let run = run_split(Cascade::default(), 3.0 * LN_2, apart(["sender", "receiver"]));
    assert_jumps(&run, &[LN_2, LN_2]);
    assert_eq!(run.jumps().map(|jump| jump.after().receiver.n).collect::<Vec<_>>(), [1, 2]);
    assert_close(run.end().receiver.y, 1.0);
}

#[test]
fn a_ball_whose_height_and_speed_are_apart_is_zeno() {
    automaton! {
        automaton Ball {
            cont h = 5, v = 0, g = 10;
            flow der(h) == v, der(v) == -g, der(g) == 0;
            initial loc flying { urgent edge when h <= 0 && v <= 0 do v := -v / 2 goto flying; }
        }
    }
    let run = run_split(Ball::default(), 10.0, apart(["h", "v"]));
    jump_times(&run).into_iter().zip([1.0, 2.0, 2.5, 2.75]).for_each(|(found, right)| assert_close(found, right));
    assert_eq!(*run.ending(), Ending::Zeno);
    assert_close(run.end_time(), 3.0);
}

#[test]
fn friction_sticks_with_position_and_speed_apart() {
    automaton! {
        automaton Friction {
            cont x = 6.5, v = 0;
            flow der(x) == v;
            initial loc left { flow der(v) == 1 - x; urgent edge when v >= 0 && x <= 1 goto turning; }
            loc right { flow der(v) == -1 - x; urgent edge when v <= 0 && x >= -1 goto turning; }
            urgent loc turning { edge when x < -1 goto right; edge when x > 1 goto left; edge when -1 <= x <= 1 goto stuck; }
            loc stuck { flow der(v) == 0; }
        }
    }
    let run = run_split(Friction::default(), 12.0, apart(["x", "v"]));
    assert_jumps(&run, &[PI, PI, 2.0 * PI, 2.0 * PI, 3.0 * PI, 3.0 * PI]);
    assert_close(run.end().x, -0.5);
}

#[test]
fn stiff_feedback_between_groups_is_followed() {
    automaton! {
        automaton Robertson {
            cont a = 1, b = 0, c = 0;
            flow der(a) == -0.04 * a + 1e4 * b * c, der(b) == 0.04 * a - 1e4 * b * c - 3e7 * b * b, der(c) == 3e7 * b * b;
            initial loc rich { urgent edge when a <= 1 / 2 goto poor; }
            loc poor {}
        }
    }
    let times = jump_times(&run_split(Robertson::default(), 300.0, apart(["a", "c"])));
    assert!(times.len() == 1 && (times[0] - 268.324726).abs() < 1e-5, "{times:?}");
}

#[test]
fn a_failure_in_one_group_ends_the_run_of_all() {
    automaton! {
        automaton Blowup {
            cont calm = 1, wild = 1;
            initial loc only { flow der(calm) == -calm, der(wild) == wild * wild; }
        }
    }
    let run = run_split(Blowup::default(), 2.0, apart(["calm", "wild"]));
    assert!(matches!(run.ending(), Ending::Failure { variable, .. } if variable == "wild"), "{run}");
    assert_close(run.end_time(), 1.0);
    assert_close(run.end().calm, (-1_f64).exp());
}

//! Compares the checker with a direct reading of the timer rule, on random zigzags that touch and rest on boundaries.

use hybrid::prelude::*;

hts! {
    system Zigzag(a: int, b: int, c: int, d: int) {
        cont x = 0;
        initial mode first { der(x) = a; }
        mode second { der(x) = b; }
        mode third { der(x) = c; }
        mode last { der(x) = d; }
        first -> second after 2;
        second -> third after 2;
        third -> last after 2;
    }
    system Watcher(form: int, line: int, wait: real) {
        input cont x;
        initial mode waiting {}
        mode fired {}
        waiting -> fired
            when form == 0 && x >= line || form == 1 && x > line || form == 2 && x == line || form == 3 && x != line
            after wait;
    }
    system Watched(a: int, b: int, c: int, d: int, form: int, line: int, wait: real) =
        Zigzag(a, b, c, d) || Watcher(form, line, wait);
}

const END: i32 = 10;
/// No transition fires between this and the end.
const HORIZON: f64 = 9.75;

/// The guard is the same throughout each open unit interval, and `wait` is 0 or is not whole.
fn firing_time(slopes: [i32; 4], holds: impl Fn(f64) -> bool, wait: f64) -> Option<f64> {
    let mut x = 0.0;
    let mut since = None;
    for second in 0..END {
        let now = f64::from(second);
        let slope = f64::from(slopes[usize::try_from(second / 2).unwrap().min(3)]);
        if wait == 0.0 && holds(x) {
            return Some(now);
        }
        since = since.filter(|_| holds(x)).or(Some(now)).filter(|_| holds(x + slope / 2.0));
        if let Some(due) = since.map(|start| start + wait).filter(|due| *due < now + 1.0) {
            return Some(due);
        }
        x += slope;
    }
    None
}

#[test]
fn the_checker_and_the_simulator_fire_exactly_when_the_rule_says() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut fired = 0;
    for _ in 0..40 {
        let slopes = [(); 4].map(|()| random.i32(-1..=1));
        let form = random.usize(..4);
        let line = random.i32(-1..=2);
        let wait = [0.0, 0.0, 0.5, 1.5, 2.5, 3.5][random.usize(..6)];
        let holds = |x: f64| [f64::ge, f64::gt, f64::eq, f64::ne][form](&x, &f64::from(line));
        let expected = firing_time(slopes, holds, wait);
        let model = Watched::new(slopes[0], slopes[1], slopes[2], slopes[3], form, line, wait);
        println!("{model:?} fires at {expected:?}");
        let due = expected.unwrap_or(f64::from(END) + 1.0);
        assert_safe!(model, (time < { due } => at(waiting)) && (time > { due } => at(fired)), horizon = HORIZON);
        assert_reachable!(model, time == { HORIZON }, horizon = HORIZON);
        let run = simulate(&model).until(HORIZON).run().unwrap();
        let firing = run.jumps().find(|jump| jump.after().Watcher.location() == "fired").map(|jump| jump.time());
        assert_eq!((firing, run.ending()), (expected, &Ending::Horizon));
        fired += usize::from(expected.is_some());
    }
    assert!((10..35).contains(&fired), "{fired} of 40 fire");
}

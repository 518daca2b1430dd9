//! Strict guards with `abs`, `min` and `max`, against their closed forms.

use hybrid::prelude::*;

use crate::jump_times;

hts! {
    system Falling { cont x = 1; initial mode a { der(x) = -1; } mode b { der(x) = 0; } a -> b when abs(x) > 1; }
    system Capped { cont x = 0; initial mode a { der(x) = 1; } mode b { der(x) = 0; } a -> b when min(x, 1) > 1; }
}

#[test]
fn a_strict_guard_that_never_holds_never_fires() {
    assert_safe!(Falling::default(), !at(b), horizon = 1);
    assert_safe!(Capped::default(), !at(b), horizon = 3);
    assert_eq!(jump_times(&simulate(&Falling::default()).until(3.0).run().unwrap()), [2.0]);
    assert_eq!(simulate(&Capped::default()).until(3.0).run().unwrap().jumps().count(), 0);
    assert_eq!(Checker::new(&Capped::default()).unreached().unwrap().locations().len(), 1);
}

hts! {
    system Kinked(form: int, x0: int, dx: int, y0: int, dy: int, line: int) {
        cont x = x0, y = y0;
        der(x) = dx;
        der(y) = dy;
        initial mode waiting {}
        mode fired {}
        waiting -> fired when if form == 0 { abs(x) > line }
            else if form == 1 { abs(x - y) < line }
            else if form == 2 { min(x, y) > line }
            else if form == 3 { max(x, y) > line }
            else if form == 4 { max(abs(x), y) < line }
            else if form == 5 { min(x, line) != line }
            else { abs(x) - abs(y) > line && max(x, 0) <= 1 };
    }
}

fn holds(form: usize, x: f64, y: f64, line: f64) -> bool {
    [
        x.abs() > line,
        (x - y).abs() < line,
        x.min(y) > line,
        x.max(y) > line,
        x.abs().max(y) < line,
        x.min(line) != line,
        x.abs() - y.abs() > line && x.max(0.0) <= 1.0,
    ][form]
}

#[test]
fn a_guard_fires_at_the_instant_from_which_its_closed_form_holds() {
    const HORIZON: f64 = 4.25;
    let mut random = fastrand::Rng::with_seed(7);
    let mut outcomes = [0; 3];
    for round in 0..35 {
        let form = round % 7;
        let [x0, y0] = [(); 2].map(|()| random.i32(-2..=2));
        let [dx, dy] = [(); 2].map(|()| random.i32(-1..=1));
        let line = random.i32(0..=1);
        let at = |start: i32, rate: i32, time: f64| f64::from(start) + f64::from(rate) * time;
        let holds_at = |time: f64| holds(form, at(x0, dx, time), at(y0, dy, time), f64::from(line));
        // Each difference has a whole start and a slope of at most 2, so the guard changes only at halves.
        let expected = (0..=8).map(|half| f64::from(half) / 2.0).find(|&time| holds_at(time) || holds_at(time + 0.25));
        let model = Kinked::new(form, x0, dx, y0, dy, line);
        println!("{model:?} fires at {expected:?}");
        let model = model.model().unwrap();
        let due = expected.unwrap_or(HORIZON + 1.0);
        assert_safe!(model, (time < { due } => at(waiting)) && (time > { due } => at(fired)), horizon = HORIZON);
        assert_reachable!(model, time == { HORIZON }, horizon = HORIZON);
        let run = simulate(&model).until(HORIZON).run().unwrap();
        assert_eq!((jump_times(&run), run.ending()), (Vec::from_iter(expected), &Ending::Horizon));
        outcomes[expected.map_or(0, |time| 1 + usize::from(time > 0.0))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count >= 3), "never, at once and later: {outcomes:?}");
}

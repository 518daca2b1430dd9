//! Guards that turn true by a leap.

use std::time::Duration;

use hybrid::prelude::*;

hts! {
    system Sawtooth(start: real, rate: real, wait: real) {
        cont x = start;
        der(x) = rate;
        initial mode a {}
        mode b {}
        a -> b when x % 2 > 1 after wait;
    }
    /// The second comparison stops the enclosure at the very step.
    system Walled { cont x = 2.5; der(x) = -1; initial mode a {} mode b {} a -> b when x % 2 > 1 && x < 2; }
    /// `1 / x` is negative until time 1, and above 5 right afterwards.
    system Reciprocal { cont x = -1; der(x) = 1; initial mode a {} mode b {} a -> b when 1 / x >= 5; }
    /// `tan(x)` is below -1 right after its pole.
    system Tangent { cont x = 1; der(x) = x; initial mode a {} mode b {} a -> b when tan(x) <= -1; }
    system Ratio { cont x = 1; der(x) = x; initial mode a {} mode b {} a -> b when 1 / x <= 0.5; }
}

#[test]
fn a_guard_that_holds_right_after_a_leap_is_not_proved_never_to_fire() {
    let falling = [0.0, 0.25].map(|wait| Sawtooth::new(2.5, -1, wait).model());
    for model in falling.into_iter().chain([
        Walled::default().model(),
        Reciprocal::default().model(),
        Tangent::default().model(),
    ]) {
        let checker = Checker::new(&model.unwrap()).horizon(2).timeout(Duration::from_millis(300));
        let verdict = checker.check_safe(&predicate!(at(a))).unwrap();
        assert!(!verdict.is_safe(), "{verdict}");
    }
}

#[test]
fn a_guard_that_meets_no_leap_is_proved() {
    assert_safe!(Ratio::default(), at(a), horizon = 0.6);
    assert_safe!(Sawtooth::new(2.5, -1, 0), at(a), horizon = 0.4);
}

//! Strict guards that never hold.

use hybrid::prelude::*;

use crate::jump_times;

ecml! {
    basic Falling { state continuous x = 1; rate x = -1; initial phase a { internal when abs(x) > 1 goto b; } phase b {} }
    basic Capped { state continuous x = 0; rate x = 1; initial phase a { internal when min(x, 1) > 1 goto b; } phase b {} }
    basic Decay(start: real, line: real) {
        state continuous x = start;
        rate x = -x;
        initial phase a { internal when x < line goto b; }
        phase b {}
    }
}

#[test]
fn a_strict_guard_that_never_holds_never_fires() {
    assert_safe!(Falling::default(), (time < 2 => at(a)) && (time > 2 => at(b)));
    assert_safe!(Capped::default(), at(a));
    assert_eq!(jump_times(&simulate(&Falling::default()).until(3.0).run().unwrap()), [2.0]);
    for model in [Decay::new(0, 0), Decay::new(-1, -1)] {
        assert!(!Checker::new(&model).horizon(1).check_safe(&predicate!(at(a))).unwrap().is_unsafe());
        assert_eq!(simulate(&model).until(1.0).run().unwrap().jumps().count(), 0);
    }
    assert_reachable!(Decay::new(1, 0.5), at(b), horizon = 1);
}

use hybrid::certificate::Obligation::*;

use super::Case;

pub const CASES: &[Case] = &[
    // The last instant of a delay may satisfy the guard, and no delay passes a guard of one point.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: true: true
            guarded m: x == 5
            loc m: true: false
            within x <= 5",
        holes: &[("x <= 5", "x < 5", Delay), ("guarded", "edge", Delay)],
    },
    // A strict guard has no first instant, so time stops just before it holds.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: true: true
            guarded m: x > 5
            loc m: true: true
            within @a.l, x <= 5",
        holes: &[("x > 5", "x >= 5", Jump), ("x <= 5", "x < 5", Delay)],
    },
    // The corner where an urgent guard meets the boundary of the invariant is reached.
    Case {
        text: "cont x, y
            start x == 0 && y == 0
            component a
            loc l: y <= 1: der(x) == 1 && der(y) == 1
            guarded l: x >= 1
            within x == y, x <= 1",
        holes: &[("x <= 1", "x < 1", Delay)],
    },
    // The complement of the guard is not convex: a state slides past the box, but does not enter it.
    Case {
        text: "cont x, y
            start x == 0 && 0 <= y && y <= 2
            component a
            loc l: true: der(x) == 1 && der(y) == 0
            guarded l: x >= 1 && x <= 2 && y <= 1
            bad x > 1 && y <= 1
            within x <= 1
            within y > 1",
        holes: &[("x <= 2 && y <= 1", "x <= 2 && y < 1", Delay), ("within y > 1", "within y > 1, x <= 9", Delay)],
    },
    // A joint jump is due when the guards of all its edges hold, if one of them is urgent.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: true: true
            edge l go: x >= 3
            component b
            loc l: true: true
            guarded l go: x >= 1
            loc m: true: true
            within @b.l, x <= 3",
        holes: &[("x <= 3", "x <= 2", Delay), ("@b.l, ", "", Delay)],
    },
    // `enabled` waits until the jump can land, and `guarded` does not.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: true: true
            guarded m: x >= 1: x := 2 * x
            loc m: x >= 6: true
            within @a.l, x <= 1
            within @a.m",
        holes: &[("guarded", "enabled", Delay)],
    },
    // Some y with x - 4 <= y < x - 1 lands in y >= 2 once x > 3.
    Case {
        text: "clock x
            disc y
            start x == 0
            component a
            loc l: true: true
            enabled m: true: y := any, x - 4 <= next(y) && next(y) < x - 1
            loc m: y >= 2: true
            within @a.l, x <= 3",
        holes: &[("x <= 3", "x < 3", Delay), ("next(y) < x", "next(y) <= x", Jump)],
    },
    // The invariants of components that take no part count too.
    Case {
        text: "clock x
            cont y
            start x == 0 && y == 5
            component a
            loc l: true: der(y) == 0
            enabled m: true: y := x
            loc m: true: true
            component b
            loc l: y >= 2: true
            loc m: y >= 1: true
            within @a.l, x <= 2
            within @a.m",
        holes: &[("x <= 2", "x <= 1", Delay)],
    },
    // A chosen bool is 0 or 1, and never the fraction that would enable the jump at once.
    Case {
        text: "clock x
            bool b
            start x == 1/4
            component a
            loc l: true: true
            enabled m: true: b := any, next(b) == x
            loc m: true: true
            within @a.l, x > 0, x <= 1
            within @a.m",
        holes: &[("x <= 1", "x < 1", Delay)],
    },
    // Each urgent edge counts, and no lazy one does.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: true: true
            guarded m: x == 7
            guarded m: x == 5
            edge m: x == 1
            loc m: true: false
            within x <= 5",
        holes: &[("x <= 5", "x <= 1", Delay)],
    },
    // Only edges with the same label are partners.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: true: true
            guarded l before: true
            guarded l go: x >= 1
            edge l after: true
            component b
            loc l: true: true
            edge l before: false
            edge l go: x >= 3
            edge l after: true
            edge l: true
            within x <= 3",
        holes: &[("x <= 3", "x <= 2", Delay)],
    },
    // A joint jump is enabled when all its updates can be met: first with b = 0 and c = 1.
    Case {
        text: "clock x
            bool b, c
            start x == 0 && b == 0 && c == 0
            component a
            loc l: true: true
            enabled m go: true: b := any
            loc m: true: true
            component d
            loc l: true: true
            edge l go: true: c := any, x + next(c) - next(b) >= 3
            within @a.l, x <= 2
            within @a.m",
        holes: &[("x <= 2", "x < 2", Delay)],
    },
];

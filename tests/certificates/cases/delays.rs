use hybrid::certificate::Obligation::*;

use super::Case;

pub const CASES: &[Case] = &[
    // Nothing moves in no time, however fast it may be.
    Case {
        text: "cont x
            start x == 0
            component a
            loc l: true: der(x) >= 1
            bad time == 0 && x > 0
            within time == 0, x == 0
            within time > 0, x >= time",
        holes: &[("x >= time", "x > time", Delay), ("time > 0,", "time >= 0,", Safety)],
    },
    // Strict rates never reach their bounds.
    Case {
        text: "cont x
            start x == 0
            component a
            loc l: true: 0 < der(x) && der(x) < 1
            bad time > 0 && x >= time
            within time == 0, x == 0
            within x > 0, x < time",
        holes: &[
            ("der(x) < 1", "der(x) <= 1", Delay),
            ("0 < der(x)", "0 <= der(x)", Delay),
            ("within time == 0, x == 0", "", Start),
        ],
    },
    // A rate that no flow mentions is free.
    Case {
        text: "cont x, y
            start x == 0 && y == 0
            component a
            loc l: true: der(x) == 0 && der(y) == 0
            within x == 0, y == 0",
        holes: &[(" && der(y) == 0", "", Delay)],
    },
    // One component can stop time for all, by a false flow or by rates that contradict another's.
    Case {
        text: "cont x
            start x == 0
            component a
            loc l: true: der(x) == 1
            component b
            loc l: true: false
            edge m: true
            loc m: true: der(x) == 2
            bad time > 0
            within time == 0",
        holes: &[("true: false", "true: true", Delay), ("der(x) == 2", "der(x) <= 2", Delay)],
    },
    // A delay cannot cross a gap in an invariant, even one of a single point.
    Case {
        text: "clock x
            start x == 0
            component a
            loc l: x < 1 || x > 1: true
            bad x >= 1
            within x < 1",
        holes: &[("l: x < 1", "l: x <= 1", Delay), ("|| x > 1", "|| x >= 1", Delay)],
    },
    // It can go round a corner that no straight line passes: here through (1, 1) from one quadrant to the other.
    Case {
        text: "cont x, y
            start x == 0 && y == 0
            component a
            loc l: x <= 1 && y <= 1 || x > 1 && y > 1 && x + y >= 3: true
            within x <= 1, y <= 1",
        holes: &[(" && x + y >= 3", "", Delay)],
    },
    // `abs` makes a gap as well.
    Case {
        text: "clock x
            start x == -2
            component a
            loc l: abs(x) >= 1: true
            within x <= -1",
        holes: &[("abs(x) >= 1", "abs(x) >= 0", Delay)],
    },
    // A run may switch between the cases of a flow.
    Case {
        text: "cont x
            start x == 0
            component a
            loc l: true: der(x) == 1 || der(x) == 3
            within x >= time, x <= 3 * time",
        holes: &[("within x >= time, x <= 3 * time", "within x == time\nwithin x == 3 * time", Delay)],
    },
    // A rate may depend on a discrete variable that no region fixes.
    Case {
        text: "cont x
            int heater
            start x == 0 && heater == 0
            component a
            loc l: true: der(x) == 2 * heater - 1
            edge l: true: heater := 1 - heater
            domain heater: 0, 1
            fact x <= time
            fact x + time >= 0",
        holes: &[("2 * heater", "3 * heater", Delay), ("heater: 0, 1", "heater: 0", Jump)],
    },
    // Rates that overflow a machine word stay exact.
    Case {
        text: "cont x
            start x == 0
            component a
            loc l: time <= 3: der(x) == 100000000000000000000001/3
            within x == 100000000000000000000001/3 * time, x <= 100000000000000000000001",
        holes: &[("x <= 100000000000000000000001", "x < 100000000000000000000001", Delay)],
    },
    // The rate is exact for each value of a domain, though the regions only bound the variable.
    Case {
        text: "cont x
            int h
            start x == 0 && h == 2
            component a
            loc l: true: der(x) == h
            domain h: 0, 2
            within h <= 1, x == 0
            within h >= 1, x == 2 * time",
        holes: &[("h: 0, 2", "h: 0, 2, 3", Delay)],
    },
];

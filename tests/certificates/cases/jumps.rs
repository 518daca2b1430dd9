use hybrid::certificate::Obligation::*;

use super::Case;

pub const CASES: &[Case] = &[
    // Assignments are simultaneous, and what is not assigned stays.
    Case {
        text: "disc x, y, z
            start x == 1 && y == 2 && z == 3
            component a
            loc l: true: true
            edge l: true: x := y, y := x
            within x = 1, y = 2, z = 3
            within x = 2, y = 1, z = 3",
        holes: &[("y := x", "y := y", Jump), ("y := x", "y := x, z := any", Jump)],
    },
    // A label needs every component that knows it, and each pair of edges is a jump.
    Case {
        text: "int m, n
            start m == 0 && n == 0
            component a
            loc l: true: true
            edge done go: true: m := 1
            edge done go: true: m := 2
            loc done: true: true
            component b
            loc l: true: true
            edge done go: true: n := 10
            edge done go: true: n := 20
            loc done: true: true
            within @a.l, @b.l, m = 0, n = 0
            within @a.done, @b.done, m = 1, n = 10
            within @a.done, @b.done, m = 1, n = 20
            within @a.done, @b.done, m = 2, n = 10
            within @a.done, @b.done, m = 2, n = 20",
        holes: &[
            ("within @a.done, @b.done, m = 2, n = 20", "", Jump),
            ("within @a.done, @b.done, m = 1, n = 20", "", Jump),
            ("done go: true: n := 20", "done: true: n := 20", Jump),
        ],
    },
    // Two edges of a jump that assign one variable must agree.
    Case {
        text: "int n
            start n == 0
            component a
            loc l: true: true
            edge l go: true: n := 1
            component b
            loc l: true: true
            edge l go: true: n := 2
            within n = 0",
        holes: &[("n := 2", "n := 1", Jump), ("n := 2", "n := any", Jump)],
    },
    // A jump lands only inside the invariants, also those of a component that stands by.
    Case {
        text: "disc x
            start x == 0
            component a
            loc l: true: true
            edge l: true: x := any, next(x) >= x
            component b
            loc l: x <= 1: true
            loc m: x < 2: true
            within x >= 0, x < 2",
        holes: &[("m: x < 2", "m: x <= 2", Jump), ("next(x) >= x", "next(x) >= x - 1", Jump)],
    },
    // No whole number lies between 2 and 3.
    Case {
        text: "int n
            start n == 0
            component a
            loc l: true: true
            edge l: n < 3: n := n + 1
            bad n > 3
            within n <= 3",
        holes: &[("int", "disc", Jump), ("n < 3:", "n < 3.5:", Jump)],
    },
    // Nor does one equal a real that is strictly between them.
    Case {
        text: "int n
            disc x
            start n == 0 && 2 < x && x < 3
            component a
            loc l: true: true
            edge l: true: n := any, next(n) == x
            within n = 0, x > 2, x < 3",
        holes: &[(", x < 3", ", x <= 3", Jump)],
    },
    // A remainder and a product are linear for each value that a domain or a region gives.
    Case {
        text: "int n
            disc x
            start n == 0 && x == 1
            component a
            loc l: true: true
            edge l: n % 2 == 0: n := (n + 2) % 6
            edge l: n % 2 == 1: x := x * n
            edge l: n > 0: x := 4 / n
            domain n: 4, 0, 2
            fact x >= 1
            fact x <= 2",
        holes: &[("% 6", "% 5", Jump), ("n % 2 == 1", "n % 4 == 2", Jump)],
    },
    // A bool needs no domain.
    Case {
        text: "bool b
            disc x
            start x == 1
            component a
            loc l: true: true
            edge l: true: b := any, x := b * x
            bad b > 1
            within x = 0
            within x = 1",
        holes: &[("within x = 0", "", Jump)],
    },
];

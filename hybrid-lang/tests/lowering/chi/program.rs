//! Small programs of Chi, and their text.
//!
//! Each has the discrete variables `a`, `b` and `n` with values in `0..3`, the continuous `x` with rates in `-1..=1`,
//! and the channels `g` and `h`. Every bound on `x` and every duration is even, so nothing but the truth of an open
//! interval can change strictly inside a delay of 2.

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::rc::Rc;

pub const NAMES: [&str; 4] = ["a", "b", "n", "x"];
pub const B: usize = 1;
pub const N: usize = 2;
pub const X: usize = 3;
pub const CHANNELS: [&str; 2] = ["g", "h"];

/// The value of each of [`NAMES`].
pub type Values = [i32; 4];

/// `(variable + offset) % 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub usize, pub i32);

/// `variable operator bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition(pub usize, pub &'static str, pub i32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// The rates that `x` may have, and a condition that must stay true.
    Equations(RangeInclusive<i32>, Option<Condition>),
    Deadlock,
    /// Of discrete variables, all at once.
    Assign(Vec<(usize, Value)>),
    /// `x := 2 * value`.
    Reset(Value),
    /// Gives a discrete variable any other value.
    Change(usize),
    /// Lasts `2 * value`, or 2 without one.
    Delay(Option<Value>),
    Send {
        channel: usize,
        value: Value,
        can_wait: bool,
    },
    Receive {
        channel: usize,
        variable: usize,
        can_wait: bool,
    },
    Guard(Condition, Rc<Term>),
    While(Condition, Rc<Term>),
    AnyDelay(Rc<Term>),
    Repeat(Rc<Term>),
    Sequence(Rc<Term>, Rc<Term>),
    Choice(Rc<Term>, Rc<Term>),
    Parallel(Rc<Term>, Rc<Term>),
    /// Has an `n` of its own. It is written as a block or as a `proc`.
    Scope {
        start: Value,
        body: Rc<Term>,
        is_proc: bool,
    },
    Mode(usize),
    /// What remains of a delay. This and the next two forms arise only as a program runs.
    Delaying(i32),
    /// A scope that has been entered, with the value of its `n`.
    Inside(i32, Rc<Term>),
    Done,
}

pub struct Program {
    pub is_b_jumping: bool,
    pub modes: Vec<Term>,
    pub main: Term,
}

impl Value {
    pub fn at(self, values: Values) -> i32 {
        (values[self.0] + self.1) % 3
    }

    fn text(self) -> String {
        format!("(({} + {}) % 3)", NAMES[self.0], self.1)
    }
}

impl Condition {
    pub const OPERATORS: [&str; 6] = ["<", "<=", "==", ">=", ">", "!="];

    pub fn holds(self, values: Values) -> bool {
        let value = values[self.0];
        let Self(_, operator, bound) = self;
        match operator {
            "<" => value < bound,
            "<=" => value <= bound,
            "==" => value == bound,
            ">=" => value >= bound,
            ">" => value > bound,
            _ => value != bound,
        }
    }

    fn text(self) -> String {
        format!("{} {} {}", NAMES[self.0], self.1, self.2)
    }
}

impl Program {
    /// The input of `chi!`.
    pub fn text(&self) -> String {
        let mut procs = Vec::new();
        let jumping = if self.is_b_jumping { "jumping" } else { "" };
        let mut text =
            format!("model Random {{ disc a = 0; {jumping} disc b = 0; disc n = 0; cont x = 0; chan g: int, h: int;\n");
        for (position, body) in self.modes.iter().enumerate() {
            writeln!(text, "mode m{position} = ({});", body.text(&mut procs)).unwrap();
        }
        writeln!(text, "{} }}", self.main.text(&mut procs)).unwrap();
        text + &procs.join("\n")
    }
}

impl Term {
    fn text(&self, procs: &mut Vec<String>) -> String {
        let mut text = |term: &Term| term.text(procs);
        let mark = |mark: &str, can_wait: bool| mark.repeat(if can_wait { 1 } else { 2 });
        match self {
            Self::Equations(rates, condition) => {
                let condition = condition.map(|it| format!(", {}", it.text())).unwrap_or_default();
                match (rates.start(), rates.end()) {
                    (low, high) if low == high => format!("eqn der(x) == {low}{condition}"),
                    (low, high) => format!("eqn der(x) in {low}..={high}{condition}"),
                }
            }
            Self::Deadlock => "deadlock".into(),
            Self::Assign(pairs) if pairs.is_empty() => "skip".into(),
            Self::Assign(pairs) => {
                let (targets, values): (Vec<_>, Vec<_>) = pairs.iter().map(|it| (NAMES[it.0], it.1.text())).unzip();
                format!("{} := {}", targets.join(", "), values.join(", "))
            }
            Self::Reset(value) => format!("x := 2 * {}", value.text()),
            Self::Change(variable) => "{v} : v in 0..3 && v != old(v) >> change".replace('v', NAMES[*variable]),
            Self::Delay(None) => "delay 2".into(),
            Self::Delay(Some(value)) => format!("delay 2 * {}", value.text()),
            Self::Send { channel, value, can_wait } => {
                format!("{}{}{}", CHANNELS[*channel], mark("!", *can_wait), value.text())
            }
            Self::Receive { channel, variable, can_wait } => {
                format!("{}{}{}", CHANNELS[*channel], mark("?", *can_wait), NAMES[*variable])
            }
            Self::Guard(condition, inner) => format!("{} -> {}", condition.text(), text(inner)),
            Self::While(condition, inner) => format!("{} *> {}", condition.text(), text(inner)),
            Self::AnyDelay(inner) => format!("[{}]", text(inner)),
            Self::Repeat(inner) => format!("*({})", text(inner)),
            Self::Sequence(first, second) => format!("({}; {})", text(first), text(second)),
            Self::Choice(left, right) => format!("({} [] {})", text(left), text(right)),
            Self::Parallel(left, right) => format!("({} || {})", text(left), text(right)),
            Self::Scope { start, body, is_proc: false } => {
                format!("{{ disc n: int = {}; {} }}", start.text(), text(body))
            }
            Self::Scope { start, body, is_proc: true } => {
                let body = text(body);
                let formals = "chan g: int, chan h: int, var a: int, disc b: int, cont x, start: int";
                procs.push(format!("proc P{}({formals}) {{ disc n: int = start; {body} }}", procs.len()));
                format!("P{}(g, h, a, b, x, {})", procs.len() - 1, start.text())
            }
            Self::Mode(position) => format!("m{position}"),
            Self::Delaying(_) | Self::Inside(..) | Self::Done => unreachable!("no text has this form"),
        }
    }
}

//! Seeded random programs.

use std::rc::Rc;

use fastrand::Rng;

use super::program::{Condition, Program, Term, Value, X};

const MODES: usize = 2;

pub fn program(seed: u64) -> Program {
    let mut generator = Generator(Rng::with_seed(seed));
    let modes = (0..MODES).map(|_| generator.mode()).collect();
    let branches: Vec<_> = (0..generator.0.u8(1..=4)).map(|_| generator.branch()).collect();
    let main = branches.into_iter().reduce(|left, right| Term::Parallel(left.into(), right.into())).unwrap();
    Program { is_b_jumping: generator.0.u8(..8) == 0, modes, main }
}

struct Generator(Rng);

impl Generator {
    fn branch(&mut self) -> Term {
        // Offers that stand anywhere seldom meet, so some branches begin with one.
        let body = match self.0.bool() {
            true => self.term(3, true),
            false => Term::Sequence(self.offer().into(), self.term(2, true)).into(),
        };
        if self.0.bool() { Term::Repeat(body) } else { Term::clone(&body) }
    }

    /// A mode calls another only last, and after an action.
    fn mode(&mut self) -> Term {
        let step = Term::Sequence(self.term(1, false), Term::Mode(self.0.usize(..MODES)).into());
        if self.0.bool() { step } else { Term::Choice(step.into(), self.term(1, false)) }
    }

    fn term(&mut self, depth: u8, may_call: bool) -> Rc<Term> {
        let Some(depth) = depth.checked_sub(1) else { return self.atom().into() };
        let inner = self.term(depth, false);
        let either = |this: &mut Self| this.term(depth, may_call);
        Rc::new(match self.0.u8(..20) {
            0..=4 => Term::Sequence(inner, either(self)),
            5..=8 => Term::Choice(either(self), inner),
            9 | 10 => Term::Parallel(inner, either(self)),
            11..=13 => Term::Guard(self.condition(), either(self)),
            14 | 15 => Term::AnyDelay(either(self)),
            16 => Term::While(self.condition(), inner),
            17 | 18 => Term::Scope { start: self.value(), body: inner, is_proc: self.0.bool() },
            _ if may_call => Term::Mode(self.0.usize(..MODES)),
            _ => self.atom(),
        })
    }

    fn atom(&mut self) -> Term {
        let variable = self.0.usize(..X);
        match self.0.u8(..24) {
            0..=2 => {
                let low = self.0.i32(-1..=1);
                Term::Equations(low..=self.0.i32(low..=1), self.0.bool().then(|| self.condition()))
            }
            3 if self.0.bool() => Term::Deadlock,
            3 => Term::Assign(Vec::new()),
            4 | 5 => Term::Assign(vec![(variable, self.value())]),
            6 => Term::Assign(vec![(variable, self.value()), ((variable + 1) % X, self.value())]),
            7 => Term::Reset(self.value()),
            8 => Term::Change(variable),
            9..=15 => Term::Delay(self.0.bool().then(|| self.value())),
            _ => self.offer(),
        }
    }

    fn offer(&mut self) -> Term {
        let channel = usize::from(self.0.u8(..6) == 0);
        let can_wait = self.0.u8(..8) > 0;
        match self.0.bool() {
            true => Term::Send { channel, value: self.value(), can_wait },
            false => Term::Receive { channel, variable: self.0.usize(..X), can_wait },
        }
    }

    fn value(&mut self) -> Value {
        Value(self.0.usize(..X), self.0.i32(0..3))
    }

    fn condition(&mut self) -> Condition {
        let operator = self.0.choice(Condition::OPERATORS).unwrap();
        match self.0.bool() {
            true => Condition(X, operator, 2 * self.0.i32(-1..=2)),
            false => Condition(self.0.usize(..X), operator, self.0.i32(0..2)),
        }
    }
}

//! Runs a program by rewriting its term, one rule for each operator. It shares no code with lowering.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::program::{B, CHANNELS, N, Program, Term, Values, X};
use super::{Event, System};

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Silent,
    Named(&'static str),
    /// A delay or a scope under a guard starts.
    Start,
    Send(usize, i32),
    Receive(usize, i32),
}

#[derive(Clone)]
struct Step {
    action: Action,
    is_urgent: bool,
    rest: Term,
    values: Values,
    /// Whether it leaves `b` free to jump.
    frees_b: bool,
}

impl System for Program {
    type State = (Term, Values);

    fn starts(&self) -> Vec<Self::State> {
        self.arrive(&self.main, [0; 4]).into_iter().collect()
    }

    fn values(&self, state: &Self::State) -> Values {
        state.1
    }

    fn successors(&self, (term, values): &Self::State) -> Vec<(Event, Self::State)> {
        let mut successors = Vec::new();
        for step in self.whole_steps(term, *values) {
            let name = if let Action::Named(name) = step.action { name } else { "tau" };
            let choices = if self.is_b_jumping && step.frees_b { 0..=2 } else { step.values[B]..=step.values[B] };
            let targets = choices.filter_map(|b| self.arrive(&step.rest, with(step.values, B, b)));
            successors.extend(targets.map(|target| (Event::Jump(name.into()), target)));
        }
        for rate in -1..=1 {
            let [start, middle, end] =
                [0, 1, 2].map(|time| (term.after(time), with(*values, X, values[X] + time * rate)));
            let may_wait = |(term, values): &Self::State| {
                *term != Term::Done
                    && !term.stops(*values)
                    && self.whole_steps(term, *values).iter().all(|it| !it.is_urgent)
            };
            if may_wait(&start) && may_wait(&middle) && middle.0.rates(middle.1).contains(&rate) {
                successors.extend(self.arrive(&end.0, end.1).map(|target| (Event::Delay, target)));
            }
        }
        successors
    }
}

impl Program {
    /// The state, if its equations have a solution.
    fn arrive(&self, term: &Term, values: Values) -> Option<(Term, Values)> {
        let term = self.enter(term, values, false);
        (!term.rates(values).is_empty()).then_some((term, values))
    }

    /// Unfolds loops and modes, and starts the delays and scopes that no guard holds back.
    fn enter(&self, term: &Term, values: Values, is_guarded: bool) -> Term {
        let enter = |term: &Term| Rc::new(self.enter(term, values, is_guarded));
        let then_again = |body: &Rc<Term>| Term::Sequence(body.clone(), term.clone().into());
        match term {
            Term::Delay(value) if !is_guarded => Term::Delaying(value.map_or(2, |it| 2 * it.at(values))),
            Term::Scope { start, body, .. } if !is_guarded => {
                Term::Inside(start.at(values), self.enter(body, with(values, N, start.at(values)), false).into())
            }
            Term::Inside(n, body) => Term::Inside(*n, self.enter(body, with(values, N, *n), is_guarded).into()),
            Term::Guard(condition, inner) => Term::Guard(*condition, self.enter(inner, values, true).into()),
            Term::AnyDelay(inner) => Term::AnyDelay(enter(inner)),
            Term::Sequence(first, second) => Term::Sequence(enter(first), second.clone()),
            Term::Choice(left, right) => Term::Choice(enter(left), enter(right)),
            Term::Parallel(left, right) => Term::Parallel(enter(left), enter(right)),
            Term::Repeat(body) => self.enter(&then_again(body), values, is_guarded),
            Term::Mode(position) => self.enter(&self.modes[*position], values, is_guarded),
            _ => term.clone(),
        }
    }

    /// The steps that need no partner.
    fn whole_steps(&self, term: &Term, values: Values) -> Vec<Step> {
        let is_whole = |step: &Step| !matches!(step.action, Action::Send(..) | Action::Receive(..));
        self.steps(term, values).into_iter().filter(is_whole).collect()
    }

    fn steps(&self, term: &Term, values: Values) -> Vec<Step> {
        let act = |action, changes: &[(usize, i32)]| Step {
            action,
            is_urgent: true,
            rest: Term::Done,
            values: changes.iter().fold(values, |values, &(variable, value)| with(values, variable, value)),
            frees_b: changes.iter().all(|(variable, _)| *variable != B),
        };
        // A start leaves the operators around it in place, and any other step uses them up.
        let under = |inner: &Term, rebuild: &dyn Fn(Rc<Term>) -> Term| -> Vec<Step> {
            let keep =
                |it: Step| if it.action == Action::Start { Step { rest: rebuild(it.rest.into()), ..it } } else { it };
            self.steps(inner, values).into_iter().map(keep).collect()
        };
        match term {
            Term::Assign(pairs) => {
                vec![act(Action::Silent, &pairs.iter().map(|(it, value)| (*it, value.at(values))).collect::<Vec<_>>())]
            }
            Term::Reset(value) => vec![act(Action::Silent, &[(X, 2 * value.at(values))])],
            Term::Change(it) => [1, 2].map(|by| act(Action::Named("change"), &[(*it, (values[*it] + by) % 3)])).into(),
            Term::Delaying(..=0) => vec![act(Action::Silent, &[])],
            Term::Delay(_) | Term::Scope { .. } => {
                vec![Step { rest: self.enter(term, values, false), frees_b: false, ..act(Action::Start, &[]) }]
            }
            Term::Send { channel, value, .. } => vec![act(Action::Send(*channel, value.at(values)), &[])],
            Term::Receive { channel, variable, .. } => {
                (0..3).map(|value| act(Action::Receive(*channel, value), &[(*variable, value)])).collect()
            }
            Term::While(condition, body) if condition.holds(values) => {
                vec![Step { rest: Term::Sequence(body.clone(), term.clone().into()), ..act(Action::Silent, &[]) }]
            }
            Term::While(..) => vec![act(Action::Silent, &[])],
            Term::Guard(condition, inner) if condition.holds(values) => under(inner, &|it| Term::Guard(*condition, it)),
            Term::AnyDelay(inner) => {
                under(inner, &Term::AnyDelay).into_iter().map(|it| Step { is_urgent: false, ..it }).collect()
            }
            Term::Choice(left, right) => {
                let first = under(left, &|it| Term::Choice(it, right.clone()));
                [first, under(right, &|it| Term::Choice(left.clone(), it))].concat()
            }
            Term::Sequence(first, second) => {
                let then = |rest: Term| {
                    if rest == Term::Done { Term::clone(second) } else { Term::Sequence(rest.into(), second.clone()) }
                };
                self.steps(first, values).into_iter().map(|it| Step { rest: then(it.rest), ..it }).collect()
            }
            Term::Inside(n, body) => {
                let leave = |it: Step| {
                    let rest =
                        if it.rest == Term::Done { Term::Done } else { Term::Inside(it.values[N], it.rest.into()) };
                    Step { rest, values: with(it.values, N, values[N]), ..it }
                };
                self.steps(body, with(values, N, *n)).into_iter().map(leave).collect()
            }
            Term::Parallel(left, right) => self.parallel_steps(left, right, values),
            _ => Vec::new(),
        }
    }

    fn parallel_steps(&self, left: &Term, right: &Term, values: Values) -> Vec<Step> {
        let join = |left: &Term, right: &Term| match (left, right) {
            (Term::Done, other) | (other, Term::Done) => other.clone(),
            _ => Term::Parallel(left.clone().into(), right.clone().into()),
        };
        let lefts = self.steps(left, values);
        let rights = self.steps(right, values);
        let mut steps: Vec<_> = lefts.iter().map(|it| Step { rest: join(&it.rest, right), ..it.clone() }).collect();
        steps.extend(rights.iter().map(|it| Step { rest: join(left, &it.rest), ..it.clone() }));
        for (first, second) in lefts.iter().flat_map(|first| rights.iter().map(move |second| (first, second))) {
            for (sender, receiver) in [(first, second), (second, first)] {
                if let Action::Send(channel, value) = sender.action
                    && receiver.action == Action::Receive(channel, value)
                {
                    let action = Action::Named(CHANNELS[channel]);
                    let rest = join(&first.rest, &second.rest);
                    steps.push(Step { action, is_urgent: true, rest, ..receiver.clone() });
                }
            }
        }
        steps
    }
}

impl Term {
    /// The atoms that have a say in a delay, with the values that each of them sees.
    fn waiting(&self, values: Values) -> Vec<(&Term, Values)> {
        match self {
            Self::Guard(condition, inner) if condition.holds(values) => inner.waiting(values),
            Self::Guard(..) | Self::AnyDelay(_) => Vec::new(),
            Self::Sequence(first, _) => first.waiting(values),
            Self::Inside(n, body) => body.waiting(with(values, N, *n)),
            Self::Choice(left, right) | Self::Parallel(left, right) => {
                [left.waiting(values), right.waiting(values)].concat()
            }
            atom => vec![(atom, values)],
        }
    }

    /// The rates of `x` that satisfy all the active equations.
    fn rates(&self, values: Values) -> RangeInclusive<i32> {
        let mut low = -1;
        let mut high = 1;
        for (atom, values) in self.waiting(values) {
            if let Self::Equations(rates, condition) = atom {
                let holds = condition.is_none_or(|it| it.holds(values));
                (low, high) = (low.max(*rates.start()), high.min(if holds { *rates.end() } else { i32::MIN }));
            }
        }
        low..=high
    }

    fn stops(&self, values: Values) -> bool {
        self.waiting(values).iter().any(|(atom, _)| {
            matches!(atom, Self::Deadlock | Self::Send { can_wait: false, .. } | Self::Receive { can_wait: false, .. })
        })
    }

    /// The term once this much time has passed.
    fn after(&self, time: i32) -> Term {
        let after = |term: &Term| Rc::new(term.after(time));
        match self {
            Self::Delaying(left) => Self::Delaying((left - time).max(0)),
            Self::Guard(condition, inner) => Self::Guard(*condition, after(inner)),
            Self::AnyDelay(inner) => Self::AnyDelay(after(inner)),
            Self::Inside(n, body) => Self::Inside(*n, after(body)),
            Self::Sequence(first, second) => Self::Sequence(after(first), second.clone()),
            Self::Choice(left, right) => Self::Choice(after(left), after(right)),
            Self::Parallel(left, right) => Self::Parallel(after(left), after(right)),
            other => other.clone(),
        }
    }
}

fn with(mut values: Values, variable: usize, value: i32) -> Values {
    values[variable] = value;
    values
}

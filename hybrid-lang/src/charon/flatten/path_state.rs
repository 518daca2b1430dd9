//! The symbolic state within one step: the path condition and the values after the transitions taken so far.

use std::collections::BTreeMap;

use super::Flat;
use super::hierarchy::{Mode, ModeId};
use crate::charon::part::{Action, Transition};
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Assignment, Kind, Origin, Update, VarId};

/// The ids of choices count down from here, so that they are no variable's.
const FIRST_CHOICE: usize = u32::MAX as usize;

/// Its formulas and terms are over the values before the step, and over its choices.
#[derive(Clone, Default)]
pub struct PathState {
    pub conditions: Vec<Formula>,
    pub values: BTreeMap<VarId, Term>,
    /// The modes whose history is known, each with the position of the submode that it names.
    pub histories: BTreeMap<ModeId, Option<usize>>,
    /// Before a first step, every history is known to be empty.
    pub is_first: bool,
    /// Each transition as its mode and its position there.
    pub taken: Vec<(ModeId, usize)>,
    /// Where the first transition was written.
    pub origin: Option<Origin>,
    /// The variable for which each choice was made.
    choices: Vec<VarId>,
}

/// The variables that hold choices, which the steps of one machine share. The key is the variable that a choice is
/// for, how many the step has made for it before, and whether it is a first step.
pub type Helpers = BTreeMap<(VarId, usize, bool), VarId>;

/// The value of a history variable.
pub fn history_value(submode: Option<usize>) -> Term {
    Rational::from(submode.map_or(0, |position| position + 1)).into()
}

fn choice(position: usize) -> Symbol {
    Symbol::Next(VarId::new(FIRST_CHOICE - position))
}

/// The number that a term without symbols stands for, so that a counted loop ends.
pub fn folded(term: Term) -> Term {
    term.as_linear().and_then(|form| form.as_constant().cloned()).map_or(term, Term::from)
}

/// How deep a value may be, as a term over those before the step.
const MAX_DEPTH: usize = 250;

/// The formula without the conjuncts that are plainly true, or `false` if one plainly is.
pub fn decided(formula: &Formula) -> Formula {
    let truth = |part: &Formula| part.linearize(&|_| None).ok()?.as_constant();
    Formula::all(formula.conjuncts().iter().map(|part| truth(part).map_or_else(|| part.clone(), Formula::Constant)))
}

impl PathState {
    /// The submode that the mode's history names, if that is known.
    pub fn history(&self, id: ModeId) -> Option<Option<usize>> {
        self.histories.get(&id).copied().or(self.is_first.then_some(None))
    }

    /// Takes a transition of the mode, and returns the size of what that adds. `None` if its guard is false.
    pub fn take(&mut self, (id, mode): (ModeId, &Mode<'_>), transition: &Transition) -> Option<usize> {
        let guard = decided(&transition.guard.substitute(&|symbol| self.read(mode, symbol)));
        if guard == Formula::FALSE {
            return None;
        }
        let mut size = 1 + self.conditions.len() + self.values.len() + guard.symbols().len();
        self.conditions.push(guard);
        self.origin.get_or_insert_with(|| transition.written.0.clone());
        for (target, action) in &transition.actions {
            let variable = mode.frame.variable(*target);
            let value = match action {
                Action::Assign(value) => folded(value.substitute(&|symbol| self.read(mode, symbol))),
                Action::Choose(condition) => {
                    self.conditions.push(condition.substitute(&|symbol| self.read(mode, symbol)));
                    self.choices.push(variable);
                    Term::Symbol(choice(self.choices.len() - 1))
                }
            };
            size += if value.depth() > MAX_DEPTH { super::MAX_WORK } else { value.size() };
            if size > super::MAX_WORK {
                break;
            }
            self.values.insert(variable, value);
        }
        if self.history(id) != Some(transition.target.submode) {
            self.histories.insert(id, transition.target.submode);
            self.values.extend(mode.history.map(|history| (history, history_value(transition.target.submode))));
        }
        Some(size)
    }

    /// What a symbol of the mode's stands for now. A next value is the choice that is being made.
    fn read(&self, mode: &Mode<'_>, symbol: Symbol) -> Term {
        let variable = mode.frame.variable(symbol.variable());
        match symbol {
            Symbol::Next(_) => Term::Symbol(choice(self.choices.len())),
            _ => self.values.get(&variable).cloned().unwrap_or(Term::value(variable)),
        }
    }

    /// The guard and the update. A choice that no variable keeps gets a variable of its own. For a first step,
    /// every choice does, and is made beforehand.
    pub fn finish(self, flat: &mut Flat, helpers: &mut Helpers) -> (Formula, Update) {
        let is_first = self.is_first;
        let mut update = Update::default();
        let mut values = self.values;
        let mut meanings = BTreeMap::new();
        for (position, &made_for) in self.choices.iter().enumerate() {
            let keeper = values.iter().find(|(_, value)| !is_first && **value == Term::Symbol(choice(position)));
            let keeper = keeper
                .map(|(variable, _)| *variable)
                .filter(|id| flat.network[*id].sort == flat.network[made_for].sort);
            let key = (made_for, self.choices[..position].iter().filter(|id| **id == made_for).count(), is_first);
            let variable = keeper.unwrap_or_else(|| {
                *helpers.entry(key).or_insert_with(|| flat.add_helper("choice", made_for, Kind::Discrete))
            });
            values.remove(&variable);
            update.chosen.extend((!is_first).then_some(variable));
            meanings.insert(choice(position), if is_first { Term::value(variable) } else { Term::next(variable) });
        }
        let resolve = |symbol| meanings.get(&symbol).cloned().unwrap_or(Term::Symbol(symbol));
        let has_next = |formula: &Formula| formula.mentions(|it| matches!(it, Symbol::Next(_)));
        let conditions =
            self.conditions.iter().flat_map(Formula::conjuncts).map(|conjunct| conjunct.substitute(&resolve));
        let (mut relation, guard): (Vec<_>, Vec<_>) = conditions.partition(has_next);
        for (variable, value) in values {
            let value = value.substitute(&resolve);
            if has_next(&Term::value(variable).equals(value.clone())) {
                update.chosen.push(variable);
                relation.push(Term::next(variable).equals(value));
            } else {
                update.assignments.push(Assignment { variable, value });
            }
        }
        (Formula::all(guard), Update { relation: Formula::all(relation), ..update })
    }
}

//! From what a language says about a component to a [`ControllerIr`].

use std::collections::{BTreeMap, BTreeSet};

use super::ir::{ControllerIr, Event, Mode, Options, Role, Rule, Slot};
use super::steps::steps;
use crate::check::Diagnostic;
use crate::lower::{Bindings, Lowered, assign, assigned, fold, fold_term, mentions, number, set};
use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Formula, LinearFormula, Symbol, Term};
use hybrid_core::model::{Assignment, Kind, Network, Origin, Sort, VarId};

/// Each variable becomes a field, and rustc runs out of stack when it derives `PartialEq` for about 6,000 fields.
const MOST_VARIABLES: usize = 5000;

/// A controller under construction. Its variables are those of a network, and any that are added.
pub struct IrBuilder<'a> {
    network: &'a Network,
    options: &'a Options,
    /// The time between two steps.
    pub period: Rational,
    /// The first assignments of each step.
    pub prelude: Vec<Assignment>,
    slots: Vec<Slot>,
    events: Vec<Event>,
}

/// A mode, with its equations as the language gives them.
pub struct SourceMode {
    /// Its name.
    pub name: String,
    /// Where it was written.
    pub origin: Origin,
    /// The rates of the continuous variables.
    pub rates: Vec<Assignment>,
    /// The values of the algebraic variables. None depends on itself.
    pub definitions: Vec<Assignment>,
    /// Its transitions, in the order of the text.
    pub rules: Vec<Rule>,
    /// The last assignments of a step that ends here.
    pub settle: Vec<Assignment>,
}

impl<'a> IrBuilder<'a> {
    /// All variables are [`Role::State`] at first.
    pub fn new(network: &'a Network, options: &'a Options) -> Lowered<Self> {
        let period = Bindings::default().constant(&options.period)?;
        if !period.is_positive() {
            return Err(Diagnostic::new(options.period.span, "the period must be above zero"));
        }
        let slots = network.variables.iter().map(|variable| Slot {
            name: variable.name.clone(),
            role: Role::State,
            kind: variable.kind,
            sort: variable.sort.clone(),
            start: Rational::ZERO,
        });
        Ok(Self { network, options, period, prelude: Vec::new(), slots: slots.collect(), events: Vec::new() })
    }

    /// The error that the component cannot be a controller.
    pub fn refuse(&self, why: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::new(self.options.span, format!("`{}` cannot be a controller: {why}", self.network.name))
    }

    /// Says what a variable is to the controller.
    pub fn set_role(&mut self, variable: VarId, role: Role) {
        self.slots[variable.index()].role = role;
    }

    /// Adds a variable that starts at 0.
    pub fn add_slot(&mut self, name: &str, sort: Sort) -> VarId {
        self.slots.push(Slot {
            name: name.into(),
            role: Role::State,
            kind: Kind::Discrete,
            sort,
            start: Rational::ZERO,
        });
        VarId::new(self.slots.len() - 1)
    }

    /// Adds an event. It is an input if it is given the flag that announces it.
    pub fn add_event(&mut self, name: &str, arrived: Option<VarId>, value: Option<VarId>) {
        let flag = arrived.unwrap_or_else(|| self.add_slot(&format!("{name}#emitted"), Sort::Bool));
        self.events.push(Event { name: name.into(), is_input: arrived.is_some(), flag, value });
    }

    /// The assignment that emits the output event with this name.
    pub fn raise(&self, name: &str) -> Option<Assignment> {
        self.events.iter().find(|event| event.name == name && !event.is_input).map(|event| set(event.flag, 1))
    }

    /// Builds the IR, which begins at the first of the starts that is possible.
    pub fn finish(mut self, source_modes: Vec<SourceMode>, starts: &[(usize, Formula)]) -> Lowered<ControllerIr> {
        let mut modes: Vec<_> = source_modes.iter().map(|mode| self.mode(mode, &source_modes)).collect();
        self.drop_unused(&modes);
        if self.slots.iter().filter(|slot| slot.role != Role::Unused).count() > MOST_VARIABLES {
            return Err(self.refuse(format!("it has more than {MOST_VARIABLES} variables")));
        }
        let clocks = self.used().filter(|id| self.slots[id.index()].kind == Kind::Clock);
        let ticks: Vec<_> = clocks.map(|id| assign(id, Term::value(id) + self.period.clone().into())).collect();
        modes.iter_mut().for_each(|mode| mode.advance.extend(ticks.iter().cloned()));
        let initial = self.start(starts, &source_modes)?;
        let started = modes.iter().any(|mode| !mode.advance.is_empty()).then(|| self.add_slot("#started", Sort::Bool));
        let mut ir = ControllerIr {
            name: self.network.name.clone(),
            period: self.period.clone(),
            origin: self.network[VarId::TIME].origin.clone(),
            is_single: self.options.is_single,
            slots: self.slots.clone(),
            events: self.events.clone(),
            prelude: self.prelude.clone(),
            started,
            modes,
            initial,
            bounds: self.bounds(),
        };
        let mut pending = vec![initial];
        while let Some(mode) = pending.pop() {
            if ir.modes[mode].steps.is_empty() {
                ir.modes[mode].steps = steps(&ir, mode).map_err(|why| self.refuse(why))?;
                pending.extend(ir.modes[mode].steps.iter().map(|step| step.target));
            }
        }
        Ok(ir)
    }

    /// Puts the algebraic equations in the place of their variables, and takes one Euler step of the others.
    fn mode(&self, mode: &SourceMode, all: &[SourceMode]) -> Mode {
        fn value(definitions: &[Assignment], variable: VarId) -> Option<Term> {
            Some(fold_term(&assigned(definitions, variable)?, &|inner| value(definitions, inner)))
        }
        let defined = |variable| value(&mode.definitions, variable);
        let inline = |assignment: &Assignment| assign(assignment.variable, fold_term(&assignment.value, &defined));
        let rules = mode.rules.iter().map(|rule| {
            let is_released = |definition: &&Assignment| {
                let has = |assignments| assigned(assignments, definition.variable).is_some();
                has(&all[rule.target].rates) && !has(&rule.assignments)
            };
            let assignments = rule.assignments.iter().chain(mode.definitions.iter().filter(is_released));
            Rule { guard: fold(&rule.guard, &defined), assignments: assignments.map(inline).collect(), ..rule.clone() }
        });
        let advance = mode.rates.iter().map(inline).filter(|rate| rate.value != number(0)).map(|rate| {
            let change = fold_term(&(Term::from(self.period.clone()) * rate.value), &|_| None);
            assign(rate.variable, Term::value(rate.variable) + change)
        });
        let outputs = mode.definitions.iter().filter(|output| self.slots[output.variable.index()].role == Role::Output);
        Mode {
            name: mode.name.clone(),
            origin: mode.origin.clone(),
            advance: advance.collect(),
            rules: rules.filter(|rule| rule.guard != Formula::FALSE).collect(),
            settle: mode.settle.iter().chain(outputs).map(inline).collect(),
            steps: Vec::new(),
        }
    }

    fn drop_unused(&mut self, modes: &[Mode]) {
        let mut used: BTreeSet<_> = self.events.iter().flat_map(|it| it.value.into_iter().chain([it.flag])).collect();
        let rules = || modes.iter().flat_map(|mode| &mode.rules);
        rules().for_each(|rule| rule.guard.for_each_symbol(&mut |symbol| used.extend([symbol.variable()])));
        let of_modes = modes.iter().flat_map(|mode| mode.advance.iter().chain(&mode.settle));
        for Assignment { variable, value } in
            rules().flat_map(|it| &it.assignments).chain(of_modes).chain(&self.prelude)
        {
            used.insert(*variable);
            value.for_each_symbol(&mut |symbol| used.extend([symbol.variable()]));
        }
        for (id, slot) in (0..).map(VarId::new).zip(&mut self.slots) {
            if slot.role == Role::State && !used.contains(&id) {
                slot.role = Role::Unused;
            }
        }
    }

    /// The network's variables that the controller keeps.
    fn used(&self) -> impl Iterator<Item = VarId> {
        self.network.variable_ids().filter(|id| matches!(self.slots[id.index()].role, Role::State | Role::Output))
    }

    /// An algebraic variable is 0 until the first step.
    fn start(&mut self, starts: &[(usize, Formula)], modes: &[SourceMode]) -> Lowered<usize> {
        let mut possible = starts.iter().filter_map(|(mode, condition)| {
            Some((*mode, fixed_values(&Formula::all([self.network.initial.clone(), condition.clone()]))?))
        });
        let (mode, values) = possible.next().ok_or_else(|| self.refuse("it has no initial state"))?;
        for id in self.used().collect::<Vec<_>>() {
            match values.get(&id) {
                Some(value) => self.slots[id.index()].start = value.clone(),
                None if assigned(&modes[mode].definitions, id).is_some() => {}
                None => {
                    return Err(self.refuse(format_args!("`{}` needs one exact start value", self.network[id].name)));
                }
            }
        }
        Ok(mode)
    }

    fn bounds(&self) -> Formula {
        let automata = self.network.components.iter().filter(|component| component.is_input_automaton());
        let changes = automata
            .flat_map(|automaton| &automaton.locations)
            .flat_map(|location| &location.edges)
            .map(|edge| &edge.update.relation);
        let all = changes.chain([&self.network.invariant]).flat_map(Formula::conjuncts);
        let about_inputs = all.filter(|bound| !mentions(bound, |id| self.slots[id.index()].role != Role::Input));
        Formula::all(about_inputs.map(|bound| bound.substitute(&|symbol| Term::value(symbol.variable()))))
    }
}

/// The symbol and its value, if the formula is a linear equation in one symbol.
fn solution(formula: &Formula) -> Option<(Symbol, Rational)> {
    let Ok(LinearFormula::Constraint(constraint)) = formula.linearize(&|_| None) else { return None };
    let ([(symbol, factor)], Bound::Zero) = (constraint.form.terms(), constraint.bound) else { return None };
    Some((*symbol, (-constraint.form.constant()).checked_div(factor)?))
}

/// The values that the equations among the conjuncts fix one by one, unless they make the condition false.
fn fixed_values(condition: &Formula) -> Option<BTreeMap<VarId, Rational>> {
    let mut values = BTreeMap::new();
    loop {
        let rest = fold(condition, &|variable| values.get(&variable).cloned().map(Term::from));
        match rest.conjuncts().iter().find_map(solution) {
            Some((symbol, value)) => drop(values.insert(symbol.variable(), value)),
            None => return (rest != Formula::FALSE).then_some(values),
        }
    }
}

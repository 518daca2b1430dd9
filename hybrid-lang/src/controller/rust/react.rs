//! The method that does the work of a step.

use super::block;
use super::expression::Printer;
use super::names::{escaped, snake};
use crate::controller::ir::{ControllerIr, Event, Mode, Role, Rule};
use crate::lower::mentions;
use hybrid_core::expr::Formula;
use hybrid_core::model::Assignment;

impl Printer<'_> {
    /// Whether its arithmetic can fail.
    pub fn is_fallible(&self) -> bool {
        self.statements("").iter().any(|statement| statement.contains('?'))
    }

    pub fn react(&self) -> String {
        let (doc, result, lines) = match self.is_fallible() {
            true => ("/// Gives `None` if arithmetic fails.\n", " -> Option<()>", self.statements(" Some(())")),
            false => ("", "", self.statements("")),
        };
        let inputs = if lines.iter().any(|line| line.contains("inputs.")) { "inputs" } else { "_inputs" };
        block(format_args!("{doc}fn react(&mut self, {inputs}: &{}Inputs){result}", self.ir.name), lines)
    }

    /// `success` is what follows `return`. Only rounding could use up the loop, and that is a failure too.
    fn statements(&self, success: &str) -> Vec<String> {
        let ControllerIr { prelude, started, .. } = self.ir;
        let mut lines: Vec<_> = self.ir.events(true).map(|event| self.reception(event)).collect();
        lines.extend(self.assignments(prelude));
        if let Some(started) = started.map(|id| self.place(id)) {
            lines.push(block(format_args!("if {started}"), self.by_mode(&|mode| self.assignments(&mode.advance))));
            lines.push(format!("{started} = true;"));
        }
        let round = self.by_mode(&|mode| self.transitions(mode, success));
        lines.push(block("for _ in 0..=Self::MAX_TRANSITIONS", round));
        lines.extend((!success.is_empty()).then(|| "None".into()));
        lines
    }

    fn reception(&self, event: &Event) -> String {
        let given = format!("inputs.{}", escaped(&snake(&event.name)));
        let flag = self.place(event.flag);
        match event.value.map(|id| self.place(id)) {
            Some(value) => format!("{flag} = {given}.is_some();\n{value} = {given}.unwrap_or({value});"),
            None => format!("{flag} = {given};"),
        }
    }

    /// A `match` on the mode, unless all modes do the same.
    fn by_mode(&self, lines: &dyn Fn(&Mode) -> Vec<String>) -> Vec<String> {
        let mut bodies: Vec<_> = self.ir.modes.iter().map(lines).collect();
        if bodies.iter().all(|body| *body == bodies[0]) {
            return bodies.swap_remove(0);
        }
        let arms =
            bodies.into_iter().enumerate().map(|(mode, body)| block(format_args!("{} =>", self.mode(mode)), body));
        vec![block("match self.mode", arms)]
    }

    pub fn mode(&self, position: usize) -> String {
        format!("{}Mode::{}", self.ir.name, self.variants[position])
    }

    fn transitions(&self, mode: &Mode, success: &str) -> Vec<String> {
        let effect = |rule: &Rule| {
            let enter = (self.ir.modes.len() > 1).then(|| format!("self.mode = {};", self.mode(rule.target)));
            self.assignments(&rule.assignments).into_iter().chain(enter).collect::<Vec<_>>()
        };
        let guarded = mode.rules.iter().take_while(|rule| rule.guard != Formula::TRUE);
        let mut branches: Vec<_> =
            guarded.map(|rule| block(format_args!("if {}", self.condition(&rule.guard).0), effect(rule))).collect();
        let rest = || [self.assignments(&mode.settle), vec![format!("return{success};")]].concat();
        let last = mode.rules.get(branches.len()).map_or_else(rest, effect);
        if branches.is_empty() {
            return last;
        }
        branches.push(block("", last).trim_start().into());
        vec![branches.join(" else ")]
    }

    /// They go one by one if none reads what an earlier one sets.
    fn assignments(&self, assignments: &[Assignment]) -> Vec<String> {
        let kept =
            assignments.iter().filter(|assignment| self.ir.slots[assignment.variable.index()].role != Role::Unused);
        let sides = kept
            .map(|assignment| (self.place(assignment.variable), self.stored(&assignment.value, assignment.variable)));
        let reads_earlier = assignments.iter().enumerate().any(|(position, assignment)| {
            let is_earlier = |id| assignments[..position].iter().any(|earlier| earlier.variable == id);
            mentions(&assignment.value.clone().equals(assignment.value.clone()), is_earlier)
        });
        if !reads_earlier {
            return sides.map(|(place, value)| format!("{place} = {value};")).collect();
        }
        let (places, values): (Vec<_>, Vec<_>) = sides.unzip();
        let values = super::indented(values.into_iter().map(|value| value + ","));
        vec![format!("({}) = (\n{values});", places.join(", "))]
    }
}

//! `system = a & b & ..;`.

use rustc_hash::FxHashSet;

use super::{Script, System, Value};
use crate::phaver::Result;
use crate::phaver::automaton::SILENT;
use crate::phaver::tokens::Tokens;
use crate::source::{Cost, Diagnostic, Span};

impl<'a> Script<'a> {
    /// Reads the operators and operands after the first.
    pub(super) fn composition(
        &mut self,
        name: Span<'a>,
        first: System<'a>,
        tokens: &mut Tokens<'a>,
    ) -> Result<System<'a>> {
        let mut members = Vec::new();
        let mut added_labels = Vec::new();
        let mut seen = FxHashSet::default();
        let mut part = first;
        let mut operator = tokens.span();
        loop {
            tokens.spend(Cost::REFERENCE.times(part.members.len() + part.added_labels.len()))?;
            if let Some(&twice) = part.members.iter().find(|member| !seen.insert(**member)) {
                return Err(operator.error(format!("`{}` is composed with itself", self.automata[twice].name.text())));
            }
            if part.restart.is_some() {
                let error =
                    operator.error("composing an automaton after its initial states were replaced is not supported");
                return Err(error.with_help("compose first, and then set the initial states of the whole system"));
            }
            members.extend_from_slice(&part.members);
            added_labels.extend_from_slice(&part.added_labels);
            if !tokens.is("&") && !tokens.is("|") {
                break;
            }
            operator = tokens.take();
            part = match self.operand(tokens)? {
                Value::System(next) if operator.text() == "&" => next,
                _ => return Err(mixed(operator)),
            };
        }

        // A label is added only to a part that does not know it.
        let system = System { name, members: members.into(), added_labels: added_labels.into(), restart: None };
        for &label in system.added_labels.iter() {
            if self.knows_label(&system, label)? {
                return Err(label.error("adding a label that another automaton of the system knows is not supported"));
            }
        }
        Ok(self.last_composition.insert(system).clone())
    }

    pub(super) fn knows_label(&self, system: &System<'a>, name: Span<'a>) -> Result<bool> {
        let Some(label) = self.names.labels.get(name.text()).filter(|_| name.text() != SILENT) else {
            return Ok(false);
        };
        self.budget.spend(Cost::steps(4).times(system.members.len()), |cause| name.error(cause))?;
        Ok(self.components(system).iter().any(|component| component.alphabet.binary_search(label).is_ok()))
    }
}

pub fn mixed(operator: Span<'_>) -> Diagnostic {
    operator.error("expected automata joined by `&`, or sets joined by one operator")
}

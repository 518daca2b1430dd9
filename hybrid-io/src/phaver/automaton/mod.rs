//! `automaton NAME .. end`.

mod body;
mod labels;

pub use labels::SILENT;

use std::borrow::Cow;

use hybrid_core::model::{Component, LabelId, Origin, VarId};
use rustc_hash::FxHashMap;

use super::Result;
use super::expression::Constants;
use super::tokens::Tokens;
use super::update::Unmentioned;
use crate::source::{Cost, Span};

/// The variables and labels of all automata. Equal names mean the same thing everywhere.
#[derive(Default)]
pub struct Names<'a> {
    pub variables: FxHashMap<&'a str, VarId>,
    pub labels: FxHashMap<Cow<'a, str>, LabelId>,
}

impl<'a> Names<'a> {
    fn variable(&mut self, name: &'a str) -> VarId {
        // The built-in clock comes first.
        let unused = VarId::new(self.variables.len() + 1);
        *self.variables.entry(name).or_insert(unused)
    }

    fn label(&mut self, name: Cow<'a, str>) -> LabelId {
        let unused = LabelId::new(self.labels.len());
        *self.labels.entry(name).or_insert(unused)
    }
}

/// What a variable is to one automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Controlled,
    Input,
    Parameter,
}

pub struct Declaration<'a> {
    pub name: Span<'a>,
    pub variable: VarId,
    pub role: Role,
    pub origin: Origin,
}

/// An automaton, with its variables and labels numbered as in [`Names`].
pub struct Automaton<'a> {
    pub name: Span<'a>,
    pub declarations: Vec<Declaration<'a>>,
    pub component: Component,
}

/// The declarations at the top of an automaton.
#[derive(Default)]
struct Interface<'a> {
    declarations: Vec<Declaration<'a>>,
    variables: FxHashMap<&'a str, VarId>,
    labels: FxHashMap<Cow<'a, str>, LabelId>,
}

impl<'a> Automaton<'a> {
    pub fn read(
        tokens: &mut Tokens<'a>,
        names: &mut Names<'a>,
        constants: &Constants,
        unmentioned: Unmentioned,
    ) -> Result<Self> {
        let origin = tokens.origin();
        tokens.expect("automaton")?;
        let name = tokens.declaration("the automaton's name")?;
        tokens.spend(Cost::declaration(name.text()))?;
        let interface = Interface::read(tokens, names)?;
        let (locations, starts) = body::read(tokens, &interface, constants, unmentioned)?;
        tokens.expect("end")?;

        let mut alphabet: Vec<_> = interface.labels.into_values().collect();
        alphabet.sort_unstable();
        let component = Component { name: name.text().into(), alphabet, locations, starts, origin };
        Ok(Self { name, declarations: interface.declarations, component })
    }
}

impl<'a> Interface<'a> {
    fn read(tokens: &mut Tokens<'a>, names: &mut Names<'a>) -> Result<Self> {
        let mut interface = Self::default();
        loop {
            let role = match tokens.text() {
                "contr_var" | "state_var" => Some(Role::Controlled),
                "input_var" => Some(Role::Input),
                "parameter" => Some(Role::Parameter),
                "synclabs" => None,
                "loc" => return Ok(interface),
                _ => return Err(tokens.unexpected("`contr_var`, `input_var`, `parameter`, `synclabs` or `loc`")),
            };
            tokens.take();
            tokens.expect(":")?;
            while !tokens.eat(";") {
                match role {
                    Some(role) => interface.declare_variable(tokens, names, role)?,
                    None => interface.declare_labels(tokens, names)?,
                }
                if !tokens.eat(",") && !tokens.is(";") {
                    return Err(tokens.unexpected("`,` or `;`"));
                }
            }
        }
    }

    fn declare_labels(&mut self, tokens: &mut Tokens<'a>, names: &mut Names<'a>) -> Result<()> {
        let mut list = Vec::new();
        labels::read_list(tokens, &mut list)?;
        for labels::Label { name, place } in list {
            tokens.budget.spend(Cost::declaration(&name), |cause| place.error(cause))?;
            if name.contains(['$', '?']) {
                return Err(place.error(format!("expected a label, found the pattern `{name}`")));
            }
            self.labels.insert(name.clone(), names.label(name));
        }
        Ok(())
    }

    fn declare_variable(&mut self, tokens: &mut Tokens<'a>, names: &mut Names<'a>, role: Role) -> Result<()> {
        let origin = tokens.origin();
        let name = tokens.declaration("a variable's name")?;
        let variable = names.variable(name.text());
        if self.variables.insert(name.text(), variable).is_some() {
            return Err(name.error(format!("`{}` is declared twice in this automaton", name.text())));
        }
        self.declarations.push(Declaration { name, variable, role, origin });
        Ok(())
    }
}

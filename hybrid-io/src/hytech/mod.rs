//! HyTech's format: variables, automata, and commands on regions that ask a question.

mod automaton;
mod declarations;
mod expression;
mod script;

use std::sync::Arc;

use hybrid_core::model::{Network, Origin};
use hybrid_core::{Model, Predicate, Quantity};

use crate::binder::binder;
use crate::infix::{Parser, Tokens};
use crate::problem::Notation;
use crate::source::{Budget, Diagnostic, LineCounter, Result, Source, limits};
use crate::{Problem, starts};
use declarations::Declarations;
use expression::{Place, Reading};
use script::Script;

const COMMENT: &str = "--";

/// A file starts with its variables or with a definition. In PHAVer's, either word could only name a constant.
pub(crate) fn recognises(source: &Source) -> bool {
    let locate = |range| source.span(range);
    let budget = Budget::default();
    let tokens = Tokens::new(source.text(), COMMENT, &locate, &budget);
    (tokens.is("var") || tokens.is("define")) && !matches!(tokens.second(), ":=" | "=")
}

/// The commands may follow the automata, or stand in a file of their own.
pub(crate) fn read(model: &Source, config: Option<&Source>, budget: &Budget) -> Result<Problem> {
    let stem = std::path::Path::new(model.name()).file_stem().and_then(|stem| stem.to_str());
    let mut network = Network::new(stem.unwrap_or("system"), Origin::new(model.name(), 1));
    let mut declarations = Declarations::default();
    let mut script = Script::default();
    for source in [Some(model), config].into_iter().flatten() {
        let locate = |range| source.span(range);
        let mut lines = LineCounter::new(source);
        let mut tokens = Tokens::new(source.text(), COMMENT, &locate, budget);
        while !tokens.is("") {
            match tokens.text() {
                "define" => declarations.define(&mut tokens)?,
                "var" => declarations.declare(&mut tokens, &mut lines, &mut network)?,
                "automaton" => automaton::read(&mut tokens, &mut lines, &mut declarations, &mut network)?,
                _ => script.statement(&mut tokens, &mut declarations, &network)?,
            }
        }
    }
    if network.components.is_empty() {
        return Err(Diagnostic::in_file(model.name(), "the file has no automaton"));
    }

    let mut warnings = script.warnings.take();
    let (initial, question) = script.conclude(config.unwrap_or(model))?;
    if let Some(initial) = initial {
        let refuse = |cause| Diagnostic::in_file(model.name(), format!("in the initial region: {cause}"));
        starts::distribute(&mut network, &initial, &|cost| budget.spend(cost, refuse))?;
        let is_open = |starts: usize, locations: usize| starts > 1 && starts == locations;
        if let Some(open) =
            network.components.iter().find(|component| is_open(component.starts.len(), component.locations.len()))
        {
            let cause = format!("the initial region lets `{}` start in every location", open.name);
            warnings.insert(0, Diagnostic::in_file(model.name(), cause).into_warning());
            warnings.truncate(limits::WARNINGS);
        }
    }
    let model = Model::new(network);
    let forbidden = question.map(|(text, formula)| Predicate::new(&text, binder(&model, formula)));
    let notation = Arc::new(HyTechNotation { model: model.clone(), declarations });
    Ok(Problem { model, forbidden, horizon: None, notation, warnings, ignored_settings: Vec::new() })
}

#[derive(Debug)]
struct HyTechNotation {
    model: Model,
    declarations: Declarations,
}

impl HyTechNotation {
    fn parse<T>(&self, text: &Source, read: fn(&mut Parser<'_, '_>) -> Result<T>) -> Result<T> {
        let locate = |range| text.span(range);
        let budget = Budget::default();
        let mut tokens = Tokens::new(text.text(), COMMENT, &locate, &budget);
        let reading = Reading::new(&self.declarations, self.model.network(), Place::Question);
        let value = read(&mut Parser::new(&mut tokens, &reading))?;
        tokens.finish(value)
    }
}

impl Notation for HyTechNotation {
    fn predicate(&self, text: &Source) -> Result<Predicate> {
        Ok(Predicate::new(text.text().trim(), binder(&self.model, self.parse(text, |parser| parser.condition())?)))
    }

    fn quantity(&self, text: &Source) -> Result<Quantity> {
        Ok(Quantity::new(text.text().trim(), binder(&self.model, self.parse(text, |parser| parser.quantity())?.term)))
    }
}

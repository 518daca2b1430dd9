//! The model and the claim at each point.

use hybrid_core::expr::Symbol;
use hybrid_core::model::VarId;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Rational};
use hybrid_io::{Problem, Source};
use hybrid_sweep::{Axis, Claim, Point};

use super::constants::redefined;
use crate::failure::Failure;
use crate::input::{Input, Question};

pub struct Family<'a> {
    pub problem: &'a Problem,
    question: &'a Question,
    forbidden: Predicate,
    /// The axes that stand for a variable or an open parameter.
    variables: Vec<(&'a str, VarId)>,
    /// The other axes.
    constants: Vec<&'a str>,
    /// The model and its config, if there are such axes.
    sources: Vec<Source>,
}

/// What a name means in the files.
#[derive(PartialEq)]
pub enum Meaning {
    Variable(VarId),
    Constant(Rational),
}

impl Meaning {
    /// `option` is where the user gave the name.
    pub fn of(name: &str, problem: &Problem, option: &str) -> Result<Self, Failure> {
        let term = problem.quantity(&Source::new(option, name))?.bind(problem.model()?.network())?;
        match term.as_linear().as_ref().map(|form| (form.terms(), form.constant())) {
            Some(([], value)) => Ok(Self::Constant(value.clone())),
            Some(([(Symbol::Value(id), factor)], rest)) if *factor == Rational::ONE && rest.is_zero() => {
                Ok(Self::Variable(*id))
            }
            _ => Err(Failure::Other(format!("{option} takes a name, and `{name}` is an expression"))),
        }
    }
}

impl<'a> Family<'a> {
    pub fn new(problem: &'a Problem, input: &Input, question: &'a Question, axes: &'a [Axis]) -> Result<Self, Failure> {
        let forbidden = question.forbidden(problem)?;
        let model = problem.model()?;
        let (variables, constants, sources) = Default::default();
        let mut family = Self { problem, question, forbidden, variables, constants, sources };
        for axis in axes {
            let name = axis.name();
            let refuse = |why: &str| Err(Failure::Other(format!("cannot vary `{name}`: {why}")));
            match Meaning::of(name, problem, "--vary")? {
                Meaning::Variable(id) if id == VarId::TIME || model.network()[id].kind.is_signal() => {
                    return refuse("it has no start of its own");
                }
                Meaning::Variable(id) if family.variables.iter().any(|varied| varied.1 == id) => {
                    return refuse("another axis varies it already");
                }
                Meaning::Variable(id) => family.variables.push((name, id)),
                Meaning::Constant(_) if axis.has_cells() => {
                    return refuse("a constant has one value, so give it steps, or make it an open parameter");
                }
                Meaning::Constant(value) => {
                    if family.sources.is_empty() {
                        family.sources = input.sources()?;
                    }
                    family.constants.push(name);
                    // One of the two may make the files faulty, as by a division by zero.
                    let [up, down] = [&value + &Rational::ONE, value - Rational::ONE];
                    family.read_with(&[(name, &up)]).or_else(|_| family.read_with(&[(name, &down)]))?;
                }
            }
        }
        Ok(family)
    }

    pub fn at(&self, point: &Point) -> Result<(Model, Claim), ModelError> {
        let (model, forbidden) = if self.constants.is_empty() {
            (self.problem.model()?, self.forbidden.clone())
        } else {
            let values: Vec<_> = self.constants.iter().map(|&name| (name, &point[name])).collect();
            let read =
                self.read_with(&values).and_then(|problem| Ok((problem.model()?, self.question.forbidden(&problem)?)));
            read.map_err(in_one_line)?
        };
        Ok((point.replace_starts(&model, &self.variables)?, (!forbidden).into()))
    }

    /// The reader itself must confirm each new value, so that no row speaks of a value that its model did not have.
    fn read_with(&self, values: &[(&str, &Rational)]) -> Result<Problem, Failure> {
        let edit = |source: &Source| {
            let text =
                values.iter().fold(source.text().to_owned(), |text, (name, value)| redefined(&text, name, value));
            Source::new(source.name(), text)
        };
        let problem = Problem::read(&edit(&self.sources[0]), self.sources.get(1).map(edit).as_ref())?;
        for &(name, value) in values {
            if Meaning::of(name, &problem, "--vary")? != Meaning::Constant(value.clone()) {
                let forms = format!("`{name} := ..;`, `define({name}, ..)` or, in `initially`, `{name} == NUMBER`");
                return Err(Failure::Other(format!("cannot vary `{name}`: the files do not define it by {forms}")));
            }
        }
        Ok(problem)
    }
}

fn in_one_line(failure: Failure) -> ModelError {
    match failure {
        Failure::Text(diagnostic) => ModelError::new(diagnostic.to_string()),
        Failure::Model(error) => error,
        Failure::Other(text) => ModelError::new(text),
    }
}

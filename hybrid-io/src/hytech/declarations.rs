//! `var` and `define`.

use hybrid_core::Rational;
use hybrid_core::expr::Formula;
use hybrid_core::model::{ComponentId, Kind, LabelId, Network, Sort, VarId, Variable};
use rustc_hash::FxHashMap;

use crate::infix::Tokens;
use crate::locations::Locations;
use crate::source::lexical::Token;
use crate::source::{Cost, LineCounter, Result, number};

#[derive(Debug)]
pub enum Meaning {
    Constant(Rational),
    Variable(VarId),
    /// Once it is assigned: its states, and how many parts they have.
    Region(Option<(Formula, usize)>),
}

#[derive(Debug, Default)]
pub struct Declarations {
    pub names: FxHashMap<String, Meaning>,
    pub labels: FxHashMap<String, LabelId>,
    pub automata: FxHashMap<String, ComponentId>,
    pub locations: Locations,
}

impl Declarations {
    /// HyTech runs the text through m4. Only for a number does a value mean the same as the text in its place.
    pub fn define(&mut self, tokens: &mut Tokens<'_>) -> Result<()> {
        tokens.take();
        tokens.expect("(")?;
        let name = self.new_name(tokens)?;
        tokens.expect(",")?;
        let start = tokens.start();
        while tokens.peek() == Token::Number || tokens.is("-") || tokens.is("/") {
            tokens.take();
        }
        let text = tokens.since(start);
        if text.is_empty() || !tokens.is(")") {
            return Err(tokens.error_since(start, "only a number can be defined"));
        }
        let value = number::literal(text).map_err(|cause| tokens.error_since(start, cause))?;
        tokens.spend(Cost::digits(&value))?;
        tokens.take();
        self.names.insert(name.into(), Meaning::Constant(value));
        Ok(())
    }

    pub fn declare(
        &mut self,
        tokens: &mut Tokens<'_>,
        lines: &mut LineCounter<'_>,
        network: &mut Network,
    ) -> Result<()> {
        tokens.take();
        while matches!(tokens.second(), "," | ":") {
            let mut names = Vec::new();
            while names.is_empty() || tokens.eat(",") {
                let origin = lines.origin(tokens.start());
                let name = self.new_name(tokens)?;
                self.names.insert(name.into(), Meaning::Region(None));
                names.push((name, origin));
            }
            tokens.expect(":")?;
            let kind = match tokens.text() {
                "clock" => Some(Kind::Clock),
                "analog" | "stopwatch" | "integrator" => Some(Kind::Continuous),
                "discrete" => Some(Kind::Discrete),
                "parameter" => Some(Kind::Parameter),
                "region" => None,
                _ => {
                    return Err(
                        tokens.unexpected("`clock`, `stopwatch`, `analog`, `discrete`, `parameter` or `region`")
                    );
                }
            };
            tokens.take();
            tokens.expect(";")?;
            let Some(kind) = kind else { continue };
            for (name, origin) in names {
                let id = network.add_variable(Variable { name: name.into(), kind, sort: Sort::Real, origin });
                self.names.insert(name.into(), Meaning::Variable(id));
            }
        }
        Ok(())
    }

    fn new_name<'a>(&self, tokens: &mut Tokens<'a>) -> Result<&'a str> {
        let name = tokens.word("a name")?;
        if self.names.contains_key(name) {
            Err(tokens.error_before(format!("`{name}` is declared twice")))
        } else {
            tokens.spend(Cost::declaration(name)).map(|()| name)
        }
    }
}

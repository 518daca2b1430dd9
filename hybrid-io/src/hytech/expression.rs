//! What a name stands for in each place.

use std::cell::RefCell;

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{ComponentId, Kind, LocationId, Network, VarId};

use super::declarations::{Declarations, Meaning};
use crate::infix::{Dialect, Parser, Tokens, Value, undeclared};
use crate::source::lexical::one_line;
use crate::source::{Cost, Result};

/// In a region, being "at location `i`" of this component stands for being in the `i`th [`Derived`] region.
pub const DERIVED: ComponentId = ComponentId::new(u32::MAX as usize);

/// A region that no formula states.
pub enum Derived {
    Search(Search),
    /// Made by `hide` or `hull`. It is empty just when this region is.
    Widened(Formula),
    /// Made by `weakdiff`, whose result depends on how HyTech has split its operands.
    Unknown,
}

/// `reach forward from .. endreach`, or `backward`.
pub struct Search {
    pub is_forward: bool,
    pub from: Formula,
    pub text: String,
    /// What each question that repeats it must pay.
    pub cost: Cost,
}

#[derive(Clone, Copy)]
pub enum Place<'r> {
    State,
    Rates,
    Update,
    /// A condition on values and locations from outside the files.
    Question,
    /// With the derived regions so far, unless this is the start of a search.
    Region(Option<&'r RefCell<Vec<Derived>>>),
}

#[derive(Clone, Copy)]
pub struct Reading<'r> {
    declarations: &'r Declarations,
    network: &'r Network,
    place: Place<'r>,
}

impl<'r> Reading<'r> {
    pub fn new(declarations: &'r Declarations, network: &'r Network, place: Place<'r>) -> Self {
        Self { declarations, network, place }
    }

    pub fn condition(&self, tokens: &mut Tokens<'_>) -> Result<Formula> {
        Parser::new(tokens, self).condition()
    }

    fn variable(&self, id: VarId, tokens: &mut Tokens<'_>) -> Result<Symbol> {
        match self.place {
            Place::Rates => Err(tokens.error_before("a rate can only be compared with constants and other rates")),
            Place::Update if tokens.is("'") && self.network[id].kind == Kind::Parameter => {
                Err(tokens.error_before("a parameter cannot change"))
            }
            Place::Update if tokens.eat("'") => Ok(Symbol::Next(id)),
            _ if tokens.is("'") => Err(tokens.error_before("a primed variable stands only in `do {..}`")),
            _ => Ok(Symbol::Value(id)),
        }
    }

    /// Reads `[automaton] = location`.
    fn location(&self, tokens: &mut Tokens<'_>) -> Result<Formula> {
        tokens.expect("[")?;
        let owner = tokens.word("an automaton's name")?;
        let unknown = || tokens.error_before(format!("there is no automaton `{owner}`"));
        let component = *self.declarations.automata.get(owner).ok_or_else(unknown)?;
        tokens.expect("]")?;
        tokens.expect("=")?;
        let name = tokens.word("a location's name")?;
        let automaton = &self.network[component];
        let found = self.declarations.locations.named(name, Some(component)).first();
        found.map(|&(component, location)| Formula::At(component, location)).ok_or_else(|| {
            let error = tokens.error_before(format!("`{owner}` has no location `{name}`"));
            error.suggesting(name, automaton.locations.iter().map(|location| location.name.as_str()))
        })
    }

    fn search(&self, tokens: &mut Tokens<'_>) -> Result<Search> {
        let is_forward = !tokens.eat("backward");
        if is_forward {
            tokens.expect("forward")?;
        }
        tokens.expect("from")?;
        let start = tokens.start();
        let from = Reading { place: Place::Region(None), ..*self }.condition(tokens)?;
        if is_derived(&from) {
            return Err(tokens.error_since(
                start,
                "a search cannot start from the result of another, or of `hide`, `hull` or `weakdiff`",
            ));
        }
        let text = one_line(tokens.since(start));
        let cost = Cost::NODE.times(from.size()) + Cost::bytes(text.len());
        tokens.spend(Cost::declaration(&text))?;
        tokens.expect("endreach")?;
        Ok(Search { is_forward, from, text, cost })
    }

    /// Reads the rest of an operation that starts with the word just taken.
    fn derive(&self, tokens: &mut Tokens<'_>, all: &RefCell<Vec<Derived>>) -> Result<Formula> {
        let widened = |region: Formula| Derived::Widened(narrowed(&region, &all.borrow()));
        let derived = match tokens.previous() {
            "reach" => Derived::Search(self.search(tokens)?),
            "hide" => {
                while !tokens.eat("in") {
                    tokens.word("a variable or `in`")?;
                    tokens.eat(",");
                }
                widened(self.operand(tokens, "endhide")?)
            }
            "hull" => {
                tokens.expect("(")?;
                widened(self.operand(tokens, ")")?)
            }
            _ => self.operands(tokens).map(|_| Derived::Unknown)?,
        };
        let mut all = all.borrow_mut();
        all.push(derived);
        Ok(Formula::At(DERIVED, LocationId::new(all.len() - 1)))
    }

    fn operand(&self, tokens: &mut Tokens<'_>, closing: &str) -> Result<Formula> {
        tokens.descend()?;
        let region = self.condition(tokens)?;
        tokens.ascend();
        tokens.expect(closing).map(|()| region)
    }

    /// Reads `(left, right)`.
    fn operands(&self, tokens: &mut Tokens<'_>) -> Result<[Formula; 2]> {
        tokens.expect("(")?;
        Ok([self.operand(tokens, ",")?, self.operand(tokens, ")")?])
    }
}

impl Dialect for Reading<'_> {
    fn named(&self, tokens: &mut Tokens<'_>) -> Result<Value> {
        let name = tokens.take();
        let names = &self.declarations.names;
        if let (Place::Rates, Some(&Meaning::Variable(id))) =
            (self.place, name.strip_prefix('d').and_then(|variable| names.get(variable)))
        {
            return match self.network[id].kind {
                Kind::Continuous => Ok(Value::Number(Symbol::Rate(id).into())),
                _ => Err(tokens.error_before(format!("the type of `{}` fixes its rate", self.network[id].name))),
            };
        }
        match (names.get(name), self.place) {
            (Some(Meaning::Constant(value)), _) => Ok(Value::Number(value.clone().into())),
            (Some(&Meaning::Variable(id)), _) => Ok(Value::Number(self.variable(id, tokens)?.into())),
            (Some(Meaning::Region(Some((states, parts)))), Place::Region(_)) => {
                tokens.spend(Cost::NODE.times(*parts))?;
                Ok(Value::Truth(states.clone()))
            }
            (Some(Meaning::Region(_)), _) => Err(tokens.error_before(format!("the region `{name}` has no value here"))),
            (None, Place::Region(_) | Place::Question) if name == "loc" => self.location(tokens).map(Value::Truth),
            (None, Place::Region(Some(all))) if matches!(name, "reach" | "hide" | "hull" | "weakdiff") => {
                self.derive(tokens, all).map(Value::Truth)
            }
            (None, Place::Region(_)) if name == "diff" => {
                let [left, right] = self.operands(tokens)?;
                Ok(Value::Truth(Formula::all([left, !right])))
            }
            (None, Place::Question) if name == "time" => Ok(Value::Number(Symbol::Value(VarId::TIME).into())),
            _ if ["asap", "reach", "hide", "hull", "pre", "post", "iterate", "diff", "weakdiff"].contains(&name) => {
                Err(tokens.error_before(format!("`{name}` is not supported here")))
            }
            _ => undeclared(tokens, names.keys().map(String::as_str)),
        }
    }

    fn multiplies_neighbours(&self) -> bool {
        true
    }
}

/// The region before `hide` or `hull` made it larger.
pub fn narrowed(region: &Formula, all: &[Derived]) -> Formula {
    match region {
        Formula::At(DERIVED, position) => match &all[position.index()] {
            Derived::Widened(inner) => inner.clone(),
            Derived::Search(_) | Derived::Unknown => region.clone(),
        },
        _ => region.clone(),
    }
}

/// Whether any part of the region is derived.
pub fn is_derived(region: &Formula) -> bool {
    region.any_atom(&mut |atom| matches!(atom, Formula::At(DERIVED, _)))
}

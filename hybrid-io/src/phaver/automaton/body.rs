//! An automaton's locations, edges and initial states.

use std::borrow::Cow;

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Edge, LabelId, Location, LocationId, Start, Urgency};
use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use super::labels::{self, Label, SILENT};
use super::{Interface, Role};
use crate::phaver::Result;
use crate::phaver::expression::{Constants, Expressions, Scope};
use crate::phaver::pattern::Pattern;
use crate::phaver::tokens::Tokens;
use crate::phaver::update::{Effect, Unmentioned, Updates};
use crate::source::{Cost, Span, limits};

/// Reads from the first `loc` up to `end`.
pub fn read<'a>(
    tokens: &mut Tokens<'a>,
    interface: &Interface<'a>,
    constants: &Constants,
    unmentioned: Unmentioned,
) -> Result<(Vec<Location>, Vec<Start>)> {
    let scope = Scope::new(constants, &interface.variables);
    let controlled = interface.declarations.iter().filter(|declaration| declaration.role == Role::Controlled);
    let controlled: Vec<_> = controlled.map(|declaration| (declaration.name.text(), declaration.variable)).collect();
    let mut body = Body {
        labels: &interface.labels,
        conditions: Expressions::new(scope),
        flows: Expressions::new(Scope { primed: Some(Symbol::Rate), ..scope }),
        updates: Updates::new(scope, &controlled, unmentioned),
        no_effect: Effect::default(),
        guard_end: Finder::new("sync"),
        mentions: Mentions::default(),
        listed: Vec::new(),
    };

    let mut locations = Vec::new();
    while tokens.is("loc") {
        locations.push(body.location(tokens, LocationId::new(locations.len()))?);
    }
    if !tokens.eat("initially") {
        return Err(tokens.unexpected("`when`, `loc` or `initially`"));
    }
    locations.shrink_to_fit();
    body.mentions.resolve_targets(&mut locations)?;
    let starts = body.starts(tokens, &locations)?;
    Ok((locations, starts))
}

struct Body<'a, 's> {
    labels: &'s FxHashMap<Cow<'a, str>, LabelId>,
    conditions: Expressions<'a, 's>,
    flows: Expressions<'a, 's>,
    updates: Updates<'a, 's>,
    no_effect: Effect,
    guard_end: Finder<'static>,
    mentions: Mentions<'a>,
    /// The labels of the present edge. The list is kept to save an allocation for each edge.
    listed: Vec<Label<'a>>,
}

impl<'a> Body<'a, '_> {
    fn location(&mut self, tokens: &mut Tokens<'a>, id: LocationId) -> Result<Location> {
        let origin = tokens.origin();
        tokens.expect("loc")?;
        let name = tokens.declaration("the location's name")?;
        self.mentions.declare(name, id)?;
        tokens.expect(":")?;
        tokens.expect("while")?;
        let invariant = self.conditions.condition(tokens)?;
        tokens.expect("wait")?;
        tokens.expect("{")?;
        let flow = if tokens.is("}") { Formula::TRUE } else { self.flows.condition(tokens)? };
        tokens.expect("}")?;
        tokens.eat(";");

        let mut edges = Vec::new();
        while tokens.is("when") {
            self.edges(tokens, &mut edges)?;
        }
        edges.shrink_to_fit();
        Ok(Location { name: name.text().into(), invariant, flow, edges, origin })
    }

    /// Reads one `when`, which stands for an edge for each of its labels.
    fn edges(&mut self, tokens: &mut Tokens<'a>, edges: &mut Vec<Edge>) -> Result<()> {
        let origin = tokens.origin();
        tokens.spend(Cost::EDGE)?;
        tokens.expect("when")?;
        let length = self.guard_end.find(tokens.rest().as_bytes());
        let guard = self.conditions.condition_of_length(tokens, length)?;
        let urgency = if tokens.eat("ASAP") || tokens.eat("asap") { Urgency::WhenEnabled } else { Urgency::Lazy };

        // `do` may stand on either side of `sync`.
        let mut effect = tokens.is("do").then(|| self.updates.read(tokens)).transpose()?;
        tokens.expect("sync")?;
        self.listed.clear();
        labels::read_list(tokens, &mut self.listed)?;
        let label = self.label(&self.listed[0])?;
        if effect.is_none() && tokens.is("do") {
            effect = Some(self.updates.read(tokens)?);
        }
        tokens.expect("goto")?;
        let known = self.mentions.entries.len();
        let target = self.mentions.provisional_id(tokens.word("a location's name")?);
        tokens.spend(Cost::NODE.times(self.mentions.entries.len() - known))?;
        tokens.expect(";")?;

        let Effect { precondition, update } = effect.unwrap_or_else(|| self.no_effect.clone());
        let guard = match (guard, precondition) {
            (only, Formula::Constant(true)) | (Formula::Constant(true), only) => only,
            (guard, precondition) => {
                tokens.spend(Cost::REFERENCE.times(guard.conjuncts().len() + precondition.conjuncts().len()))?;
                Formula::all([guard, precondition])
            }
        };
        let first = edges.len();
        edges.push(Edge { guard, label, urgency, update, target, origin });
        for further in &self.listed[1..] {
            tokens.spend(Cost::EDGE)?;
            edges.push(Edge { label: self.label(further)?, ..edges[first].clone() });
        }
        Ok(())
    }

    fn label(&self, Label { name, place }: &Label<'a>) -> Result<Option<LabelId>> {
        match self.labels.get(name) {
            None if name != SILENT => {
                let error = place.error(format!("the label `{name}` is not in this automaton's `synclabs`"));
                Err(error.suggesting(name, self.labels.keys().map(|known| &**known)))
            }
            declared => Ok(declared.copied()),
        }
    }

    fn starts(&mut self, tokens: &mut Tokens<'a>, locations: &[Location]) -> Result<Vec<Start>> {
        tokens.eat(":");
        let mut starts = Vec::new();
        loop {
            let matches = match self.mentions.declared(tokens.text()) {
                Some(location) => {
                    tokens.take();
                    vec![location]
                }
                None => Pattern::read(tokens)?.select(locations)?,
            };
            let condition = if tokens.eat("&") { self.conditions.condition(tokens)? } else { Formula::TRUE };
            tokens.spend(Cost::REFERENCE.times(2 * matches.len()))?;
            starts.extend(matches.into_iter().map(|location| Start { location, condition: condition.clone() }));
            if starts.len() > limits::SET_SIZE {
                return Err(tokens.span().error(format!("there are more than {} ways to start", limits::SET_SIZE)));
            }
            if !tokens.eat(",") {
                return tokens.expect(";").map(|()| starts);
            }
        }
    }
}

/// Location names in order of first mention, since an edge may come before its target.
#[derive(Default)]
struct Mentions<'a> {
    provisional_ids: FxHashMap<&'a str, LocationId>,
    /// By provisional id: the first mention, and the true id once the location is declared.
    entries: Vec<(Span<'a>, Option<LocationId>)>,
}

impl<'a> Mentions<'a> {
    fn provisional_id(&mut self, name: Span<'a>) -> LocationId {
        *self.provisional_ids.entry(name.text()).or_insert_with(|| {
            self.entries.push((name, None));
            LocationId::new(self.entries.len() - 1)
        })
    }

    fn declare(&mut self, name: Span<'a>, id: LocationId) -> Result<()> {
        let provisional = self.provisional_id(name);
        match self.entries[provisional.index()].1.replace(id) {
            Some(_) => Err(name.error(format!("the location `{}` is declared twice", name.text()))),
            None => Ok(()),
        }
    }

    fn declared(&self, name: &str) -> Option<LocationId> {
        self.entries[self.provisional_ids.get(name)?.index()].1
    }

    fn resolve_targets(&self, locations: &mut [Location]) -> Result<()> {
        let undeclared = |name: Span<'_>| {
            let error = name.error(format!("this automaton has no location `{}`", name.text()));
            error.suggesting(name.text(), locations.iter().map(|location| location.name.as_str()))
        };
        let ids: Vec<_> =
            self.entries.iter().map(|(name, id)| id.ok_or_else(|| undeclared(*name))).collect::<Result<_>>()?;
        for edge in locations.iter_mut().flat_map(|location| &mut location.edges) {
            edge.target = ids[edge.target.index()];
        }
        Ok(())
    }
}

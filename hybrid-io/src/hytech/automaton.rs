//! `automaton NAME .. end`.

use std::sync::Arc;

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Component, ComponentId, Edge, LabelId, Location, LocationId, Network, Start, Urgency};
use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::expression::{Place, Reading};
use crate::infix::{Parser, Tokens, to_update};
use crate::source::{Cost, LineCounter, Result, Span};

pub fn read(
    tokens: &mut Tokens<'_>,
    lines: &mut LineCounter<'_>,
    declarations: &mut Declarations,
    network: &mut Network,
) -> Result<()> {
    let origin = lines.origin(tokens.start());
    tokens.take();
    let name = tokens.word("the automaton's name")?;
    tokens.spend(Cost::declaration(name))?;
    if declarations.automata.insert(name.into(), ComponentId::new(network.components.len())).is_some() {
        return Err(tokens.error_before(format!("the automaton `{name}` is declared twice")));
    }
    let mut labels = FxHashMap::default();
    let mut start = None;
    while !tokens.is("loc") {
        if tokens.eat("synclabs") {
            tokens.expect(":")?;
            while !tokens.is(";") {
                let label = tokens.word("a label")?;
                tokens.spend(Cost::declaration(label))?;
                labels.insert(
                    label,
                    *declarations.labels.entry(label.into()).or_insert_with(|| network.add_label(label)),
                );
                if !tokens.eat(",") {
                    break;
                }
            }
        } else if start.is_none() && tokens.eat("initially") {
            let location = mention(tokens)?;
            let reading = Reading::new(declarations, network, Place::State);
            start = Some((location, if tokens.eat("&") { reading.condition(tokens)? } else { Formula::TRUE }));
        } else {
            return Err(tokens.unexpected("`synclabs`, `initially` or `loc`"));
        }
        tokens.expect(";")?;
    }
    let (first, condition) = start.ok_or_else(|| tokens.unexpected("`initially`"))?;

    let mut body =
        Body { tokens, lines, declarations, network, labels: &labels, ids: FxHashMap::default(), targets: Vec::new() };
    let locations = body.locations()?;
    let starts = vec![Start { location: body.resolve(first)?, condition }];
    let mut alphabet: Vec<_> = labels.into_values().collect();
    alphabet.sort();
    let id = network.add_component(Component { name: name.into(), alphabet, locations, starts, origin });
    declarations.locations.add(id, &network[id]);
    Ok(())
}

fn mention<'a>(tokens: &mut Tokens<'a>) -> Result<Span<'a>> {
    let span = tokens.span();
    tokens.word("a location's name").map(|_| span)
}

struct Body<'a, 'b, 'l> {
    tokens: &'b mut Tokens<'a>,
    lines: &'b mut LineCounter<'l>,
    declarations: &'b Declarations,
    network: &'b Network,
    labels: &'b FxHashMap<&'a str, LabelId>,
    ids: FxHashMap<&'a str, LocationId>,
    /// The target of each edge in turn, since an edge may come before its target.
    targets: Vec<Span<'a>>,
}

impl Body<'_, '_, '_> {
    fn locations(&mut self) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        while self.tokens.is("loc") {
            locations.push(self.location(LocationId::new(locations.len()))?);
        }
        if !self.tokens.eat("end") {
            return Err(self.tokens.unexpected("`when`, `loc` or `end`"));
        }
        for (edge, &target) in locations.iter_mut().flat_map(|location| &mut location.edges).zip(&self.targets) {
            edge.target = self.resolve(target)?;
        }
        Ok(locations)
    }

    fn resolve(&self, name: Span<'_>) -> Result<LocationId> {
        self.ids.get(name.text()).copied().ok_or_else(|| {
            let error = name.error(format!("this automaton has no location `{}`", name.text()));
            error.suggesting(name.text(), self.ids.keys().copied())
        })
    }

    fn location(&mut self, id: LocationId) -> Result<Location> {
        let origin = self.lines.origin(self.tokens.start());
        self.tokens.take();
        let name = self.tokens.word("the location's name")?;
        self.tokens.spend(Cost::declaration(name))?;
        if self.ids.insert(name, id).is_some() {
            return Err(self.tokens.error_before(format!("the location `{name}` is declared twice")));
        }
        self.tokens.expect(":")?;
        self.tokens.expect("while")?;
        let invariant = Reading::new(self.declarations, self.network, Place::State).condition(self.tokens)?;
        self.tokens.expect("wait")?;
        let flow = self.list(Place::Rates)?;
        self.tokens.eat(";");
        let mut edges = Vec::new();
        while self.tokens.is("when") {
            edges.push(self.edge(id)?);
        }
        edges.shrink_to_fit();
        Ok(Location { name: name.into(), invariant, flow, edges, origin })
    }

    /// `{ condition, .. }`.
    fn list(&mut self, place: Place<'_>) -> Result<Formula> {
        self.tokens.expect("{")?;
        let mut parts = Vec::new();
        while !self.tokens.eat("}") {
            let start = self.tokens.start();
            let part = Reading::new(self.declarations, self.network, place).condition(self.tokens)?;
            let mut is_primed = matches!(part, Formula::Constant(_)) || matches!(place, Place::Rates);
            part.for_each_symbol(&mut |symbol| is_primed |= matches!(symbol, Symbol::Next(_)));
            if !is_primed {
                let error = self.tokens.error_since(start, "this part of the update changes no variable");
                return Err(error.with_help("write a reset as `x' = 0`, and move a condition to the guard"));
            }
            self.tokens.spend(Cost::NODE.times(2))?;
            parts.push(part);
            if !self.tokens.eat(",") && !self.tokens.is("}") {
                return Err(self.tokens.unexpected("`,` or `}`"));
            }
        }
        Ok(Formula::all(parts))
    }

    fn edge(&mut self, source: LocationId) -> Result<Edge> {
        let origin = self.lines.origin(self.tokens.start());
        self.tokens.take();
        self.tokens.spend(Cost::EDGE.times(2))?;
        let (guard, urgency) = self.guard()?;
        let mut label = None;
        let mut relation = None;
        while !self.tokens.eat("goto") {
            if label.is_none() && self.tokens.eat("sync") {
                let name = self.tokens.word("a label")?;
                let unknown =
                    || self.tokens.error_before(format!("the label `{name}` is not in this automaton's `synclabs`"));
                label = Some(self.labels.get(name).copied().ok_or_else(unknown)?);
            } else if relation.is_none() && self.tokens.eat("do") {
                relation = Some(self.list(Place::Update)?);
            } else {
                return Err(self.tokens.unexpected("`sync`, `do` or `goto`"));
            }
        }
        self.targets.push(mention(self.tokens)?);
        self.tokens.expect(";")?;
        let update = Arc::new(relation.as_ref().map(to_update).unwrap_or_default());
        Ok(Edge { guard, label, urgency, update, target: source, origin })
    }

    /// A conjunction, in which `asap` may be one of the parts.
    fn guard(&mut self) -> Result<(Formula, Urgency)> {
        let reading = Reading::new(self.declarations, self.network, Place::State);
        let mut parts = Vec::new();
        let mut urgency = Urgency::Lazy;
        loop {
            if self.tokens.eat("asap") {
                urgency = Urgency::WhenEnabled;
            } else {
                parts.push(Parser::new(self.tokens, &reading).conjunct()?);
                self.tokens.spend(Cost::NODE)?;
            }
            if !self.tokens.eat("&") {
                return Ok((Formula::all(parts), urgency));
            }
        }
    }
}

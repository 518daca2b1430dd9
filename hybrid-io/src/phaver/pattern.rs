//! Patterns of location names: `$` stands for any text, and `?` for one character.
//!
//! A location of a product is named by its components' locations, joined by `~`. The product is never listed.
//! Instead the pattern is run as a finite automaton, whose states are its positions, across one component after
//! another.

use std::collections::BTreeMap;

use hybrid_core::expr::Formula;
use hybrid_core::model::{Component, ComponentId, Location, LocationId};

use super::Result;
use super::states::States;
use super::tokens::Tokens;
use crate::source::{Budget, Cost, Diagnostic, Span, limits};

pub struct Pattern<'a> {
    span: Span<'a>,
    /// With no two `$` in a row.
    symbols: Vec<u8>,
    budget: &'a Budget,
}

/// For each position before a component, and each position after it, the locations whose names lead between them.
type Moves = BTreeMap<usize, BTreeMap<usize, Vec<LocationId>>>;

impl<'a> Pattern<'a> {
    pub fn read(tokens: &mut Tokens<'a>) -> Result<Self> {
        let span = tokens.word("a location's name or a pattern such as `$`")?;
        let mut symbols = span.text().as_bytes().to_vec();
        if symbols.len() > limits::PATTERN_LENGTH {
            return Err(span.error(format!("the pattern is longer than {} characters", limits::PATTERN_LENGTH)));
        }
        symbols.dedup_by(|later, earlier| (*later, *earlier) == (b'$', b'$'));
        Ok(Self { span, symbols, budget: tokens.budget })
    }

    pub fn text(&self) -> &'a str {
        self.span.text()
    }

    /// The matching locations of one automaton.
    pub fn select(&self, locations: &[Location]) -> Result<Vec<LocationId>> {
        let mut found = Vec::new();
        for (index, location) in locations.iter().enumerate() {
            if self.run(0, location.name.bytes())?.into_iter().any(|state| self.accepts(state)) {
                found.push(LocationId::new(index));
            }
        }
        if found.is_empty() { Err(self.no_match_in(locations)) } else { Ok(found) }
    }

    /// The states whose location in the product of the components has a matching name.
    pub fn states(&self, components: &[&Component]) -> Result<States> {
        let mut positions = vec![0];
        let mut moves = Vec::new();
        for (index, component) in components.iter().enumerate() {
            let across = self.moves(&positions, component, index + 1 < components.len())?;
            positions = across.values().flat_map(BTreeMap::keys).copied().collect();
            positions.sort_unstable();
            positions.dedup();
            self.spend(Cost::steps(100).times(across.values().map(BTreeMap::len).sum()))?;
            moves.push(across);
        }

        // For each position, the states in which the remaining components match the rest of the pattern.
        let accepting = positions.into_iter().filter(|&position| self.accepts(position));
        let mut rests: BTreeMap<_, _> = accepting.map(|position| (position, States::new(Formula::TRUE))).collect();
        for (index, across) in moves.into_iter().enumerate().rev() {
            let mut longer = BTreeMap::new();
            for (from, targets) in across {
                let mut ways = Vec::new();
                for (rest, locations) in targets.iter().filter_map(|(to, found)| Some((rests.get(to)?, found))) {
                    let here = at_one_of(ComponentId::new(index), components[index], locations);
                    ways.push(States::all(vec![here, rest.clone()], self.span, self.budget)?);
                }
                if !ways.is_empty() {
                    longer.insert(from, States::any(ways, self.span, self.budget)?);
                }
            }
            rests = longer;
        }
        let states = rests.remove(&0).ok_or_else(|| self.no_match(components))?;
        self.spend(states.cost()).map(|()| states)
    }

    fn spend(&self, cost: Cost) -> Result<()> {
        self.budget.spend(cost, |cause| self.span.error(cause))
    }

    fn moves(&self, positions: &[usize], component: &Component, has_successor: bool) -> Result<Moves> {
        let mut moves = Moves::new();
        for &from in positions {
            for id in component.location_ids() {
                for to in self.run(from, component[id].name.bytes().chain(has_successor.then_some(b'~')))? {
                    moves.entry(from).or_default().entry(to).or_default().push(id);
                }
            }
        }
        Ok(moves)
    }

    /// The positions that the text can lead to, in ascending order.
    fn run(&self, from: usize, text: impl Iterator<Item = u8>) -> Result<Vec<usize>> {
        let mut positions = vec![from];
        let mut next = Vec::new();
        self.spend(Cost::steps(8))?;
        for byte in text {
            self.spend(Cost::steps(2 * positions.len()))?;
            for mut position in positions.drain(..) {
                if self.symbols.get(position) == Some(&b'$') {
                    next.push(position);
                    position += 1;
                }
                if self.symbols.get(position).is_some_and(|&symbol| symbol == byte || symbol == b'?') {
                    next.push(position + 1);
                }
            }
            if next.is_empty() {
                break;
            }
            next.sort_unstable();
            next.dedup();
            std::mem::swap(&mut positions, &mut next);
        }
        Ok(positions)
    }

    fn accepts(&self, position: usize) -> bool {
        matches!(self.symbols[position..], [] | [b'$'])
    }

    /// PHAVer takes such a pattern as the empty set, so that a misspelt name proves any model safe.
    fn no_match(&self, components: &[&Component]) -> Diagnostic {
        if let [only] = components {
            return self.no_match_in(&only.locations);
        }
        let firsts = components.iter().filter_map(|component| component.locations.first());
        let example = firsts.map(|location| location.name.as_str()).collect::<Vec<_>>().join("~");
        self.no_match_in(&[]).with_help(format!("a location of this system has a name such as `{example}`"))
    }

    fn no_match_in(&self, locations: &[Location]) -> Diagnostic {
        let error = self.span.error(format!("`{}` matches no location", self.span.text()));
        error.suggesting(self.span.text(), locations.iter().map(|location| location.name.as_str()))
    }
}

fn at_one_of(id: ComponentId, component: &Component, locations: &[LocationId]) -> States {
    States::new(if locations.len() == component.locations.len() {
        Formula::TRUE
    } else {
        Formula::any(locations.iter().map(|&location| Formula::At(id, location)))
    })
}

//! Compiles the invariants, flows and urgent edges of a mode into passages.
//!
//! What depends on a slot that the mode leaves open is left out, which only lets more time pass.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, NotExact, Symbol};
use hybrid_core::model::{EdgeId, Urgency};
use rustc_hash::{FxHashMap, FxHashSet};

use super::System;
use super::cases::{Columns, Key, product};
use super::catalog::{ClauseId, Site};
use super::delays::{Dynamics, Passage};
use super::layout::{ANY, Mode};
use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Rates, Row, Union, independent_blocks};

/// The clauses that hold while a component is in a location, with a number for each distinct list of them.
pub struct Regime {
    pub invariant: Vec<ClauseId>,
    pub flow: Vec<ClauseId>,
    pub slots: Vec<usize>,
    pub has_urgent_edge: bool,
    invariant_class: u32,
    flow_class: u32,
}

impl System {
    /// For each component, the regime of each location, and last the clauses that all its locations have.
    pub(super) fn find_regimes(&self) -> Vec<Vec<Regime>> {
        let mut classes: FxHashMap<Vec<ClauseId>, u32> = FxHashMap::default();
        let mut regime = |invariant: &[ClauseId], flow: &[ClauseId], has_urgent_edge: bool| {
            let [invariant, flow] = [invariant, flow]
                .map(|clauses| clauses.iter().copied().filter(|&id| self.is_kept(id)).collect::<Vec<_>>());
            let [invariant_class, flow_class] = [&invariant, &flow].map(|clauses| {
                let fresh = classes.len() as u32;
                *classes.entry(clauses.clone()).or_insert(fresh)
            });
            let slots = invariant.iter().chain(&flow).flat_map(|&clause| self.slots_read(clause)).collect();
            Regime { invariant, flow, slots, has_urgent_edge, invariant_class, flow_class }
        };
        let components = self.network().components.iter().zip(&self.catalog.sites);
        let of_component = components.map(|(component, sites)| {
            let is_urgent = component
                .locations
                .iter()
                .map(|location| location.edges.iter().any(|edge| edge.urgency != Urgency::Lazy));
            let mut regimes: Vec<_> =
                sites.iter().zip(is_urgent).map(|(site, urgent)| regime(&site.invariant, &site.flow, urgent)).collect();
            regimes.push(regime(&common(sites, |site| &site.invariant), &common(sites, |site| &site.flow), false));
            regimes
        });
        of_component.collect()
    }

    pub(super) fn regimes<'a>(&'a self, mode: &'a Mode) -> impl Iterator<Item = &'a Regime> + Clone {
        self.regimes
            .iter()
            .zip(mode.iter())
            .map(|(regimes, &location)| &regimes[(location as usize).min(regimes.len() - 1)])
    }

    pub fn dynamics(&self, mode: &Mode) -> Fallible<Arc<Dynamics>> {
        let mut key = Key::new();
        if self.regimes(mode).any(|regime| regime.has_urgent_edge) {
            key.push(ANY);
            key.extend_from_slice(mode);
        } else {
            key.extend(self.regimes(mode).flat_map(|regime| [regime.invariant_class, regime.flow_class]));
            key.extend(self.slots_read_in(mode).map(|slot| mode[slot]));
        }
        self.dynamics.get(&key, || {
            let dynamics = self.compile_dynamics(mode, &mut self.shared_meter())?;
            let bytes = dynamics.bytes();
            Ok((dynamics, bytes))
        })
    }

    /// The slots that the invariants and the flows depend on.
    pub(super) fn slots_read_in<'a>(&'a self, mode: &'a Mode) -> impl Iterator<Item = usize> {
        let everywhere = self.catalog.invariant.iter().flat_map(|&clause| self.slots_read(clause));
        self.regimes(mode).flat_map(|regime| regime.slots.iter().copied()).chain(everywhere)
    }

    fn is_settled(&self, clause: ClauseId, mode: &Mode) -> bool {
        self.slots_read(clause).all(|slot| mode[slot] != ANY)
    }

    fn invariant(&self, mode: &Mode) -> Fallible<Vec<Constraints>> {
        let clauses = self.regimes(mode).flat_map(|regime| &regime.invariant).chain(&self.catalog.invariant);
        self.sets(clauses.copied().filter(|&clause| self.is_settled(clause, mode)), mode)
    }

    fn compile_dynamics(&self, mode: &Mode, meter: &mut Meter<'_>) -> Fallible<Dynamics> {
        let invariant = self.invariant(mode)?;
        let mut dynamics = Dynamics { invariant, passages: Vec::new(), signals: self.signals.clone() };
        let due = if dynamics.invariant.is_empty() { Vec::new() } else { self.due_sets(mode, meter)? };
        if let ([only], [], []) = (&dynamics.invariant[..], &due[..], &self.signals[..]) {
            let passage = |rates| Passage { from: only.clone(), cell: only.clone(), to: only.clone(), rates };
            dynamics.passages = self.rates(mode, only, meter)?.into_iter().map(passage).collect();
            return Ok(dynamics);
        }
        let cells = cells(&dynamics.invariant, &due, meter)?;
        let outlines: Vec<Constraints> = cells.iter().map(Polyhedron::constraints).collect();
        for (index, (cell, outline)) in cells.iter().zip(&outlines).enumerate() {
            let closure = cell.clone().freed(&self.signals, meter)?.constraints().relaxed();
            let exits = product(vec![closure.clone()], &dynamics.invariant, meter)?;
            let mut ends: Vec<_> = exits.into_iter().map(|exit| (outline.clone(), exit)).collect();
            for (_, neighbour) in cells.iter().enumerate().filter(|(other, _)| *other != index) {
                ends.extend(
                    neighbour.intersection(&closure, meter)?.map(|border| (border.constraints(), outline.clone())),
                );
            }
            for rates in self.rates(mode, outline, meter)? {
                let passage = |(from, to)| Passage { from, cell: outline.clone(), to, rates: Arc::clone(&rates) };
                dynamics.passages.extend(ends.iter().cloned().map(passage));
            }
            meter.admit(dynamics.passages.len() * 3 * outline.bytes())?;
        }
        Ok(dynamics)
    }

    /// Where an urgent jump is due.
    fn due_sets(&self, mode: &Mode, meter: &mut Meter<'_>) -> Fallible<Vec<Constraints>> {
        let mut due = Vec::new();
        if !self.regimes(mode).any(|regime| regime.has_urgent_edge) {
            return Ok(due);
        }
        let visit = |edges: &[EdgeId], meter: &mut Meter<'_>| {
            meter.charge(100)?;
            let guards =
                edges.iter().flat_map(|&edge| self.catalog[self.catalog.action_of(edge)].guard.iter().copied());
            match edges.iter().map(|&edge| self.network()[edge].urgency).max() {
                Some(Urgency::WhenGuarded) if guards.clone().all(|clause| self.is_settled(clause, mode)) => {
                    due.append(&mut self.sets(guards, mode)?);
                }
                Some(Urgency::WhenEnabled) => self.add_enabled_sets(edges, mode, &mut due, meter)?,
                _ => {}
            }
            Ok(())
        };
        self.product.for_each_jump_from(self.network(), mode, meter, |_, _| Ok(true), visit)?;
        Ok(due)
    }

    /// Where the jump can be taken. Nothing may be overstated here, since that would stop time wrongly.
    fn add_enabled_sets(
        &self,
        edges: &[EdgeId],
        mode: &Mode,
        due: &mut Vec<Constraints>,
        meter: &mut Meter<'_>,
    ) -> Fallible<()> {
        let actions = || edges.iter().map(|&edge| self.catalog.action_of(edge));
        let mut slots = actions().flat_map(|action| &self.action_slots[action.0 as usize]);
        if mode[..self.layout.components].contains(&ANY) || slots.any(|&slot| mode[slot] == ANY) {
            return Ok(());
        }
        if actions().any(|action| self.chooses_whole_dimension(&self.catalog[action])) {
            let cause = "an urgent edge chooses among too many whole numbers";
            return Err(Stop::unsupported(Some(&self.network()[edges[0]].origin), cause));
        }
        for outcome in self.outcomes(edges, mode)?.iter() {
            let target = self.target(mode, edges, outcome);
            if self.slots_read_in(&target).any(|slot| target[slot] == ANY) {
                continue;
            }
            for part in self.invariant(&target)? {
                let Some(landing) = Polyhedron::new(&part, meter)? else { continue };
                due.extend(outcome.relation.image(&landing, Direction::Backward, meter)?.map(|set| set.constraints()));
            }
        }
        Ok(())
    }

    /// The convex sets of rates that the flows allow within the cell.
    fn rates(&self, mode: &Mode, cell: &Constraints, meter: &mut Meter<'_>) -> Fallible<Vec<Arc<Rates>>> {
        if !self.signals.is_empty() {
            return self.compile_rates(mode, cell, meter);
        }
        let flows = self.regimes(mode).map(|regime| regime.flow_class);
        let slots = self.regimes(mode).flat_map(|regime| &regime.flow).flat_map(|&clause| self.slots_read(clause));
        let key: Key = flows.chain(slots.map(|slot| mode[slot])).collect();
        let bytes = 40 * self.layout.width().pow(2);
        Ok(self.rates.get(&key, || Ok((self.compile_rates(mode, cell, meter)?, bytes)))?.to_vec())
    }

    fn compile_rates(&self, mode: &Mode, cell: &Constraints, meter: &mut Meter<'_>) -> Fallible<Vec<Arc<Rates>>> {
        let network = self.network();
        let width = self.layout.width();
        // A signal has no rate, so its column is free to hold its value.
        let of = |symbol: Symbol| {
            let variable = &network[symbol.variable()];
            let column = self.layout.column(symbol.variable()).ok_or_else(|| NotExact::Unbound.to_string())?;
            match (symbol, variable.kind.is_signal()) {
                (Symbol::Rate(_), false) | (Symbol::Value(_), true) => Ok(column),
                (Symbol::Value(_), false) => Err(format!("a rate depends on the value of `{}`", variable.name)),
                _ => Err(format!("`{}` has no rate", variable.name)),
            }
        };
        let clauses =
            self.regimes(mode).flat_map(|regime| &regime.flow).copied().filter(|&id| self.is_settled(id, mode));
        let mut all_rates = Vec::new();
        for mut rows in self.rows(clauses, &|symbol| self.known_in(mode, symbol), &Columns { width, of: &of })? {
            if rows.iter().flat_map(Row::columns).any(|column| self.signals.contains(&column)) {
                rows = self.without_signals(rows, cell, meter)?;
            }
            for (column, variable) in self.layout.dimensions() {
                let fixed =
                    network[variable].kind.fixed_rate().or(self.still[variable.index()].then_some(Rational::ZERO));
                rows.extend(fixed.map(|rate| Row::against(width, column, &rate, Bound::Zero)));
            }
            all_rates.extend(Rates::new(width, rows, meter)?.map(Arc::new));
        }
        Ok(all_rates)
    }

    /// The rates that some value of the signals within the cell allows.
    fn without_signals(&self, mut rows: Vec<Row>, cell: &Constraints, meter: &mut Meter<'_>) -> Fallible<Vec<Row>> {
        let width = self.layout.width();
        let drives =
            |column: &usize| self.signals.contains(column) && rows.iter().any(|row| !row.entries[*column].is_zero());
        let mut bounds = Vec::new();
        for (columns, members) in
            independent_blocks(width, &cell.to_rows()).iter().filter(|block| block.0.iter().any(drives))
        {
            if let Some((_, variable)) =
                self.layout.dimensions().find(|(column, _)| columns.contains(column) && !self.signals.contains(column))
            {
                let variable = &self.network()[variable];
                let cause =
                    format!("a rate depends, through an input or an algebraic variable, on `{}`", variable.name);
                return Err(Stop::unsupported(Some(&variable.origin), cause));
            }
            bounds.extend(members.iter().map(|row| row.moved(width, |position| columns[position - 1])));
        }
        rows.append(&mut bounds);
        let mut projected = Vec::new();
        for (columns, members) in independent_blocks(width, &rows) {
            let Some(block) = Polyhedron::new(&Constraints::new(columns.len() + 1, &members), meter)? else {
                return Ok(vec![Row::new(width, [(0, &Rational::ONE)].into_iter(), Bound::Zero)]);
            };
            let signals: Vec<usize> =
                (1..=columns.len()).filter(|column| self.signals.contains(&columns[column - 1])).collect();
            let rows = block.freed(&signals, meter)?.constraints().to_rows();
            projected.extend(rows.iter().map(|row| row.moved(width, |position| columns[position - 1])));
        }
        Ok(projected)
    }
}

/// Convex sets that cover the invariant less the sets where a jump is due.
fn cells(invariant: &[Constraints], due: &[Constraints], meter: &mut Meter<'_>) -> Fallible<Union> {
    let parts = invariant.iter().filter_map(|part| Polyhedron::new(part, meter).transpose());
    let mut cells: Union = parts.collect::<Result<_, _>>()?;
    due.iter().try_for_each(|due| cells.subtract(due, meter))?;
    Ok(cells)
}

fn common(sites: &[Site], clauses: impl Fn(&Site) -> &Vec<ClauseId>) -> Vec<ClauseId> {
    let mut common = sites.first().map(&clauses).cloned().unwrap_or_default();
    for site in sites.iter().skip(1) {
        let present: FxHashSet<&ClauseId> = clauses(site).iter().collect();
        common.retain(|clause| present.contains(clause));
    }
    common
}

//! Converts between the two kinds of urgency: due when the guard holds, and due when the jump can be taken.

use std::sync::Arc;

use hybrid_core::expr::{Bound, Formula, Relation, Symbol, Term};
use hybrid_core::model::{ComponentId, Edge, Kind, Location, LocationId, Network, Urgency, VarId};
use hybrid_core::{Rational, algebra};

use super::cases::{Case, cases, cases_within, union};
use super::context::Context;
use super::{Result, Task, usage};

pub fn is_used(network: &Network) -> bool {
    usage::all_edges(network).any(|edge| edge.urgency != Urgency::Lazy)
}

/// Whether the edge's own component alone decides if it can be taken.
fn is_local(network: &Network, owner: ComponentId, edge: &Edge) -> bool {
    let moves = |symbol: Symbol| {
        network[symbol.variable()].kind == Kind::Algebraic || edge.update.changed().any(|id| id == symbol.variable())
    };
    let mut others = network.component_ids().filter(|&id| id != owner).flat_map(|id| &network[id].locations);
    !usage::is_joint(network, edge) && !others.any(|location| location.invariant.mentions(moves))
}

/// What must hold besides the guard and the source's invariant for a local edge to be taken.
fn enabling(network: &Network, source: &Location, edge: &Edge, target: &Location) -> Result<Formula> {
    let moves = |id: VarId| network[id].kind == Kind::Algebraic || edge.update.changed().any(|changed| changed == id);
    let after = |id| if moves(id) { Term::next(id) } else { Term::value(id) };
    let landing = target.invariant.substitute(&|symbol| after(symbol.variable()));
    // An assignment alone can always be made, however nonlinear it is.
    if landing == Formula::TRUE && edge.update.relation == Formula::TRUE {
        return Ok(Formula::TRUE);
    }
    let update = edge
        .update
        .to_formula()
        .substitute(&|symbol| if let Symbol::Next(id) = symbol { after(id) } else { Term::Symbol(symbol) });
    let ways = cases(&Formula::all([update, landing]))?.into_iter();
    let ways = ways.map(|case| algebra::project(case, |symbol| matches!(symbol, Symbol::Next(_))));
    let context = Formula::all([source.invariant.clone(), edge.guard.clone()]);
    Ok(union(&cases_within(&union(&ways.collect::<Result<Vec<_>>>()?), &context)?))
}

/// For each side of the invariant through which every flow leaves, the condition of being strictly inside it.
fn short_of_walls(network: &Network, source: &Location) -> Vec<Formula> {
    let sides = cases(&source.invariant).unwrap_or_default();
    let [sides] = &sides[..] else { return Vec::new() };
    let flow = Context::new(&source.flow);
    let rate =
        |symbol: Symbol| network[symbol.variable()].kind.fixed_rate().map_or(Term::rate(symbol.variable()), Term::from);
    let closed = sides.iter().filter(|side| side.bound == Bound::NonNegative);
    let walls = closed.filter(|side| {
        let stays =
            side.form.to_term().substitute(&rate).compare(Relation::AtLeast, side.form.constant().clone().into());
        flow.excludes(&stays)
    });
    walls.map(|side| side.form.to_term().compare(Relation::Greater, Rational::ZERO.into())).collect()
}

impl Task {
    /// Makes each urgent edge lazy where time stops anyway.
    pub fn drop_idle_urgency(&mut self) -> Result<()> {
        self.rewrite_locations(|network, location| {
            if location.edges.iter().all(|edge| edge.urgency == Urgency::Lazy) {
                return Ok(());
            }
            let insides = short_of_walls(network, location);
            let invariant = Context::new(&location.invariant);
            for edge in location.edges.iter_mut().filter(|edge| edge.urgency != Urgency::Lazy) {
                let holds_only_at_wall =
                    |inside: &Formula| invariant.excludes(&Formula::all([edge.guard.clone(), inside.clone()]));
                if location.flow == Formula::FALSE || insides.iter().any(holds_only_at_wall) {
                    edge.urgency = Urgency::Lazy;
                }
            }
            Ok(())
        })
    }

    /// Leaves no [`Urgency::WhenEnabled`], by adding to each guard what else its jump needs.
    pub fn make_urgency_guarded(&mut self) -> Result<()> {
        let network = &self.network;
        let is_open = |id, edge: &Edge| edge.urgency == Urgency::WhenEnabled && !is_local(network, id, edge);
        if network.component_ids().any(|id| usage::edges(&network[id]).any(|edge| is_open(id, edge))) {
            self.compose(&[])?;
        }
        self.rewrite_edges(Urgency::WhenEnabled, |network, id, source, edge| {
            let needed = enabling(network, &network[id][source], edge, &network[id][edge.target])?;
            let guard = Formula::all([edge.guard.clone(), needed]);
            Ok(vec![Edge { guard, urgency: Urgency::WhenGuarded, ..edge.clone() }])
        })
    }

    /// Leaves only urgent edges that stop time wherever their own guard holds.
    pub fn make_urgency_local(&mut self) -> Result<()> {
        if usage::all_edges(&self.network)
            .any(|edge| edge.urgency != Urgency::Lazy && usage::is_joint(&self.network, edge))
        {
            self.compose(&[])?;
        }
        self.make_urgency_guarded()
    }

    /// Leaves no [`Urgency::WhenGuarded`]. Where a jump might be blocked, a loop that can always be taken stops time.
    pub fn make_urgency_enabled(&mut self) -> Result<()> {
        let network = &self.network;
        if usage::all_edges(network).any(|edge| edge.urgency == Urgency::WhenGuarded && usage::is_joint(network, edge))
        {
            self.compose(&[])?;
        }
        self.rewrite_edges(Urgency::WhenGuarded, |network, id, source, edge| {
            let urgent = Edge { urgency: Urgency::WhenEnabled, ..edge.clone() };
            if is_local(network, id, edge)
                && enabling(network, &network[id][source], edge, &network[id][edge.target]) == Ok(Formula::TRUE)
            {
                return Ok(vec![urgent]);
            }
            Ok(vec![
                Edge { urgency: Urgency::Lazy, ..edge.clone() },
                Edge { label: None, update: Arc::default(), target: source, ..urgent },
            ])
        })
    }

    fn rewrite_edges(
        &mut self,
        urgency: Urgency,
        rewrite: impl Fn(&Network, ComponentId, LocationId, &Edge) -> Result<Vec<Edge>>,
    ) -> Result<()> {
        let before = self.network.clone();
        for (id, component) in before.component_ids().zip(&mut self.network.components) {
            for (source, location) in before[id].location_ids().zip(&mut component.locations) {
                let each = before[id][source].edges.iter().map(|edge| match edge.urgency == urgency {
                    true => rewrite(&before, id, source, edge).map_err(|error| error.at(&edge.origin)),
                    false => Ok(vec![edge.clone()]),
                });
                location.edges = each.collect::<Result<Vec<_>>>()?.concat();
            }
        }
        Ok(())
    }
}

/// The convex sets within which time can pass: no guard of an urgent edge holds there. Each comes without the
/// constraints of the invariant.
pub fn calm_sets(location: &Location) -> Result<Vec<Case>> {
    if location.flow == Formula::FALSE {
        return Ok(Vec::new());
    }
    let urgent = location.edges.iter().filter(|edge| edge.urgency != Urgency::Lazy);
    cases_within(&Formula::all(urgent.map(|edge| !edge.guard.clone())), &location.invariant)
}

//! The Taylor series of a block that is cut into portions, because feedback joins variables of several groups.
//!
//! A coefficient needs only lower ones of the states. So each partner computes those of its own states, and all
//! exchange them after each order. Nothing is extrapolated, and the series are those of the whole block.

use super::Tracks;
use super::defect::Equations;
use super::series::{ENDLESS, Series};
use super::step_size::Accuracy;
use super::taylor::{Expansion, may_end_at};
use crate::simulator::compile::{Block, Graph, Portion, Slot};
use crate::simulator::numeric::Jacobian;

pub trait Partners {
    /// Replaces this partner's numbers by those of all, in the order of the partners. `None` if one has stopped.
    fn exchange(&mut self, numbers: &mut Vec<f64>) -> Option<()>;
}

pub struct Team<'a> {
    pub portion: &'a Portion,
    pub partners: &'a mut dyn Partners,
    /// Whether an expansion was made jointly.
    pub has_shared: bool,
}

impl Team<'_> {
    /// Gives `None`, to all partners alike, where the series are undefined or may end. Each then expands the whole.
    pub(super) fn expand(
        &mut self,
        series: &mut Series,
        graph: &Graph,
        block: &Block,
        tracks: &Tracks,
        accuracy: Accuracy,
        wanted: f64,
    ) -> Option<Expansion> {
        let Self { portion, partners, .. } = self;
        let expansion = if let Some(rates) = &portion.own.affine {
            let mut numbers = Vec::new();
            let mut is_whole = true;
            let complete = |row: &mut [f64]| {
                numbers.clear();
                numbers.extend(portion.own_states().iter().map(|&state| row[state]));
                is_whole = is_whole && partners.exchange(&mut numbers).is_some();
                portion.states.iter().zip(&numbers).for_each(|(&state, &number)| row[state] = number);
            };
            series.affine.expand(block, rates, tracks, accuracy, wanted, complete).ok().filter(|_| is_whole)
        } else {
            let jacobians = self.expand_states(series, graph, block, tracks, accuracy)?;
            self.share_algebraic(series, accuracy.order)?;
            let equations = Equations { graph, whole: block, own: &self.portion.own, jacobians: &jacobians };
            self.agree_on_step(series, &equations, tracks, accuracy)
        };
        self.has_shared |= expansion.is_some();
        expansion
    }

    fn expand_states(
        &mut self,
        series: &mut Series,
        graph: &Graph,
        block: &Block,
        tracks: &Tracks,
        accuracy: Accuracy,
    ) -> Option<Vec<Jacobian>> {
        let Portion { own, states, .. } = self.portion;
        let nodes: Vec<_> = states.iter().map(|&state| Slot::value(block.states[state].0).node()).collect();
        series.load(&own.inputs, tracks);
        series.load_start(block, tracks);
        let Ok(jacobians) = series.evaluate(graph, own) else {
            // The others wait for the first coefficients, and learn of the trouble from them.
            self.partners.exchange(&mut vec![f64::NAN]);
            return None;
        };
        nodes.iter().for_each(|&node| series.degrees[node] = ENDLESS);
        series.bound_degrees(graph, own, None);
        let mut numbers = Vec::with_capacity(nodes.len());
        for order in 0..=accuracy.order {
            if order > 0 {
                series.extend_block(graph, own, &jacobians, order, Series::extend);
            }
            numbers.clear();
            numbers.extend(own.states.iter().map(|&(_, rate)| series.rows[rate][order] / (order + 1) as f64));
            self.partners.exchange(&mut numbers)?;
            let may_end = may_end_at(order, block, accuracy) && numbers.iter().all(|&number| number == 0.0);
            if may_end || numbers.iter().any(|number| number.is_nan()) {
                return None;
            }
            nodes.iter().zip(&numbers).for_each(|(&node, &number)| series.rows[node][order + 1] = number);
        }
        Some(jacobians)
    }

    fn share_algebraic(&mut self, series: &mut Series, order: usize) -> Option<()> {
        let Portion { own, algebraic, .. } = self.portion;
        if !algebraic.is_empty() {
            let rows = own.algebraic.iter().flat_map(|&variable| &series.rows[Slot::value(variable).node()][..=order]);
            let mut numbers = rows.copied().collect();
            self.partners.exchange(&mut numbers)?;
            for (&variable, row) in algebraic.iter().zip(numbers.chunks_exact(order + 1)) {
                series.rows[Slot::value(variable).node()][..=order].copy_from_slice(row);
            }
        }
        Some(())
    }

    fn agree_on_step(
        &mut self,
        series: &mut Series,
        equations: &Equations<'_>,
        tracks: &Tracks,
        accuracy: Accuracy,
    ) -> Option<Expansion> {
        let order = accuracy.order;
        let (step, culprit) = series.longest_step(equations.whole, tracks, accuracy, order, false).ok()?;
        let nodes = equations.own.nodes();
        let mut numbers = vec![series.limit_step(equations.graph, nodes, order, step, (accuracy, tracks.now))];
        self.partners.exchange(&mut numbers)?;
        let step = numbers.iter().copied().fold(step, f64::min);
        let mut is_whole = true;
        let worst = |own: f64| {
            numbers.clear();
            numbers.push(own);
            is_whole &= self.partners.exchange(&mut numbers).is_some();
            if is_whole { numbers.iter().copied().fold(0.0, f64::max) } else { 0.0 }
        };
        let step = series.checked_step(equations, tracks, accuracy, step, worst);
        is_whole.then_some(Expansion { order, step, is_exact: false, culprit })
    }
}

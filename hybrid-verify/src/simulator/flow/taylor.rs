//! The explicit method: the Taylor series of a block's solution. It evaluates the model at the start of a step and
//! nowhere else, so never beyond a guard. The recurrences and the choice of a step follow Jorba and Zou (2005).

use super::defect::Equations;
use super::series::{ENDLESS, Series};
use super::step_size::{Accuracy, Tail};
use super::{Fault, Tracks};
use crate::simulator::compile::{Block, Graph, Loop, NodeId, Slot, Step};
use crate::simulator::numeric::{Jacobian, newton};

/// A block's series, which are left in the rows of its variables.
pub struct Expansion {
    /// The highest power of the algebraic variables. The states have one more.
    pub order: usize,
    pub step: f64,
    /// Whether the series end, so that they are the solution itself.
    pub is_exact: bool,
    /// The variable that limits the step.
    pub culprit: usize,
}

/// A variable, and what is wrong with it.
pub type Trouble = (usize, Fault);

/// Whether it is worth asking if series whose terms of this order vanish are the exact solution.
pub fn may_end_at(order: usize, block: &Block, accuracy: Accuracy) -> bool {
    order < 4 && !block.has_breaks || order == accuracy.order
}

impl Series {
    pub fn expand(
        &mut self,
        graph: &Graph,
        block: &Block,
        tracks: &Tracks,
        accuracy: Accuracy,
    ) -> Result<Expansion, Trouble> {
        self.load(&block.inputs, tracks);
        self.load_start(block, tracks);
        let jacobians = self.evaluate(graph, block)?;
        self.bound_degrees(graph, block, None);
        let mut order = 0;
        let mut is_exact = false;
        loop {
            let mut has_ended = true;
            for &(variable, rate) in &block.states {
                let coefficient = self.rows[rate][order] / (order + 1) as f64;
                self.rows[Slot::value(variable).node()][order + 1] = coefficient;
                has_ended &= coefficient == 0.0;
            }
            if has_ended && may_end_at(order, block, accuracy) {
                is_exact = self.ends_at(graph, block, order);
            }
            if is_exact || order == accuracy.order {
                break;
            }
            order += 1;
            self.extend_block(graph, block, &jacobians, order, Self::extend);
        }
        let (step, culprit) = self.longest_step(block, tracks, accuracy, order, is_exact)?;
        let step = if order < accuracy.order {
            step
        } else {
            self.limit_step(graph, block.nodes(), order, step, (accuracy, tracks.now))
        };
        let equations = Equations { graph, whole: block, own: block, jacobians: &jacobians };
        // Series that end are exact only until the next break of `%`.
        let needs_no_check = is_exact && !block.has_breaks;
        let step = if needs_no_check { step } else { self.checked_step(&equations, tracks, accuracy, step, |own| own) };
        Ok(Expansion { order, step, is_exact, culprit })
    }

    /// Computes the rates' and the algebraic variables' coefficients of order `k`, from the states'.
    #[inline]
    pub fn extend_block(
        &mut self,
        graph: &Graph,
        block: &Block,
        jacobians: &[Jacobian],
        k: usize,
        extend: impl Fn(&mut Self, &Graph, NodeId, usize) + Copy,
    ) {
        let mut jacobians = jacobians.iter();
        for step in &block.steps {
            match step {
                Step::Compute(node) => extend(self, graph, *node, k),
                Step::Define(slot, node) => self.rows[slot.node()][k] = self.rows[*node][k],
                Step::Solve(implicit) => jacobians
                    .next()
                    .into_iter()
                    .for_each(|factors| self.extend_loop(graph, implicit, factors, k, extend)),
            }
        }
    }

    /// The step that the variables' series allow, and the variable that limits it.
    pub fn longest_step(
        &self,
        block: &Block,
        tracks: &Tracks,
        accuracy: Accuracy,
        order: usize,
        is_exact: bool,
    ) -> Result<(f64, usize), Trouble> {
        let row = |variable| &self.rows[Slot::value(variable).node()];
        if let Some(variable) =
            block.variables().find(|&variable| !row(variable)[..=order].iter().sum::<f64>().is_finite())
        {
            return Err((variable, Fault::Undefined));
        }
        let mut tail = Tail::new(accuracy.order);
        let mut culprit = block.first_variable();
        if !is_exact {
            let largest = self.largest_value(block);
            for variable in block.variables() {
                let allowed = accuracy.allowed_tail(row(variable)[0], tracks.all()[variable].peak, largest);
                if tail.include(row(variable), allowed) {
                    culprit = variable;
                }
            }
        }
        Ok((tail.step().min(accuracy.reach(tracks.now)), culprit))
    }

    pub fn largest_value(&self, block: &Block) -> f64 {
        block.variables().map(|variable| self.rows[Slot::value(variable).node()][0].abs()).fold(0.0, f64::max)
    }

    /// Puts the present values in the rows of a block's variables, and guesses for the rates that it solves for.
    pub fn load_start(&mut self, block: &Block, tracks: &Tracks) {
        self.noises.clear();
        for variable in block.variables() {
            let start = tracks.estimate(variable);
            self.rows[Slot::value(variable).node()][0] = start.value;
            self.noises.push(start.noise);
        }
        for &(variable, _) in block.states.iter().filter(|&&(variable, rate)| rate == Slot::rate(variable).node()) {
            self.rows[Slot::rate(variable).node()][0] = tracks.value_in(Slot::rate(variable), 0.0);
        }
    }

    /// Computes the rates and algebraic values from the states and inputs, and returns the Jacobian of each loop.
    pub fn evaluate(&mut self, graph: &Graph, block: &Block) -> Result<Vec<Jacobian>, Trouble> {
        let mut jacobians = Vec::new();
        for step in &block.steps {
            match step {
                Step::Compute(node) => self.start(graph, *node),
                Step::Define(slot, node) => self.rows[slot.node()][0] = self.rows[*node][0],
                Step::Solve(implicit) => jacobians.push(self.solve_loop(graph, implicit)?),
            }
        }
        let values = block.algebraic.iter().map(|&variable| (variable, Slot::value(variable).node()));
        match values.chain(block.states.iter().copied()).find(|&(_, node)| !self.rows[node][0].is_finite()) {
            Some((variable, _)) => Err((variable, Fault::Undefined)),
            None => Ok(jacobians),
        }
    }

    fn solve_loop(&mut self, graph: &Graph, implicit: &Loop) -> Result<Jacobian, Trouble> {
        let guess: Vec<_> = implicit.slots.iter().map(|slot| self.rows[slot.node()][0]).collect();
        let mut residuals = |point: &[f64], residuals: &mut [f64]| {
            implicit.slots.iter().zip(point).for_each(|(slot, &value)| self.rows[slot.node()][0] = value);
            implicit.nodes.iter().for_each(|&node| self.start(graph, node));
            residuals.iter_mut().zip(&implicit.residuals).for_each(|(value, &node)| *value = self.rows[node][0]);
        };
        // The last call of `residuals` is at the solution, which so stays in the rows.
        let attempt = |offset: f64| {
            let mut point: Vec<_> = guess.iter().map(|value| value + offset).collect();
            newton(&mut point, guess.len(), &mut residuals)
        };
        [0.0, 1.0, -1.0].into_iter().find_map(attempt).ok_or((implicit.slots[0].variable(), Fault::Unsolved))
    }

    /// The residuals' coefficients of order `k` are affine in the slots', with the Jacobian as their matrix. That
    /// is known only to half the digits, so a second correction follows the first.
    fn extend_loop(
        &mut self,
        graph: &Graph,
        implicit: &Loop,
        jacobian: &Jacobian,
        k: usize,
        extend: impl Fn(&mut Self, &Graph, NodeId, usize),
    ) {
        implicit.slots.iter().for_each(|slot| self.rows[slot.node()][k] = 0.0);
        implicit.nodes.iter().for_each(|&node| extend(self, graph, node, k));
        for _ in 0..2 {
            let mut change: Vec<_> = implicit.residuals.iter().map(|&node| self.rows[node][k]).collect();
            jacobian.solve(&mut change);
            implicit.slots.iter().zip(change).for_each(|(slot, change)| self.rows[slot.node()][k] -= change);
            implicit.nodes.iter().for_each(|&node| extend(self, graph, node, k));
        }
    }

    /// With an order, supposes that the states have no coefficients above it.
    pub fn bound_degrees(&mut self, graph: &Graph, block: &Block, order: Option<usize>) {
        for node in block.states.iter().map(|&(variable, _)| Slot::value(variable).node()) {
            self.degrees[node] = order.map_or(ENDLESS, |order| self.polynomial(node, order).degree());
        }
        for step in &block.steps {
            match step {
                Step::Compute(node) => self.bound_degree(graph, *node),
                Step::Define(slot, node) => self.degrees[slot.node()] = self.degrees[*node],
                Step::Solve(implicit) => {
                    implicit.slots.iter().for_each(|slot| self.degrees[slot.node()] = ENDLESS);
                    implicit.nodes.iter().for_each(|&node| self.bound_degree(graph, node));
                }
            }
        }
    }

    /// Whether the polynomials found so far solve the block's equations exactly.
    fn ends_at(&mut self, graph: &Graph, block: &Block, order: usize) -> bool {
        self.bound_degrees(graph, block, Some(order));
        let values = block.algebraic.iter().map(|&variable| Slot::value(variable).node());
        let ends = block.states.iter().map(|&(_, rate)| rate).chain(values).all(|node| self.degrees[node] <= order);
        if !ends {
            self.bound_degrees(graph, block, None);
        }
        ends
    }
}

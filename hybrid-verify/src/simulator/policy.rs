//! The ways to settle open choices.

/// How a run decides what the model leaves open. Urgent edges are taken at once under every policy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Takes an edge as soon as it can be taken, and the middle of each range.
    #[default]
    Earliest,
    /// Takes an edge only when its guard is about to end or time cannot pass, and the middle of each range.
    Latest,
    /// Draws starts, rates, inputs, edges and their times from a [`seed`](super::Simulation::seed).
    Random,
}

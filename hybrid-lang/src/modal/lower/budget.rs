//! A limit on what lowering writes out. Equations in guards, and the cases of those, can double at each step. Each
//! mode has a part for every timer and event of its machine, and each pair of transitions may be a conflict.

use std::cell::Cell;

use crate::check::Diagnostic;
use crate::lower::Lowered;
use crate::syntax::Name;
use hybrid_core::model::Edge;

const MAX_WORK: usize = 10_000_000;
const MAX_DEPTH: usize = 600;
/// The cost of an edge, beside its guard and its assignments.
const EDGE_WORK: usize = 16;

/// Once it is used up, each step gives up at once with a result that means nothing, and [`check`](Self::check) fails.
#[derive(Default)]
pub struct Budget {
    work: Cell<usize>,
    depth: Cell<usize>,
}

impl Budget {
    /// For a side attempt, which may give up after this much work.
    pub fn limited(work: usize) -> Self {
        Self { work: Cell::new(MAX_WORK.saturating_sub(work)), ..Self::default() }
    }

    /// Whether this much more work is allowed.
    pub fn allows(&self, work: usize) -> bool {
        self.work.set(self.work.get().saturating_add(work));
        self.work.get() <= MAX_WORK
    }

    pub fn is_left(&self) -> bool {
        self.allows(0)
    }

    /// Counts an edge.
    pub fn counted(&self, edge: Edge) -> Edge {
        let assignments = edge.update.assignments.iter().map(|it| 1 + it.value.size());
        self.allows(EDGE_WORK + edge.guard.size() + assignments.sum::<usize>());
        edge
    }

    /// Takes a step that recurses this much deeper, if it is allowed.
    pub fn nested<T>(&self, work: usize, depth: usize, step: impl FnOnce() -> T) -> Option<T> {
        let outer = self.depth.replace(self.depth.get() + depth);
        let result = self.allows(if self.depth.get() > MAX_DEPTH { usize::MAX } else { work }).then(step);
        self.depth.set(outer);
        result
    }

    pub fn check(&self, name: &Name) -> Lowered<()> {
        let cause = format!("with its equations and cases written out, `{name}` has more than {MAX_WORK} parts");
        if self.is_left() {
            Ok(())
        } else {
            Err(Diagnostic::new(name.span, format!("{cause} or is more than {MAX_DEPTH} deep")))
        }
    }
}

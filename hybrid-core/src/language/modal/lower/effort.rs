//! A limit on writing equations out into guards, and on splitting those into cases. Both can double at each step.

use std::cell::Cell;

use crate::language::check::Diagnostic;
use crate::language::lower::Lowered;
use crate::language::syntax::Name;

const MAX_WORK: usize = 10_000_000;
const MAX_DEPTH: usize = 600;

/// Once it is used up, each step gives up at once with a result that means nothing, and [`check`](Self::check) fails.
#[derive(Default)]
pub struct Effort {
    work: Cell<usize>,
    depth: Cell<usize>,
}

impl Effort {
    /// Whether this much more work is allowed.
    pub fn allows(&self, work: usize) -> bool {
        self.work.set(self.work.get().saturating_add(work));
        self.work.get() <= MAX_WORK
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
        if self.allows(0) {
            Ok(())
        } else {
            Err(Diagnostic::new(name.place, format!("{cause} or is more than {MAX_DEPTH} deep")))
        }
    }
}

//! Allows only the recursion that a finite automaton can follow.

use crate::check::Diagnostics;
use crate::syntax::Name;
use hybrid_core::graph::Cycles;

/// Where a term stands in the definition or mode that contains it.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    definition: usize,
    /// The innermost mode, or else the definition.
    node: usize,
    /// No action has to come before the term.
    is_first: bool,
    /// Nothing is left to do once the term has ended.
    is_last: bool,
}

impl Caller {
    pub fn start_of(definition: usize) -> Self {
        Self { definition, node: definition, is_first: true, is_last: true }
    }

    pub fn enter_mode(self, node: usize) -> Self {
        Self { node, ..Self::start_of(self.definition) }
    }

    pub fn after_action(self) -> Self {
        Self { is_first: false, ..self }
    }

    pub fn before_more(self) -> Self {
        Self { is_last: false, ..self }
    }
}

struct Call<'a> {
    caller: Caller,
    callee: usize,
    name: &'a Name,
}

/// The calls between definitions and modes. The first nodes are the `proc` definitions.
pub(super) struct CallGraph<'a> {
    procs: usize,
    calls: Vec<Vec<Call<'a>>>,
}

impl<'a> CallGraph<'a> {
    pub fn new(procs: usize) -> Self {
        Self { procs, calls: (0..procs).map(|_| Vec::new()).collect() }
    }

    pub fn add_node(&mut self) -> usize {
        self.calls.push(Vec::new());
        self.calls.len() - 1
    }

    pub fn add_mode_call(&mut self, caller: Caller, callee: usize, name: &'a Name) {
        self.calls[caller.node].push(Call { caller, callee, name });
    }

    pub fn add_proc_call(&mut self, caller: Caller, callee: usize, name: &'a Name) {
        self.add_mode_call(Caller { node: caller.definition, ..caller }, callee, name);
    }

    pub fn check(&self, diagnostics: &mut Diagnostics) {
        let cycles = self.cycles(|_| true);
        let instant_cycles = self.cycles(|call| call.caller.is_first);
        for &Call { caller, callee, name } in self.calls.iter().flatten() {
            let returns = cycles.contain(caller.node, callee);
            let message = if callee < self.procs && returns {
                format!("`{name}` would contain itself; use a mode or `*` to repeat")
            } else if !caller.is_last && returns {
                format!(
                    "`{name}` recurs, so it must come last: not before `;`, nor inside `||`, a loop or a scope with variables"
                )
            } else if caller.is_first && instant_cycles.contain(caller.node, callee) {
                format!("`{name}` comes back here before any action")
            } else {
                continue;
            };
            diagnostics.error(name.span, message);
        }
    }

    /// The cycles among calls of the chosen kind.
    fn cycles(&self, follow: fn(&Call<'_>) -> bool) -> Cycles {
        Cycles::of(
            &self.calls.iter().map(|calls| calls.iter().filter(|it| follow(it)).map(|call| call.callee)).collect(),
        )
    }
}

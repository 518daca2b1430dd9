//! Variables that an equation of the invariant defines by a term which may have no value, or may leap.
//!
//! Solving the equation takes it out of the invariant. That only adds runs, which a proof allows and a witness does not.

use hybrid_core::model::{Kind, Network};

use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::Interval;

pub struct Definitions(Vec<Definition>);

struct Definition {
    function: Function,
    /// Whether the variable is continuous, and the term is not known to be.
    may_leap: bool,
}

impl Definitions {
    /// `values` gives each kept variable.
    pub fn new(network: &Network, values: &[Option<Function>]) -> Self {
        let doubtful = network.variables.iter().zip(values).filter_map(|(variable, value)| {
            let function @ Function::General(tape) = value.as_ref()? else { return None };
            let may_leap = variable.kind == Kind::Continuous && tape.has_steps;
            (may_leap || !tape.is_total()).then(|| Definition { function: function.clone(), may_leap })
        });
        Self(doubtful.collect())
    }

    pub fn always_hold(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether each variable has a value everywhere in this box of the slots.
    pub fn hold_in(&self, slots: &[Interval]) -> bool {
        self.0.iter().all(|definition| definition.function.range(slots).is_finite())
    }

    /// Whether they hold along every curve in the box, with no leap of a continuous variable.
    pub fn hold_across(&self, slots: &[Interval]) -> bool {
        let is_smooth = |definition: &Definition| definition.function.slope(slots, &|_| Interval::ONE).is_finite();
        self.hold_in(slots) && self.0.iter().filter(|definition| definition.may_leap).all(is_smooth)
    }
}

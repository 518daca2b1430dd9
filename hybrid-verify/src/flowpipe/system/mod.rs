//! A network as differential equations, sign conditions and resets, compiled mode by mode as the search goes.

mod atoms;
mod condition;
mod definitions;
mod integrals;
mod jump;
mod mode;
mod range;
mod resolve;
mod signs;
mod slice;
mod slots;
mod start;
mod terms;
mod timers;
mod trends;

pub use atoms::{Atom, Atoms, Observable};
pub use condition::Condition;
pub use jump::Jump;
pub use mode::{Field, Mode};
pub use range::Rounded;
pub use signs::Signs;
pub use slice::Slice;
pub use slots::{Freedom, Input};
pub use start::Start;

use std::sync::{Arc, Mutex, PoisonError};

use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{LocationId, Network};
use hybrid_core::{Model, Rational};
use rustc_hash::FxHashMap;

use crate::limits::{Fallible, Limits, Meter};

/// The locations, and for each discrete variable or parameter its value, if that is known exactly.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub locations: Vec<LocationId>,
    pub known: Vec<Option<Rational>>,
}

impl Key {
    /// Whether this key of the whole system is one of those that a key of a sliced system stands for.
    pub fn extends(&self, sliced: &Self) -> bool {
        self.locations == sliced.locations && self.known.iter().zip(&sliced.known).all(|(a, b)| b.is_none() || a == b)
    }

    fn value(&self, symbol: Symbol) -> Term {
        match (symbol, &self.known[symbol.variable().index()]) {
            (Symbol::Value(_), Some(value)) => value.clone().into(),
            _ => Term::Symbol(symbol),
        }
    }
}

pub struct System {
    pub model: Model,
    pub bad: Formula,
    pub horizon: Option<Rational>,
    pub slice: Slice,
    pub limits: Limits,
    modes: Mutex<FxHashMap<Key, Arc<Mode>>>,
}

impl System {
    pub fn new(model: &Model, bad: &Formula, horizon: Option<&Rational>, slice: Slice, limits: Limits) -> Self {
        Self {
            model: model.clone(),
            bad: bad.clone(),
            horizon: horizon.cloned(),
            slice,
            limits,
            modes: Mutex::default(),
        }
    }

    pub fn network(&self) -> &Network {
        self.model.network()
    }

    /// For compiling a mode. Whichever task needs it first does that, so the work is charged to none of them.
    fn meter(&self) -> Meter<'static> {
        Meter::new(self.limits, u64::MAX, None)
    }

    /// There is one mode for each key, so modes can be compared by address.
    pub fn mode(&self, key: &Key) -> Fallible<Arc<Mode>> {
        let modes = || self.modes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(mode) = modes().get(key) {
            return Ok(mode.clone());
        }
        let mode = Arc::new(Mode::new(self, key)?);
        Ok(modes().entry(key.clone()).or_insert(mode).clone())
    }

    /// The length of time that step sizes are measured against.
    pub fn span(&self) -> f64 {
        self.horizon.as_ref().map_or(8.0, |horizon| horizon.to_f64().clamp(1e-30, 1e30))
    }
}

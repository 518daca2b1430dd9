//! The answers to questions that are not a plain yes or no.

use std::collections::BTreeMap;
use std::fmt;

use hybrid_core::expr::{Constraint, Formula, Symbol, Valuation};
use hybrid_core::model::{ComponentId, Kind, LocationId, VarId};
use hybrid_core::{Model, ModelError, Rational};

use super::Reason;

/// The parameter values at which a claim holds. It prints as constraints, such as `alpha < 49/5`.
#[derive(Clone)]
pub struct SafeParameters {
    pub(crate) text: String,
    pub(crate) model: Model,
    /// Unlike the text, it also has what the model demands of the parameters.
    pub(crate) region: Formula,
    pub(crate) shortfall: Option<Reason>,
}

impl SafeParameters {
    /// Whether these are all the safe values. If not, they are safe, but others may be too.
    pub fn is_exact(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the set is only a part of the safe values, if so.
    pub fn reason(&self) -> Option<&Reason> {
        self.shortfall.as_ref()
    }

    /// The constraints alone, as an expression. `false` says that no value is safe only if the set
    /// [is exact](Self::is_exact).
    pub fn constraints(&self) -> &str {
        &self.text
    }

    /// Whether the model allows these values of its open parameters, and they are in the set. It is an error if a
    /// parameter has no value. Other names are passed over.
    pub fn contains<'a>(&self, values: impl IntoIterator<Item = (&'a str, &'a Rational)>) -> Result<bool, ModelError> {
        let network = self.model.network();
        let given = values.into_iter().collect::<BTreeMap<_, _>>();
        let parameters = network.variable_ids().filter(|&id| network[id].kind == Kind::Parameter).map(|id| {
            let missing = || ModelError::new(format!("the parameter `{}` was given no value", network[id].name));
            Ok((id, *given.get(network[id].name.as_str()).ok_or_else(missing)?))
        });
        let values = Values(parameters.collect::<Result<_, ModelError>>()?);
        let is_inside = self.region.evaluate(&values).map_err(|cause| ModelError::new(cause.to_string()))?;
        Ok(is_inside && values.0.iter().all(|(&id, value)| network[id].sort.admits(value)))
    }
}

struct Values<'a>(BTreeMap<VarId, &'a Rational>);

impl Valuation for Values<'_> {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        self.0.get(&symbol.variable()).copied().cloned()
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        None
    }
}

impl fmt::Debug for SafeParameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SafeParameters").field("text", &self.text).field("shortfall", &self.shortfall).finish()
    }
}

impl fmt::Display for SafeParameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(reason) = self.shortfall.as_ref().filter(|_| self.region == Formula::FALSE) {
            return write!(f, "unknown: no value is proved safe: {reason}");
        }
        f.write_str(&self.text)?;
        self.shortfall.iter().try_for_each(|reason| write!(f, "\nnote: other values may be safe too: {reason}"))
    }
}

/// The infimum and the supremum of a quantity over all reachable states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub(crate) lower: Extremum,
    pub(crate) upper: Extremum,
}

impl Bounds {
    /// The infimum.
    pub fn lower(&self) -> &Extremum {
        &self.lower
    }

    /// The supremum.
    pub fn upper(&self) -> &Extremum {
        &self.upper
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "infimum: {}\nsupremum: {}", self.lower, self.upper)
    }
}

/// One end of [`Bounds`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extremum {
    /// Some reachable state has this value, and none is beyond it.
    Attained(Rational),
    /// Reachable states come arbitrarily close to this value, and none is at or beyond it.
    Approached(Rational),
    /// Reachable states go beyond every value.
    Unbounded,
    /// The checker could not decide.
    Unknown(Reason),
}

impl fmt::Display for Extremum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Attained(value) => write!(f, "{value}, attained"),
            Self::Approached(value) => write!(f, "{value}, not attained"),
            Self::Unbounded => f.write_str("unbounded"),
            Self::Unknown(reason) => write!(f, "unknown: {reason}"),
        }
    }
}

/// Convex sets in two variables.
#[derive(Clone, Debug)]
pub struct Projection {
    /// The constraints of each set.
    pub sets: Vec<Vec<Constraint>>,
    /// Whether every reachable state lies in one of them.
    pub is_complete: bool,
    /// Whether every point in them is reachable.
    pub is_exact: bool,
    /// The time up to which they were sought.
    pub horizon: Option<Rational>,
}

/// The locations and edges that no run reaches.
#[derive(Clone, Debug, Default)]
pub struct Unreached {
    pub(crate) locations: Vec<String>,
    pub(crate) edges: Vec<String>,
    pub(crate) shortfall: Option<Reason>,
}

impl Unreached {
    /// Whether every location and every edge was shown to be reached.
    pub fn is_empty(&self) -> bool {
        self.locations.is_empty() && self.edges.is_empty() && self.shortfall.is_none()
    }

    /// The locations that are never entered, each with its file and line.
    pub fn locations(&self) -> &[String] {
        &self.locations
    }

    /// The edges that are never taken, each with its file and line.
    pub fn edges(&self) -> &[String] {
        &self.edges
    }

    /// Why some location or edge could not be decided, if so.
    pub fn reason(&self) -> Option<&Reason> {
        self.shortfall.as_ref()
    }
}

impl fmt::Display for Unreached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("every location and every edge is reached");
        }
        let locations = self.locations.iter().map(|location| format!("never entered: {location}"));
        let edges = self.edges.iter().map(|edge| format!("never taken: {edge}"));
        let unknown = self.shortfall.iter().map(|reason| format!("unknown: {reason}"));
        f.write_str(&locations.chain(edges).chain(unknown).collect::<Vec<_>>().join("\n"))
    }
}

//! The question whether one due transition can disable another.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::CONFLICT;
use hybrid_core::model::Network;

use crate::run::Counterexample;

/// Each possible conflict, with the condition for it.
fn conflicts(network: &Network) -> impl Iterator<Item = (&str, Formula)> {
    let is_true = |value: &Term| value.clone().equals(Rational::ONE.into());
    network.aliases.iter().filter_map(move |alias| Some((alias.name.strip_prefix(CONFLICT)?, is_true(&alias.value))))
}

/// The states in which there is a conflict.
pub fn any_conflict(network: &Network) -> Formula {
    Formula::any(conflicts(network).map(|(_, condition)| condition))
}

impl Counterexample {
    /// Which due transition disables which other in the last state, with their places in the text.
    pub fn conflicts(&self) -> Vec<&str> {
        let present =
            conflicts(self.model().network()).filter(|(_, condition)| condition.evaluate(self.end()) == Ok(true));
        present.map(|(description, _)| description).collect()
    }
}

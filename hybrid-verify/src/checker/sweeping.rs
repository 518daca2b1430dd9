//! What a sweep needs of the engines beyond their builders.

use std::time::Duration;

use hybrid_core::ModelError;
use hybrid_core::model::Network;

use crate::certificate;
use crate::engine::Settings;
use crate::simulator::Signal;

/// The settings of a checker that the environment can change.
pub struct CheckerDefaults {
    /// For one check.
    pub timeout: Duration,
    /// In bytes.
    pub memory_limit: usize,
    /// Zero leaves the number open.
    pub threads: usize,
    /// Whether each proof is confirmed.
    pub certify: bool,
}

/// Those of a new checker in this environment.
pub fn checker_defaults() -> Result<CheckerDefaults, ModelError> {
    let mut settings = Settings::default();
    settings.read_environment()?;
    let Settings { timeout, memory_limit, threads, certify, .. } = settings;
    Ok(CheckerDefaults { timeout, memory_limit, threads, certify })
}

/// The values at these times. A faulty table has none.
pub fn signal_values(signal: &Signal, times: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    signal.mistake().is_none().then_some(times).into_iter().flatten().map(|time| signal.value(time))
}

/// Whether a fixed amount of work shows that there is no initial state.
pub fn has_no_start(network: &Network) -> bool {
    certificate::has_start(network, &|| false) == Some(false)
}

//! The settings that a table depends on, which a results file and all ranks must share.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};

use hybrid_core::Rational;
use hybrid_verify::simulator::{Policy, Signal};
use hybrid_verify::sweeping;
use serde_json::Value;

use super::{Study, Task};
use crate::fingerprint::Digest;

/// A longer setting is replaced by its digest.
const LONGEST_SETTING: usize = 200;
/// An input stands for its values at the ends of this many equal stretches of time.
const SIGNAL_STRETCHES: u32 = 1 << 16;
/// The time limit of simulated runs. Rows that were made without one are complete, so they stand under any.
const RUN_TIMEOUT: &str = "run timeout";

/// Each setting by name. One that is left to a default of the engines is absent.
#[derive(Clone, Debug, Default)]
pub struct Manifest(BTreeMap<String, String>);

impl Manifest {
    pub fn set(&mut self, name: &str, value: impl ToString) {
        let mut value = value.to_string();
        if value.len() > LONGEST_SETTING {
            value = format!("digest {:016x}", Digest::default().text(&value).finish());
        }
        self.0.insert(name.into(), value);
    }

    fn set_if_any(&mut self, name: &str, value: Option<impl ToString>) {
        value.into_iter().for_each(|value| self.set(name, value));
    }

    pub fn to_json(&self) -> Value {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
    }

    pub fn from_json(json: &Value) -> Option<Self> {
        let entries = json.as_object()?.iter().map(|(name, value)| Some((name.clone(), value.as_str()?.to_owned())));
        entries.collect::<Option<_>>().map(Self)
    }

    /// The settings that differ, in words, if any do.
    pub fn differences(&self, other: &Self) -> Option<String> {
        let names: BTreeSet<_> = self.0.keys().chain(other.0.keys()).collect();
        let show = |manifest: &Self, name| manifest.0.get(name).map_or("not set".into(), |value| format!("`{value}`"));
        let differing = names.into_iter().filter(|&name| self.0.get(name) != other.0.get(name));
        let differing = differing.filter(|&name| name != RUN_TIMEOUT || other.0.contains_key(name));
        let phrases =
            differing.map(|name| format!("{name} is {} there and {} here", show(other, name), show(self, name)));
        phrases.reduce(|all, next| format!("{all}; {next}"))
    }
}

impl Study<'_> {
    pub fn manifest(&self) -> Manifest {
        let settings = self.settings;
        let space = &self.space;
        let mut manifest = Manifest::default();
        for (number, (name, scale)) in (1..).zip(&space.axes) {
            manifest.set(&format!("axis {number}"), format_args!("{name}={}", scale.describe()));
        }
        for (number, name) in (1..).zip(&settings.recorded) {
            manifest.set(&format!("record {number}"), name);
        }
        for (name, value) in &settings.dependencies {
            manifest.set(&format!("dependency {name}"), value);
        }
        for (name, signal) in &settings.inputs {
            let horizon = self.horizon.as_ref().map_or(0.0, Rational::to_f64);
            manifest.set(&format!("input {name}"), format_args!("digest {:016x}", signal_digest(signal, horizon)));
        }
        manifest.set_if_any("samples", settings.sample);
        manifest.set("seed", space.seed);
        manifest.set_if_any("horizon", self.horizon.as_ref().map(|time| format!("{time:#}")));
        manifest.set_if_any("step limit", settings.step_limit);
        self.add_task(&mut manifest);
        manifest
    }

    fn add_task(&self, manifest: &mut Manifest) {
        match self.task {
            Task::Check => {
                manifest.set("task", "check");
                manifest.set("method", self.settings.method.name());
                manifest.set("certify", self.limits.certify);
                manifest.set("timeout", format_args!("{} s", self.limits.timeout.as_secs_f64()));
            }
            Task::Simulate => {
                manifest.set("task", "simulate");
                let names = [(Policy::Earliest, "earliest"), (Policy::Latest, "latest"), (Policy::Random, "random")];
                manifest.set_if_any("policy", names.iter().find(|entry| entry.0 == self.policy).map(|entry| entry.1));
            }
            Task::Falsify(runs) => {
                manifest.set("task", "falsify");
                manifest.set("runs", runs);
            }
        }
        if self.task != Task::Simulate {
            manifest.set("memory limit", format_args!("{} bytes", self.limits.memory_limit));
        }
        if self.task != Task::Check {
            manifest.set_if_any(RUN_TIMEOUT, self.settings.timeout.map(|limit| format!("{} s", limit.as_secs_f64())));
            manifest.set_if_any("tolerance", self.settings.tolerance.map(|tolerance| format!("{tolerance:e}")));
        }
    }
}

fn signal_digest(signal: &Signal, horizon: f64) -> u64 {
    let mut digest = Digest::default();
    let times = (0..=SIGNAL_STRETCHES).map(|count| horizon * f64::from(count) / f64::from(SIGNAL_STRETCHES));
    // A signal that panics does so again in a run, whose row then says so.
    _ = panic::catch_unwind(AssertUnwindSafe(|| {
        sweeping::signal_values(signal, times).for_each(|value| _ = digest.approximate(value));
    }));
    digest.finish()
}

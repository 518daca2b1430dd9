//! The options that every search takes, and its display of progress.

use std::io::{self, IsTerminal};
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hybrid_core::Rational;
use hybrid_io::Problem;
use hybrid_verify::{Checker, MOST_THREADS, Method, Progress, parse_size};
use indicatif::{HumanBytes, HumanCount, ProgressBar};

use crate::output::Output;

/// A shorter run shows no progress, so that nothing flickers.
const QUIET_START: Duration = Duration::from_millis(500);

#[derive(Args)]
pub struct Search {
    /// Look only at states up to this time [default: all time, or a SpaceEx config's global-time-horizon, or
    /// its time-horizon unless the model is a linear hybrid automaton]
    #[arg(long, value_name = "T", value_parser = horizon, allow_negative_numbers = true)]
    pub horizon: Option<Rational>,
    /// Answer "unknown" after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Answer "unknown" when the search holds this much, in MiB or with a unit such as 4G [default: 1536]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=MOST_THREADS as i64))]
    threads: Option<u16>,
    /// Search with this method only
    #[arg(long, value_name = "NAME", value_parser = method())]
    method: Option<Method>,
}

impl Search {
    /// The time up to which the answer holds.
    pub fn horizon(&self, problem: &Problem) -> Option<Rational> {
        self.horizon.clone().or_else(|| problem.horizon())
    }

    /// Asks a checker that has these options. An option that is not given is left to the checker's default.
    pub fn run<T>(&self, problem: &Problem, ask: impl FnOnce(Checker) -> T) -> T {
        let mut checker = Checker::new(problem);
        checker = self.horizon(problem).into_iter().fold(checker, Checker::horizon);
        checker = self.timeout.into_iter().fold(checker, Checker::timeout);
        checker = self.memory_limit.into_iter().fold(checker, Checker::memory_limit);
        checker = self.threads.map(usize::from).into_iter().fold(checker, Checker::threads);
        checker = self.method.into_iter().fold(checker, Checker::method);
        if !io::stderr().is_terminal() {
            return ask(checker);
        }
        let spinner = ProgressBar::new_spinner();
        let shown = spinner.clone();
        let answer = ask(checker.on_progress(move |progress| show(&shown, progress)));
        spinner.finish_and_clear();
        answer
    }
}

fn show(spinner: &ProgressBar, progress: &Progress) {
    if progress.elapsed() >= QUIET_START {
        let sets = HumanCount(progress.steps());
        let memory = HumanBytes(progress.memory() as u64);
        spinner.set_message(format!("{} s, {sets} sets of states, {memory}", progress.elapsed().as_secs()));
        spinner.tick();
    }
}

/// Warns if the config's horizon is used, since none is `given`, and leaves out runs that the config asks about.
pub fn warn_of_horizon(given: Option<&Rational>, problem: &Problem, output: &mut Output) {
    if let Some(warning) = problem.horizon_warning().filter(|_| given.is_none()) {
        output.warn(warning);
    }
}

pub fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().copied().map(Method::name)).try_map(|name| name.parse::<Method>())
}

pub fn horizon(text: &str) -> Result<Rational, String> {
    let time = text.parse::<Rational>().map_err(|error| error.to_string())?;
    if time.is_negative() { Err("a horizon cannot be negative".into()) } else { Ok(time) }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// A century. A much longer time could not be added to the clock.
    const LONGEST: f64 = 3.2e9;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    seconds.map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST))).ok_or("expected a number of seconds above 0")
}

pub fn bytes(text: &str) -> Result<usize, &'static str> {
    parse_size(text).filter(|&bytes| bytes > 0).ok_or("expected a size above 0, such as 512, 512M or 1.5G")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_in_mebibytes_unless_it_has_a_unit() {
        assert_eq!(bytes("512"), Ok(512 << 20));
        assert_eq!(bytes("1.5G"), Ok(3 << 29));
        assert_eq!(bytes("64 KiB"), Ok(64 << 10));
        assert!(["", "0", "-1", "G", "5x", "nan"].iter().all(|text| bytes(text).is_err()));
    }

    #[test]
    fn a_timeout_is_positive_and_cannot_overflow_the_clock() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert!(std::time::Instant::now().checked_add(seconds("1e300").unwrap()).is_some());
        assert!(["", "0", "-1", "nan", "1m"].iter().all(|text| seconds(text).is_err()));
    }
}

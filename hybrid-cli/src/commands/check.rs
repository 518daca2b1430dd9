//! `hybrid check`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use hybrid_core::{Predicate, Rational};
use hybrid_io::Problem;
use hybrid_verify::{Counterexample, ExactState, Proof, Step, Verdict};
use serde_json::{Map, Value, json};

use crate::failure::Failure;
use crate::files::{Destination, commit};
use crate::input::{Input, Question};
use crate::output::{Output, Status, number_json, reason_json, tell};
use crate::search::Search;

/// The work of each search beyond a SpaceEx config's `time-horizon`: about 1.5 s in an optimised build.
const FURTHER_WORK: u64 = 1 << 30;
/// Those searches look this many times as far, in turn. A nearer horizon gives finer steps and a shorter run.
const STRETCHES: [u32; 3] = [4, 32, 256];

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    search: Search,
    /// Have the separate certificate checker confirm a proof; one by flowpipes stays uncertified
    #[arg(long)]
    certify: bool,
    /// Write a proof's certificate as JSON, for `hybrid recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a proof's certificate as SMT-LIB queries, which are all unsatisfiable if it is right
    #[arg(long, value_name = "FILE")]
    smtlib: Option<PathBuf>,
}

impl Check {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let forbidden = self.question.forbidden(problem)?;
        let files = self.certificate_files()?;
        let began = Instant::now();
        let mut verdict = self.search.run(problem, |checker| {
            let checker = if self.certify { checker.certify(true) } else { checker };
            checker.check_safe(&!forbidden.clone())
        })?;
        if let Some(warning) =
            problem.horizon_warning().filter(|_| self.search.horizon.is_none() && !verdict.is_unsafe())
        {
            match self.longer_run(problem, &forbidden, began)? {
                Some(run) => verdict = Verdict::Unsafe(run),
                None => output.warn(warning),
            }
        }

        if files.json.is_some() || files.smtlib.is_some() {
            match verdict.proof() {
                Some(proof) => files.write(proof)?,
                None => tell("note: there is no proof, so no certificate is written"),
            }
        }
        output.result(&verdict, || verdict_json(&verdict))?;
        let status = status_of(&verdict);
        // A proof holds all the sets of the search, which take long to free.
        std::mem::forget(verdict);
        Ok(status)
    }

    /// Looks for a run beyond the horizon that SpaceEx would still follow.
    fn longer_run(
        &self,
        problem: &Problem,
        forbidden: &Predicate,
        began: Instant,
    ) -> Result<Option<Counterexample>, Failure> {
        let (Some(bounded), Some(delay)) = (problem.as_spaceex_bounds_it(forbidden)?, problem.horizon()) else {
            return Ok(None);
        };
        let good = !bounded.forbidden()?;
        let stretched = STRETCHES.iter().map(|&factor| &delay * &Rational::from(factor));
        let mut horizons: Vec<_> =
            stretched.map(|time| bounded.horizon().into_iter().fold(time, Rational::min)).collect();
        horizons.dedup();
        for horizon in horizons {
            let verdict = self
                .search
                .run(&bounded, |checker| checker.horizon(horizon).following_up(began, FURTHER_WORK).check_safe(&good));
            if let Ok(Verdict::Unsafe(run)) = verdict {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    fn certificate_files(&self) -> Result<CertificateFiles, Failure> {
        let json = self.certificate.as_deref();
        let smtlib = self.smtlib.as_deref();
        Ok(CertificateFiles {
            json: json.map(|path| Destination::new(path, self.input.paths())).transpose()?,
            smtlib: smtlib.map(|path| Destination::new(path, self.input.paths().chain(json))).transpose()?,
        })
    }
}

struct CertificateFiles {
    json: Option<Destination>,
    smtlib: Option<Destination>,
}

impl CertificateFiles {
    fn write(&self, proof: &Proof) -> Result<(), Failure> {
        let missing = || Failure::Other("the model is safe, but this proof has no single certificate to write".into());
        let certificate = proof.certificate().ok_or_else(missing)?;
        let json = self.json.as_ref().map(|file| file.draft_text(&certificate.to_json())).transpose()?;
        let smtlib = self.smtlib.as_ref().map(|file| file.draft_text(&certificate.to_smtlib()?)).transpose()?;
        commit(json.into_iter().chain(smtlib))
    }
}

pub fn status_of(verdict: &Verdict) -> Status {
    match verdict {
        Verdict::Safe(_) => Status::Success,
        Verdict::Unsafe(_) => Status::Refuted,
        Verdict::Unknown(_) => Status::Unknown,
    }
}

pub fn verdict_json(verdict: &Verdict) -> Value {
    match verdict {
        Verdict::Safe(proof) => json!({
            "verdict": "safe",
            "horizon": proof.horizon().map(number_json),
            "method": proof.method().name(),
            "certified": proof.is_certified(),
            "notes": proof.notes(),
        }),
        Verdict::Unsafe(run) => json!({ "verdict": "unsafe", "run": run_json(run) }),
        Verdict::Unknown(reason) => json!({ "verdict": "unknown", "reason": reason_json(reason) }),
    }
}

fn run_json(run: &Counterexample) -> Value {
    let steps: Value = run.steps().iter().map(step_json).collect();
    json!({ "start": state_json(run.start()), "steps": steps, "exact": run.is_exact() })
}

fn step_json(step: &Step) -> Value {
    let state = state_json(step.state());
    match step.delay() {
        Some(duration) => json!({ "kind": "delay", "duration": number_json(duration), "state": state }),
        None => {
            let edges: Value =
                step.origins().map(|origin| json!({ "file": origin.file(), "line": origin.line() })).collect();
            json!({ "kind": "jump", "label": step.label(), "edges": edges, "state": state })
        }
    }
}

fn state_json(state: &ExactState) -> Value {
    let locations: Map<_, _> = state.locations().map(|(name, location)| (name.into(), location.into())).collect();
    // A name with `#` is made up, and in no file.
    let values = state.values().filter(|(name, _)| !name.starts_with('#'));
    let values: Map<_, _> = values.map(|(name, value)| (name.into(), number_json(value))).collect();
    json!({ "time": number_json(state.time()), "locations": locations, "values": values })
}

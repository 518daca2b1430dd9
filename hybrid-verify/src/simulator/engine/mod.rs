//! One run, from its start to its ending: jumps at each instant until none is wanted, then a delay.

mod delay;
mod free;
mod jumps;
mod leap;
mod observer;
mod obstacle;
mod progress;
mod start;

use std::rc::Rc;

use hybrid_core::ModelError;
use hybrid_core::expr::Formula;
use hybrid_core::model::{LocationId, Network};

pub use observer::{Event, Moment, Observer};

use self::delay::Arrival;
use self::obstacle::Obstacle;
use self::progress::Progress;
use super::compile::{Compiler, Condition, SwitchId, Watched};
use super::deadline::Deadline;
use super::flow::{Accuracy, Executor, Flow, Sequential, Signal};
use super::solve::Chooser;
use super::{Ending, Policy};

/// What a run needs besides the model, checked and with its names resolved.
#[derive(Clone)]
pub struct Plan {
    pub horizon: f64,
    pub tolerance: f64,
    pub policy: Policy,
    pub multirate: bool,
    pub step_limit: u64,
    pub deadline: Deadline,
    pub signals: Vec<(usize, Signal)>,
    /// Holds at the start, besides what the model says.
    pub start: Formula,
    /// The run stops where this holds.
    pub stop: Formula,
    /// It also stops where this holds, as a violation.
    pub bad: Formula,
}

pub struct Outcome {
    pub ending: Ending,
    pub steps: u64,
    /// In a split run, how many curves each thread or rank computed.
    pub efforts: Vec<f64>,
    /// How many numbers the chooser gave.
    pub draws: usize,
}

/// Why a run does not go on.
enum Halt {
    Ended(Ending),
    Invalid(ModelError),
}

impl From<ModelError> for Halt {
    fn from(error: ModelError) -> Self {
        Self::Invalid(error)
    }
}

struct Engine<'a> {
    network: &'a Network,
    plan: &'a Plan,
    observer: &'a mut dyn Observer,
    executor: &'a mut dyn Executor,
    compiler: Compiler<'a>,
    flow: Flow,
    chooser: Chooser,
    locations: Vec<LocationId>,
    /// Where the run stops, and the part of that which is a violation.
    goal: Watched,
    bad: Condition,
    progress: Progress,
    /// A switch that found no lasting position at this instant.
    restless: Option<SwitchId>,
}

pub fn execute(
    network: &Network,
    plan: &Plan,
    chooser: Chooser,
    observer: &mut dyn Observer,
) -> Result<Outcome, ModelError> {
    execute_with(network, plan, chooser, observer, &mut Sequential)
}

pub fn execute_with(
    network: &Network,
    plan: &Plan,
    mut chooser: Chooser,
    observer: &mut dyn Observer,
    executor: &mut dyn Executor,
) -> Result<Outcome, ModelError> {
    let (locations, values) = start::choose(network, plan, &mut chooser)?;
    let mut driven = vec![false; values.len()];
    plan.signals.iter().for_each(|&(variable, _)| driven[variable] = true);
    let mut compiler = Compiler::new(network, driven, plan.multirate);
    let bad = compiler.graph.condition(&plan.bad);
    let goal = Condition::Any(vec![compiler.graph.condition(&plan.stop), bad.clone()]).into();
    let flow = Flow::new(&values, &plan.signals, Accuracy::new(plan.tolerance, plan.horizon));
    let progress = Progress::default();
    let mut engine = Engine {
        network,
        plan,
        observer,
        executor,
        compiler,
        flow,
        chooser,
        locations,
        goal,
        bad,
        progress,
        restless: None,
    };
    let ending = match engine.run() {
        Err(Halt::Ended(ending)) => ending,
        Err(Halt::Invalid(error)) => return Err(error),
    };
    // The run is over whatever the observer says.
    let _ = engine.report(Moment::Event(Event::End));
    Ok(Outcome { ending, steps: engine.flow.steps, efforts: Vec::new(), draws: engine.chooser.drawn() })
}

impl Engine<'_> {
    fn run(&mut self) -> Result<std::convert::Infallible, Halt> {
        self.settle()?;
        self.report(Moment::Event(Event::Start))?;
        let mut arrival = Arrival::default();
        loop {
            if self.flow.holds_now(&self.goal.condition, &self.locations) {
                let is_bad = self.flow.holds_now(&self.bad, &self.locations);
                return Err(Halt::Ended(if is_bad { Ending::Violation } else { Ending::Stopped }));
            }
            let obstacle = self.obstacle().or(arrival.open_limit.map(Obstacle::Limit));
            if self.jump(obstacle.is_some(), &arrival)? {
                arrival = Arrival::default();
                continue;
            }
            if self.flow.now().get() >= self.plan.horizon {
                return Err(Halt::Ended(self.overflow().unwrap_or(Ending::Horizon)));
            }
            if let Some(obstacle) = obstacle {
                let mode = Rc::clone(&self.flow.mode);
                let ending = self.explain(obstacle, &mode);
                if !self.steer_clear() {
                    return Err(Halt::Ended(self.progress.diagnose(ending, self.flow.now())));
                }
            }
            arrival = self.delay()?;
        }
    }

    fn report(&mut self, moment: Moment<'_>) -> Result<(), Halt> {
        let verdict = self.observer.observe(moment, &self.flow.tracks, &self.locations);
        self.flow.tracks.mark_reported();
        verdict.break_value().map_or(Ok(()), |ending| Err(Halt::Ended(ending)))
    }

    /// Counts a jump or a stretch of time against the limits.
    fn spend(&mut self) -> Result<(), Halt> {
        self.executor.check()?;
        if self.plan.deadline.has_passed() {
            return Err(Halt::Ended(Ending::Timeout));
        }
        self.progress.spent += 1;
        if self.progress.spent > self.plan.step_limit { Err(Halt::Ended(Ending::StepLimit)) } else { Ok(()) }
    }
}

//! The passing of time.
//!
//! Every variable and every watched atom is a polynomial over a step of its own. Time moves to the next instant at
//! which a step ends or an atom has a root, and only what is due then is computed again. A jump restarts only the
//! blocks that it affects. The flow decides what is due, and an [`Executor`] computes it, on one thread or many.

mod affine;
mod atom;
mod collocation;
mod defect;
mod executor;
mod joint;
mod remainder;
mod series;
mod signal;
mod step_size;
mod stepper;
mod taylor;
mod tracks;
mod transfer;
mod watch;

use std::rc::Rc;

use hybrid_core::model::LocationId;

pub use executor::{Executor, Sequential};
pub use joint::{Partners, Team};
pub use signal::Signal;
pub use step_size::Accuracy;
pub use tracks::{Fault, Tracks};
pub use watch::{Around, Trigger};

use self::series::Series;
use self::signal::Driver;
use self::stepper::StepControl;
use self::watch::Watch;
use super::compile::{AtomId, Condition, Graph, Law, Mode, Slot, SwitchId};
use super::numeric::{Instant, Sign};

pub struct Flow {
    pub tracks: Tracks,
    pub mode: Rc<Mode>,
    pub accuracy: Accuracy,
    /// How many steps the blocks have taken in all.
    pub steps: u64,
    series: Series,
    drivers: Vec<Driver>,
    /// Indexed by a block's first variable: its step control, and the version of its last step.
    controls: Vec<(StepControl, u64)>,
    /// When each of the mode's blocks needs its next step.
    block_ends: Vec<Instant>,
    watches: Vec<Watch>,
    switch_versions: Vec<u64>,
    /// The atoms that were expanded at this instant. The others keep their sign across it.
    touched: Vec<AtomId>,
    modes_entered: u64,
    /// Scratch space for the blocks or the atoms that are due.
    due: Vec<usize>,
}

impl Flow {
    pub fn new(values: &[f64], signals: &[(usize, Signal)], accuracy: Accuracy) -> Self {
        Self {
            tracks: Tracks::new(values),
            mode: Rc::default(),
            accuracy,
            steps: 0,
            series: Series::default(),
            drivers: signals.iter().map(|(variable, signal)| Driver::new(*variable, signal.clone())).collect(),
            controls: vec![Default::default(); values.len()],
            block_ends: Vec::new(),
            watches: Vec::new(),
            switch_versions: Vec::new(),
            touched: Vec::new(),
            modes_entered: 1,
            due: Vec::new(),
        }
    }

    pub fn now(&self) -> Instant {
        self.tracks.now
    }

    pub fn enter(&mut self, graph: &Graph, mode: Rc<Mode>) {
        self.series.fit(graph);
        self.watches.resize_with(graph.atoms.len(), Watch::default);
        self.switch_versions.resize(graph.switches.len(), 0);
        for (variable, &law) in mode.laws.iter().enumerate().filter(|&(at, law)| self.mode.laws.get(at) != Some(law)) {
            match law {
                Law::Steady(rate) => self.tracks.set_rate(variable, rate),
                Law::Chosen => self.tracks.set_rate(variable, 0.0),
                Law::Driven | Law::Equation(..) => self.tracks.expire(variable),
            }
        }
        for &atom in &mode.atoms {
            let watch = &mut self.watches[atom];
            if watch.entered != self.modes_entered {
                watch.due = self.tracks.now;
            }
            watch.entered = self.modes_entered + 1;
        }
        self.modes_entered += 1;
        self.block_ends.resize(mode.blocks.len(), Instant::NEVER);
        self.mode = mode;
    }

    pub fn holds_now(&self, condition: &Condition, locations: &[LocationId]) -> bool {
        condition.holds(&|atom| self.watches[atom].signs.now, locations)
    }

    pub fn holds_after(&self, condition: &Condition, locations: &[LocationId]) -> bool {
        condition.holds(&|atom| self.watches[atom].signs.after, locations)
    }

    pub fn truth(&self, condition: &Condition, locations: &[LocationId]) -> Around<bool> {
        let before = condition.holds(&|atom| self.watches[atom].signs.before, locations);
        Around { before, now: self.holds_now(condition, locations), after: self.holds_after(condition, locations) }
    }

    /// Brings everything up to date after a change. Returns a switch that has no lasting position, if there is one.
    pub fn settle(&mut self, graph: &Graph, executor: &mut dyn Executor) -> Option<SwitchId> {
        self.refresh(graph, Trigger::Change, executor);
        [Trigger::Change, Trigger::Departure]
            .into_iter()
            .find_map(|trigger| self.set_switches(graph, trigger, executor))
    }

    fn set_switches(&mut self, graph: &Graph, trigger: Trigger, executor: &mut dyn Executor) -> Option<SwitchId> {
        let mode = self.mode.clone();
        let mut restless = None;
        for round in 0..8 + 4 * mode.switches.len() {
            let is_wrong = |&switch: &SwitchId| {
                let holds = if trigger == Trigger::Change { Self::holds_now } else { Self::holds_after };
                holds(self, &graph.switches[switch], &[]) != self.series.switches[switch]
            };
            // Switches that all move at once can circle around the positions that agree.
            let at_once = if round < 4 { usize::MAX } else { 1 };
            let wrong: Vec<_> = mode.switches.iter().copied().filter(is_wrong).take(at_once).collect();
            restless = Some(*wrong.first()?);
            for switch in wrong {
                self.series.switches[switch] ^= true;
                self.switch_versions[switch] = self.tracks.next_version();
            }
            self.refresh(graph, trigger, executor);
        }
        restless
    }

    /// The next instant at which something is due, and the next root that is known.
    pub fn next_instants(&self) -> (Instant, Instant) {
        let drivers = self.drivers.iter().map(|driver| self.tracks.all()[driver.variable].end);
        let step_end = self.block_ends.iter().copied().chain(drivers).fold(Instant::NEVER, Instant::min);
        let watches = self.mode.atoms.iter().map(|&atom| &self.watches[atom]);
        watches.fold((step_end, Instant::NEVER), |(due, root), watch| (due.min(watch.due), root.min(watch.root)))
    }

    /// Moves time, to no later than the next instant. With a slack, roots that are so close count as being now.
    /// Returns whether the steps that begin are free of faults.
    pub fn advance(&mut self, graph: &Graph, to: Instant, slack: Option<f64>, executor: &mut dyn Executor) -> bool {
        self.leave_instant(to);
        if let Some(slack) = slack {
            self.mode.atoms.iter().for_each(|&atom| self.watches[atom].detect_root(to, slack));
        }
        let is_sound = self.refresh(graph, Trigger::Arrival, executor);
        if self.has_sign_change() {
            // The sign that changed may be that of a radicand or a divisor.
            let undefined = self.mode.atoms.iter().filter(|&&atom| self.watches[atom].signs.after == Sign::Undefined);
            undefined
                .copied()
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|atom| self.watches[atom].due = to.after(self.accuracy.hop(to)));
        }
        is_sound
    }

    /// Goes back a moment, to before the roots of this instant.
    pub fn retreat(&mut self, to: Instant) {
        self.mode.atoms.iter().for_each(|&atom| self.watches[atom].due = to);
        self.leave_instant(to);
    }

    fn leave_instant(&mut self, to: Instant) {
        for atom in self.touched.drain(..) {
            let signs = &mut self.watches[atom].signs;
            (signs.before, signs.now) = (signs.after, signs.after);
        }
        self.tracks.now = to;
    }

    pub fn has_sign_change(&self) -> bool {
        self.touched.iter().any(|&atom| self.watches[atom].signs.changes())
    }

    /// How long those of the atoms that pass through zero now need to be clearly off it, if there are any.
    pub fn clearing_time(&self, atoms: &[AtomId]) -> Option<f64> {
        let watches = atoms.iter().map(|&atom| &self.watches[atom]);
        let passing = watches.filter(|watch| watch.signs.now == Sign::Zero && watch.signs.changes());
        let hop = self.accuracy.hop(self.now());
        passing.map(|watch| watch.clearing_time().clamp(hop.min(self.leeway()), 1e6 * hop)).reduce(f64::max)
    }

    /// How far beyond the ends of their steps the curves are still good.
    pub fn leeway(&self) -> f64 {
        let tracks = self.mode.blocks.iter().map(|block| &self.tracks.all()[block.first_variable()]);
        0.01 * tracks.map(|track| track.end.since(track.origin)).fold(f64::INFINITY, f64::min)
    }

    /// Puts the state exactly on the linear boundaries that it has just reached.
    pub fn snap(&mut self, graph: &Graph) {
        let has_arrived = |signs: Around<Sign>| signs.now == Sign::Zero && signs.before != Sign::Zero;
        self.touched.sort_by_key(|&atom| std::cmp::Reverse(graph.atoms[atom].sum.terms.len()));
        for atom in self.touched.iter().filter(|&&atom| has_arrived(self.watches[atom].signs)) {
            let atom = &graph.atoms[*atom];
            if !atom.program.nodes.is_empty() || atom.program.reads.iter().any(|slot| slot.is_rate()) {
                continue;
            }
            let terms = || atom.program.reads.iter().zip(&atom.sum.terms).map(|(slot, term)| (slot.variable(), term.1));
            let moves = |&(variable, _): &(usize, f64)| self.tracks.all()[variable].curve.degree() > 0;
            let speed =
                |&(variable, factor): &(usize, f64)| (factor * self.tracks.value_in(Slot::rate(variable), 0.0)).abs();
            let movable = terms().filter(moves);
            if let Some((fastest, factor)) = movable.max_by(|a, b| speed(a).total_cmp(&speed(b))) {
                let others = terms()
                    .filter(|term| term.0 != fastest)
                    .map(|(variable, by)| by * self.tracks.estimate(variable).value);
                let rest = others.fold(atom.sum.constant, |sum, term| sum + term);
                self.tracks.correct(fastest, 0.0 - rest / factor);
            }
        }
    }
}

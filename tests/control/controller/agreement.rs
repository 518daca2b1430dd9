//! In each language, `step` and the sampled model give the same outputs on random inputs.
//!
//! The model is run in exact arithmetic, one edge for each step, by code that shares nothing with the generator.

use hybrid::Model;
use hybrid::prelude::*;
use hybrid_core::expr::{Symbol, Valuation};
use hybrid_core::model::{ComponentId, Edge, LocationId, Network, VarId};

/// A run of a sampled model without a plant.
pub struct Exact {
    model: Model,
    location: LocationId,
    values: Vec<Rational>,
}

impl Valuation for Exact {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        Some(self.values[symbol.variable().index()].clone())
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        None
    }
}

impl Exact {
    pub fn new(sampled: &impl Automaton) -> Self {
        let model = sampled.model().unwrap();
        let start = simulate(&model).until(0.0).run().unwrap().start();
        let values = start.parts().2.iter().map(|value| Rational::from_f64(*value).unwrap()).collect();
        Self { location: *start.parts().1.last().unwrap(), model, values }
    }

    fn id(&self, name: &str) -> VarId {
        self.model.network().variable_named(name).unwrap_or_else(|| panic!("no `{name}`"))
    }

    pub fn get(&self, name: &str) -> f64 {
        self.values[self.id(name).index()].to_f64()
    }

    fn edges(&self, select: impl Fn(&Network, &Edge) -> bool) -> Vec<Edge> {
        let network = self.model.network();
        let edges = network.components.last().unwrap()[self.location].edges.iter();
        edges.filter(|edge| select(network, edge) && edge.guard.evaluate(self).unwrap()).cloned().collect()
    }

    fn take(&mut self, edge: &Edge) {
        let changes: Vec<_> = edge.update.assignments.iter().map(|it| (it.variable, it.value.evaluate(self))).collect();
        for (variable, value) in changes {
            self.values[variable.index()] = value.unwrap();
        }
        self.location = edge.target;
    }

    /// Takes one step, and gives the events that it emits.
    pub fn step(&mut self, inputs: &[(&str, f64)], events: &[(&str, bool)]) -> Vec<String> {
        let label = |network: &Network, edge: &Edge| edge.label.map(|label| network.labels[label.index()].clone());
        for (name, value) in inputs {
            let id = self.id(name);
            self.values[id.index()] = Rational::from_f64(*value).unwrap();
        }
        for (event, _) in events.iter().filter(|(_, occurs)| *occurs) {
            self.take(&self.edges(|network, edge| label(network, edge).as_deref() == Some(event))[0]);
        }
        let clock = self.id(&format!("{}.#lateness", self.model.network().components.last().unwrap().name));
        self.values[clock.index()] = Rational::ZERO;
        let steps = self.edges(|_, edge| edge.update.changed().any(|it| it == clock));
        assert_eq!(steps.len(), 1, "exactly one way through a step is open");
        self.take(&steps[0]);
        let mut emitted = Vec::new();
        while let Some(edge) = self.edges(|_, edge| edge.urgency != hybrid_core::model::Urgency::Lazy).first() {
            emitted.extend(label(self.model.network(), edge));
            self.take(edge);
        }
        emitted
    }
}

/// Tenths from 0 to 4 that tend to stay, so that they often sit right on a threshold.
pub fn readings(seed: u64) -> impl Iterator<Item = (f64, bool, bool)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut reading = 2.0;
    let mut switch = false;
    (0..1500).map(move |_| {
        if random.u8(..4) == 0 {
            reading = f64::from(random.u8(..=40)) / 10.0;
        }
        switch ^= random.u8(..12) == 0;
        (reading, switch, random.u8(..5) == 0)
    })
}

pub fn number(value: i64) -> f64 {
    f64::from(i32::try_from(value).unwrap())
}

#[test]
fn hts() {
    hts! {
        enum Level { Low, Mid, High }
        #[controller(period = 0.1)]
        system Stages {
            input cont x;
            input disc enabled: bool;
            disc level: Level;
            cont run = 0, shown;
            shown = run + 0.05;
            initial mode low { level = Level::Low; der(run) = 0; }
            mode mid { level = Level::Mid; der(run) = 1; }
            mode high { level = Level::High; run = 0.3; }
            low -> mid when enabled && x > 1.1 after 0.3;
            mid -> high when x >= 10 / 3 || run == 1;
            mid -> low when !enabled || x <= 0.7 after 0.25;
            high -> mid when x < 1 / 3 after 0.1;
            high -> low when !enabled;
        }
    }
    let mut code = StagesController::new();
    let mut model = Exact::new(&StagesController::sampled());
    let mut seen = [0; 3];
    for (x, enabled, _) in readings(1) {
        let outputs = code.step(StagesInputs { x, enabled });
        model.step(&[("x", x), ("enabled", enabled.into())], &[]);
        let found = [f64::from(outputs.level as u8), outputs.run, outputs.shown];
        assert_eq!(found, ["level", "run", "shown"].map(|name| model.get(name)));
        seen[outputs.level as usize] += 1;
    }
    assert!(seen.iter().all(|steps| *steps > 50), "{seen:?}");
}

#[test]
fn ecml() {
    ecml! {
        #[controller(period = 0.1)]
        basic Dose {
            input discrete on: bool;
            input event order: real;
            output event done: int;
            output discrete valve: bool;
            state continuous poured = 0;
            state discrete wanted = 0.0, served = 0;
            initial phase shut { out valve = false; rate poured = 0; external when on goto idle; }
            phase idle {
                out valve = false;
                rate poured = 0;
                external when !on goto shut;
                external on order when order > 0 do wanted := order, poured := 0 goto pouring;
            }
            phase pouring {
                out valve = true;
                rate poured = 3;
                internal when poured >= wanted do served := served + 1 emit done(served) goto idle;
            }
        }
    }
    let mut code = DoseController::new();
    let mut model = Exact::new(&DoseController::sampled());
    let mut served = 0;
    for (amount, on, is_ordered) in readings(2) {
        let outputs = code.step(DoseInputs { on, order: is_ordered.then_some(amount) });
        let inputs = [("on", on.into()), ("order", amount)];
        let emitted = model.step(&inputs[..=usize::from(is_ordered)], &[("order", is_ordered)]);
        assert_eq!(outputs.done.map(number), (emitted == ["done"]).then(|| model.get("done")));
        assert_eq!(f64::from(outputs.valve), model.get("valve"));
        served = outputs.done.unwrap_or(served);
    }
    assert!(served > 20, "{served}");
}

#[test]
fn automaton() {
    automaton! {
        #[controller(period = 0.1, receives(press))]
        automaton Door {
            shared cont gap;
            shared disc motor: int;
            clock waited;
            init motor == 0;
            initial loc shut { edge sync press do motor := 1, waited := 0 goto opening; }
            loc opening { inv gap <= 3.5; edge when gap >= 3 || waited == 0.7 do motor := 0, waited := 0 goto open; }
            loc open {
                edge sync press do waited := 0 goto open;
                edge when waited >= 0.3 sync chime do motor := -1 goto closing;
            }
            loc closing { edge when gap < 1.3 do motor := 0 goto shut; }
        }
    }
    let mut code = DoorController::new();
    let mut model = Exact::new(&DoorController::sampled());
    let mut chimes = 0;
    for (gap, _, press) in readings(3) {
        let outputs = code.step(DoorInputs { gap, press });
        let emitted = model.step(&[("gap", gap)], &[("press", press)]);
        assert_eq!((number(outputs.motor), outputs.chime), (model.get("motor"), emitted == ["chime"]));
        chimes += usize::from(outputs.chime);
    }
    assert!(chimes > 20, "{chimes}");
}

#[test]
fn chi() {
    chi! {
        #[controller(period = 0.1)]
        model Flush {
            input level;
            disc valve = false, flushes = 0;
            *(level >= 2.7 -> valve := true; (delay 0.7 [] level <= 0.3 -> skip); valve := false
              ; {flushes} : flushes == old(flushes) + 1 >> counted; delay 0.2)
        }
    }
    let mut code = FlushController::new();
    let mut model = Exact::new(&FlushController::sampled());
    for (level, ..) in readings(4) {
        let outputs = code.step(FlushInputs { level });
        let emitted = model.step(&[("level", level)], &[]);
        assert_eq!([outputs.valve.into(), number(outputs.flushes)], [model.get("valve"), model.get("flushes")]);
        assert_eq!(outputs.counted, emitted == ["counted"]);
    }
    assert!(code.outputs().flushes > 20, "{code:?}");
}

#[test]
fn charon() {
    charon_agent! {
        mode Wait(real rate) { write analog real t; diff { d(t) == rate } inv { t <= 0.5 } }
        mode Cycle {
            read analog real x;
            read discrete bool armed;
            write discrete int strokes;
            private analog real t = 0;
            mode rest = Wait(0);
            mode push = Wait(1);
            trans from default to rest do { }
            trans from rest to push when (armed && x > 1.7) do { t = 0; strokes = strokes + 1; }
            trans from push to rest when (t >= 0.3 && x <= 1.7) do { t = 0; }
        }
        #[controller(period = 0.1)]
        agent Press {
            read analog real x;
            read discrete bool armed;
            write discrete int strokes = 0;
            mode top = Cycle;
        }
    }
    let mut code = PressController::new();
    let mut model = Exact::new(&PressController::sampled());
    for (x, armed, _) in readings(5) {
        model.step(&[("x", x), ("armed", armed.into())], &[]);
        assert_eq!(number(code.step(PressInputs { x, armed }).strokes), model.get("strokes"));
    }
    assert!(code.outputs().strokes > 20, "{code:?}");
}

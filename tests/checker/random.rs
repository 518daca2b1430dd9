//! On random networks, no two methods contradict each other, and threads change nothing.
//!
//! Each proof is certified and each run is replayed, so a wrong answer shows even where all methods share it.

use std::sync::Arc;

use hybrid::prelude::*;
use hybrid::{Cause, Model, Origin, Predicate};
use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::*;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::exact_methods;

struct Generator {
    random: TestRng,
    network: Network,
    /// One for each component.
    continuous: Vec<VarId>,
    readable: Vec<VarId>,
    counter: VarId,
    input: Option<VarId>,
}

fn origin() -> Origin {
    Origin::new("random", 1)
}

fn constant(value: i32) -> Term {
    Rational::from(value).into()
}

impl Generator {
    fn new(seed: u32) -> Self {
        let mut bytes = [1; 32];
        bytes[..4].copy_from_slice(&seed.to_le_bytes());
        let mut network = Network::new("Random", origin());
        let mut declare =
            |name: &str, kind, sort| network.add_variable(Variable { name: name.into(), kind, sort, origin: origin() });
        let continuous = vec![declare("x", Kind::Continuous, Sort::Real), declare("y", Kind::Continuous, Sort::Real)];
        let clock = declare("c", Kind::Clock, Sort::Real);
        let counter = declare("n", Kind::Discrete, Sort::Int);
        let input =
            seed.is_multiple_of(3).then(|| declare("u", [Kind::Input, Kind::Algebraic][seed as usize % 2], Sort::Real));
        let readable: Vec<VarId> = continuous.iter().copied().chain([clock, counter]).collect();
        readable.iter().for_each(|&variable| network.require_initially(Term::value(variable).equals(constant(0))));
        let bounds = input.map(|it| {
            [(Relation::AtLeast, 0), (Relation::Less, 2)].map(|(how, to)| Term::value(it).compare(how, constant(to)))
        });
        network.invariant = Formula::all(bounds.into_iter().flatten());
        network.add_label("together");
        Self { random: TestRng::from_seed(RngAlgorithm::ChaCha, &bytes), network, continuous, readable, counter, input }
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.random_range(0..options.len())].clone()
    }

    fn atom(&mut self, relations: &[Relation], limits: &[i32]) -> Formula {
        let readable = self.readable.clone();
        let mut sum = Term::value(self.pick(&readable));
        match (self.pick(&[0, 0, 0, 0, 1, 2]), self.input) {
            (1, _) => sum = sum - Term::value(self.pick(&readable)),
            (2, Some(input)) => sum = Term::value(input) + constant(1),
            _ => {}
        }
        sum.compare(self.pick(relations), constant(self.pick(limits)))
    }

    fn condition(&mut self) -> Formula {
        let relations = [
            Relation::Less,
            Relation::AtMost,
            Relation::Equal,
            Relation::AtLeast,
            Relation::AtLeast,
            Relation::Greater,
        ];
        let atoms = [(); 2].map(|()| self.atom(&relations, &[0, 1, 1, 2, 3]));
        self.pick(&[
            Formula::TRUE,
            atoms[0].clone(),
            atoms[0].clone(),
            Formula::all(atoms.clone()),
            Formula::any(atoms),
        ])
    }

    fn location(&mut self, own: VarId, name: &str) -> Location {
        let rate = |relation, value| Term::rate(own).compare(relation, constant(value));
        let flow = self.pick(&[
            rate(Relation::Equal, 0),
            rate(Relation::Equal, 1),
            rate(Relation::Equal, -1),
            rate(Relation::AtLeast, 1),
            Formula::all([rate(Relation::AtLeast, 1), rate(Relation::AtMost, 2)]),
            Formula::all([rate(Relation::Greater, -1), rate(Relation::AtMost, 1)]),
            Formula::any([rate(Relation::Equal, 2), rate(Relation::Equal, -1)]),
            Term::rate(own).equals(self.input.map_or(Term::rate(self.continuous[0]), Term::value)),
        ]);
        let bounds = [(); 2].map(|()| self.atom(&[Relation::AtMost, Relation::AtMost, Relation::Less], &[2, 3, 4]));
        let invariant = self.pick(&[Formula::TRUE, bounds[0].clone(), bounds[0].clone(), Formula::any(bounds)]);
        let edges = (0..self.pick(&[1, 2])).map(|_| self.edge(own)).collect();
        Location { name: name.into(), invariant, flow, edges, origin: origin() }
    }

    fn edge(&mut self, own: VarId) -> Edge {
        let assign =
            |variable, value| Update { assignments: vec![Assignment { variable, value }], ..Update::default() };
        let update = self.pick(&[
            Update::default(),
            assign(own, constant(0)),
            assign(own, Term::value(self.readable[2]) - Term::value(own)),
            assign(self.readable[2], constant(0)),
            assign(self.counter, Term::value(self.counter) + constant(1)),
            assign(self.counter, constant(1) - Term::value(self.counter)),
            Update {
                chosen: vec![own],
                relation: Term::next(own).compare(Relation::Less, Term::value(own)),
                ..Update::default()
            },
        ]);
        Edge {
            guard: self.condition(),
            label: self.pick(&[None, None, Some(LabelId::new(0))]),
            urgency: self.pick(&[
                Urgency::Lazy,
                Urgency::Lazy,
                Urgency::Lazy,
                Urgency::WhenGuarded,
                Urgency::WhenEnabled,
            ]),
            update: Arc::new(update),
            target: LocationId::new(self.pick(&[0, 1, 1, 2])),
            origin: origin(),
        }
    }

    fn problem(mut self) -> (Model, Predicate) {
        for (own, name) in self.continuous.clone().into_iter().zip(["p", "q"]) {
            let locations = ["a", "b", "c"].map(|name| self.location(own, name)).into();
            let starts = vec![Start { location: LocationId::new(0), condition: Formula::TRUE }];
            self.network.add_component(Component {
                name: name.into(),
                alphabet: vec![LabelId::new(0)],
                locations,
                starts,
                origin: origin(),
            });
        }
        let at = Formula::At(ComponentId::new(0), LocationId::new(1));
        let far = self.atom(&[Relation::Equal, Relation::AtLeast, Relation::Greater], &[1, 2, 3]);
        let detail = self.condition();
        let good = !Formula::all([far, self.pick(&[at, detail])]);
        (Model::new(self.network), Predicate::new("random", move |_| Ok(good.clone())))
    }
}

/// `HYBRID_RANDOM_MODELS` asks for a longer campaign.
fn seeds() -> std::ops::Range<u32> {
    0..std::env::var("HYBRID_RANDOM_MODELS").map_or(40, |count| count.parse().unwrap())
}

#[test]
fn methods_and_threads_never_contradict_each_other() {
    let mut decided = vec![[0; 2]; exact_methods().count()];
    for seed in seeds() {
        let (model, good) = Generator::new(seed).problem();
        let checker = Checker::new(&model).step_limit(25).memory_limit(300_000).certify(true);
        let mut answers = Vec::new();
        for (method, decided) in exact_methods().zip(&mut decided) {
            let verdict = checker.clone().method(method).threads(1).check_safe(&good).unwrap();
            if matches!(method, Method::Auto | Method::Forward) {
                let in_parallel = checker.clone().method(method).threads(2).check_safe(&good).unwrap();
                assert_eq!(format!("{verdict:#}"), format!("{in_parallel:#}"), "seed {seed}, {method}");
            }
            if let Some(reason) = verdict.reason() {
                let is_coarse = reason.message().contains("along no run") && method != Method::Forward;
                assert!(
                    matches!(reason.cause(), Cause::StepLimit | Cause::MemoryLimit) || is_coarse,
                    "seed {seed}, {method}: {reason}"
                );
            } else {
                decided[usize::from(verdict.is_safe())] += 1;
                answers.push((method, verdict.is_safe()));
            }
        }
        assert!(answers.windows(2).all(|pair| pair[0].1 == pair[1].1), "seed {seed}: {answers:?}");
    }
    assert!(decided.iter().flatten().all(|&count| count >= 5), "too few verdicts of one kind: {decided:?}");
}

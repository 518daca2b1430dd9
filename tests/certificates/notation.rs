//! A terse notation for a network and a certificate. It can say things that no single language can.
//!
//! ```text
//! cont x, y                 (or clock, disc, int, bool, param, input, alg)
//! start FORMULA             always FORMULA
//! component NAME            (it starts in its first location, and in each that `initial NAME` names)
//! loc NAME: INVARIANT: FLOW
//! edge TARGET [LABEL]: GUARD: x := TERM, y := any, RELATION     (or guarded, enabled for urgent edges)
//! bad FORMULA               horizon NUMBER
//! domain n: 0, 1            fact CONSTRAINT
//! within @component.location, n = 1, CONSTRAINT                 (or outside)
//! ```

use hybrid::certificate::Certificate;
use hybrid::{Model, Origin, Predicate, Rational};
use hybrid_core::expr::{Constraint, Formula, LinearFormula};
use hybrid_core::model::*;
use hybrid_verify::certificate::{Invariant, Region};

use crate::expression::{formula, term};

pub struct Claim {
    pub model: Model,
    pub bad: Formula,
    pub horizon: Option<Rational>,
    pub invariant: Invariant,
}

impl Claim {
    pub fn read(text: &str) -> Self {
        let mut network = Network::new("Example", Origin::new("example", 1));
        let mut bad = Formula::FALSE;
        let mut horizon = None;
        let mut invariant = Invariant::default();
        let lines: Vec<_> = text.lines().map(|line| line.trim().split_once(' ').unwrap_or_default()).collect();
        for (position, &(keyword, rest)) in lines.iter().enumerate() {
            let origin = Origin::new("example", position as u32 + 1);
            let fields: Vec<_> = rest.split(": ").collect();
            match keyword {
                "" => {}
                "start" => network.require_initially(formula(&network, rest)),
                "always" => network.invariant = formula(&network, rest),
                "component" => add_component(&mut network, rest, &lines, position),
                "loc" | "initial" | "edge" | "guarded" | "enabled" => {}
                "bad" => bad = formula(&network, rest),
                "horizon" => horizon = Some(rest.parse().unwrap()),
                "domain" => {
                    let values = fields[1].split(", ").map(|value| value.parse().unwrap()).collect();
                    invariant.domains.push((network.variable_named(fields[0]).unwrap(), values));
                }
                "fact" => invariant.facts.push(constraint(&network, rest)),
                "within" => invariant.within.get_or_insert_default().push(region(&network, rest)),
                "outside" => invariant.outside.push(region(&network, rest)),
                _ => declare(&mut network, keyword, rest, &origin),
            }
        }
        Self { model: Model::new(network), bad, horizon, invariant }
    }

    pub fn certificate(&self) -> Certificate {
        Certificate::new(self.model.clone(), self.bad.clone(), self.horizon.clone(), self.invariant.clone())
    }

    pub fn good(&self) -> Predicate {
        let good = !self.bad.clone();
        Predicate::new("good", move |_| Ok(good.clone()))
    }
}

fn declare(network: &mut Network, keyword: &str, names: &str, origin: &Origin) {
    let (kind, sort) = match keyword {
        "cont" => (Kind::Continuous, Sort::Real),
        "clock" => (Kind::Clock, Sort::Real),
        "disc" => (Kind::Discrete, Sort::Real),
        "int" => (Kind::Discrete, Sort::Int),
        "bool" => (Kind::Discrete, Sort::Bool),
        "param" => (Kind::Parameter, Sort::Real),
        "input" => (Kind::Input, Sort::Real),
        "alg" => (Kind::Algebraic, Sort::Real),
        _ => panic!("unknown keyword {keyword}"),
    };
    for name in names.split(", ") {
        network.add_variable(Variable { name: name.into(), kind, sort: sort.clone(), origin: origin.clone() });
    }
}

fn add_component(network: &mut Network, name: &str, lines: &[(&str, &str)], position: usize) {
    let body = lines.iter().zip(1..).skip(position + 1).take_while(|((keyword, _), _)| *keyword != "component");
    let body: Vec<(_, Vec<_>, _)> = body
        .map(|((keyword, rest), line)| (*keyword, rest.split(": ").collect(), Origin::new("example", line)))
        .collect();
    let names: Vec<_> = body.iter().filter(|(keyword, ..)| *keyword == "loc").map(|(_, fields, _)| fields[0]).collect();
    let mut locations = Vec::<Location>::new();
    let mut alphabet = Vec::new();
    let id = |name: &str| LocationId::new(names.iter().position(|it| *it == name).expect(name));
    let initial = body.iter().filter(|(keyword, ..)| *keyword == "initial").map(|(_, fields, _)| fields[0]);
    let start = |name| Start { location: id(name), condition: Formula::TRUE };
    let starts = [names[0]].into_iter().chain(initial).map(start).collect();
    for (keyword, fields, origin) in body {
        let urgency = match keyword {
            "edge" => Urgency::Lazy,
            "guarded" => Urgency::WhenGuarded,
            "enabled" => Urgency::WhenEnabled,
            "loc" => {
                let [invariant, flow] = [1, 2].map(|field| formula(network, fields[field]));
                locations.push(Location { name: fields[0].into(), invariant, flow, edges: Vec::new(), origin });
                continue;
            }
            _ => continue,
        };
        let (target, label) = fields[0].split_once(' ').map_or((fields[0], None), |(it, label)| (it, Some(label)));
        let label = label.map(|label| {
            network.labels.iter().position(|it| it == label).map_or_else(|| network.add_label(label), LabelId::new)
        });
        if let Some(label) = label.filter(|label| !alphabet.contains(label)) {
            alphabet.push(label);
        }
        let update = fields.get(2).map(|text| update(network, text)).unwrap_or_default().into();
        let edge = Edge { guard: formula(network, fields[1]), label, urgency, update, target: id(target), origin };
        locations.last_mut().unwrap().edges.push(edge);
    }
    let origin = Origin::new("example", position as u32 + 1);
    network.add_component(Component { name: name.into(), alphabet, locations, starts, origin });
}

fn update(network: &Network, text: &str) -> Update {
    let mut update = Update::default();
    for part in text.split(", ") {
        match part.split_once(" := ").map(|(name, value)| (network.variable_named(name).unwrap(), value)) {
            Some((variable, "any")) => update.chosen.push(variable),
            Some((variable, value)) => update.assignments.push(Assignment { variable, value: term(network, value) }),
            None => update.relation = formula(network, part),
        }
    }
    update
}

fn constraint(network: &Network, text: &str) -> Constraint {
    match formula(network, text).linearize(&|_| None) {
        Ok(LinearFormula::Constraint(constraint)) => constraint,
        other => panic!("`{text}` is {other:?}"),
    }
}

fn region(network: &Network, text: &str) -> Region {
    let mut region = Region::default();
    for part in text.split(", ") {
        if let Some((name, value)) = part.split_once(" = ") {
            region.values.push((network.variable_named(name).unwrap(), value.parse().unwrap()));
        } else if let Formula::At(component, location) = formula(network, part) {
            region.locations.push((component, location));
        } else {
            region.constraints.push(constraint(network, part));
        }
    }
    region
}

//! The digest of a model. Each struct is taken apart in full, so a new field cannot be overlooked.

use hybrid_core::model::{Component, Edge, Kind, Location, Network, Sort, Start, Update, Urgency, Variable};

use super::Digest;

impl Digest {
    pub fn network(&mut self, network: &Network) -> &mut Self {
        // The name may be that of a file, and aliases count only through the claim that uses them. The
        // approximations follow from the rest, and change no run.
        let Network { name: _, aliases: _, approximations: _, variables, labels, components, initial, invariant } =
            network;
        self.list(variables, Self::variable).list(labels, |digest, label| digest.text(label));
        self.list(components, Self::component).formula(initial).formula(invariant)
    }

    fn variable(&mut self, Variable { name, kind, sort, origin: _ }: &Variable) -> &mut Self {
        self.text(name).text(match kind {
            Kind::Continuous => "continuous",
            Kind::Clock => "clock",
            Kind::Discrete => "discrete",
            Kind::Parameter => "parameter",
            Kind::Input => "input",
            Kind::Algebraic => "algebraic",
        });
        match sort {
            Sort::Real => self.text("real"),
            Sort::Int => self.text("int"),
            Sort::Bool => self.text("bool"),
            Sort::Enum(it) => self.text("enum").list(&it.variants, |digest, variant| digest.text(variant)),
        }
    }

    fn component(&mut self, Component { name, alphabet, locations, starts, origin: _ }: &Component) -> &mut Self {
        self.text(name).list(alphabet, |digest, label| digest.count(label.index())).list(locations, Self::location);
        self.list(starts, |digest, Start { location, condition }| digest.count(location.index()).formula(condition))
    }

    fn location(&mut self, Location { name, invariant, flow, edges, origin: _ }: &Location) -> &mut Self {
        self.text(name).formula(invariant).formula(flow).list(edges, Self::edge)
    }

    fn edge(&mut self, Edge { guard, label, urgency, update, target, origin: _ }: &Edge) -> &mut Self {
        self.formula(guard).list(label.as_slice(), |digest, label| digest.count(label.index()));
        self.update(update).count(target.index()).text(match urgency {
            Urgency::Lazy => "lazy",
            Urgency::WhenEnabled => "when enabled",
            Urgency::WhenGuarded => "when guarded",
        })
    }

    fn update(&mut self, Update { assignments, chosen, relation }: &Update) -> &mut Self {
        self.list(assignments, |digest, assignment| digest.count(assignment.variable.index()).term(&assignment.value));
        self.list(chosen, |digest, variable| digest.count(variable.index())).formula(relation)
    }
}

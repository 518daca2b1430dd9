//! Declarations to the variables of a network.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Argument;
use super::{Bindings, Lowered, as_number};
use crate::check::Diagnostic;
use crate::syntax::{Enum, Name, Parameter, Span, Type, Variable};
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{self, Alias, Enumeration, Kind, Network, Origin, Sort, VarId};

/// A network under construction.
pub struct NetworkBuilder {
    /// What is there so far. Its initial condition and its invariant are completed by [`finish`](Self::finish).
    pub network: Network,
    /// The file of the text that is being lowered.
    pub file: Arc<str>,
    enums: HashMap<String, Sort>,
    /// All the texts of one model share the limit on its size through these.
    outermost: Bindings<'static>,
    initial: Vec<Formula>,
    invariant: Vec<Formula>,
    clocks_without_start: Vec<VarId>,
    /// The variables that a condition on the start speaks of, other than in a declaration.
    constrained: HashSet<VarId>,
}

impl NetworkBuilder {
    /// Starts the network of the definition with this name.
    pub fn new(name: &Name, file: &str) -> Self {
        let network = Network::new(&name.text, Origin::new(file, name.span.line));
        let initial = vec![network.initial.clone()];
        let invariant = Vec::new();
        let (clocks_without_start, constrained) = Default::default();
        Self {
            network,
            file: file.into(),
            enums: HashMap::new(),
            outermost: Bindings::default(),
            initial,
            invariant,
            clocks_without_start,
            constrained,
        }
    }

    /// The outermost bindings of a text, which have `time` and the variants of its enums.
    pub fn root_bindings(&mut self, enums: &[Enum]) -> Bindings<'static> {
        let mut bindings = self.outermost.sibling();
        bindings.bind_value("time", Term::value(VarId::TIME));
        for Enum { name, variants } in enums {
            let variants = variants.iter().map(|variant| variant.text.clone()).collect();
            let sort = Sort::Enum(Arc::new(Enumeration { name: name.text.clone(), variants }));
            bindings.bind_variants(&sort);
            self.enums.insert(name.text.clone(), sort);
        }
        bindings
    }

    /// The file and line of a span.
    pub fn origin(&self, span: Span) -> Origin {
        Origin::new(self.file.clone(), span.line).with_token(span.token)
    }

    /// The values of a type.
    pub fn sort(&self, ty: &Type) -> Sort {
        match ty {
            Type::Real | Type::Unknown => Sort::Real,
            Type::Int => Sort::Int,
            Type::Bool => Sort::Bool,
            Type::Enum(name) => self.enums.get(&name.text).cloned().unwrap_or(Sort::Int),
        }
    }

    /// Adds one variable, with no condition on it.
    pub fn add_variable(&mut self, full_name: String, kind: Kind, ty: &Type, span: Span) -> VarId {
        let variable = model::Variable { name: full_name, kind, sort: self.sort(ty), origin: self.origin(span) };
        self.network.add_variable(variable)
    }

    /// Whether the term has the same value in every state of a run.
    pub fn is_fixed(&self, term: &Term) -> bool {
        !term.mentions(|symbol| self.network[symbol.variable()].kind != Kind::Parameter)
    }

    /// Lets questions use a name that stands for a value.
    pub fn add_alias(&mut self, full_name: String, ty: &Type, value: Term) {
        self.network.aliases.push(Alias { name: full_name, sort: self.sort(ty), value });
    }

    /// Adds a condition on the start.
    pub fn require_initially(&mut self, condition: Formula) {
        condition.for_each_symbol(&mut |symbol| self.constrained.extend([symbol.variable()]));
        self.initial.push(condition);
    }

    /// Adds a condition on every state.
    pub fn require_always(&mut self, condition: Formula) {
        self.invariant.push(condition);
    }

    /// The conditions on every state so far.
    pub fn invariants(&self) -> &[Formula] {
        &self.invariant
    }

    /// Adds a variable or the members of a family, with their start values or bounds, and binds their names.
    /// `prefix` is empty or ends in a dot.
    pub fn declare(&mut self, variable: &Variable, prefix: &str, bindings: &mut Bindings<'_>) -> Lowered<()> {
        let Variable { name, kind, ty, indices, values } = variable;
        for (member, position) in bindings.members(name, indices.as_ref())? {
            bindings.grow(prefix.len() / 32, name.span)?;
            let id = self.add_variable(format!("{prefix}{member}"), *kind, ty, name.span);
            let inner = bindings.with_index(indices.as_ref().and_then(|indices| indices.index.as_ref()), position);
            match values {
                Some(values) if *kind == Kind::Input => self.require_always(inner.among(&Term::value(id), values)?),
                Some(values) => self.initial.push(inner.among(&Term::value(id), values)?),
                None if *kind == Kind::Clock => self.clocks_without_start.push(id),
                None => {}
            }
            bindings.bind_value(member, Term::value(id));
        }
        Ok(())
    }

    /// Binds the parameters of the outermost definition to what its setters were given, or to their defaults.
    pub fn bind_arguments(
        &mut self,
        parameters: &[Parameter],
        arguments: &[Option<&Argument>],
        bindings: &mut Bindings<'_>,
    ) -> Lowered<()> {
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let Parameter { name, ty, .. } = parameter;
            let invalid = |why| Diagnostic::new(name.span, format!("the parameter `{name}` {why}"));
            match argument.map(|argument| argument.to_value().map_err(invalid)).transpose()? {
                Some(None) => {
                    let free = Term::value(self.add_variable(name.text.clone(), Kind::Parameter, ty, name.span));
                    self.initial.extend(argument.map(|argument| argument.bounds(&free)));
                    bindings.bind_value(&name.text, free);
                }
                given => self.bind_parameter(parameter, given.flatten().map(Term::from), "", bindings)?,
            }
        }
        Ok(())
    }

    /// Binds a parameter to the given value, or to its default. `prefix` is empty or ends in a dot.
    pub fn bind_parameter(
        &mut self,
        Parameter { name, ty, default }: &Parameter,
        given: Option<Term>,
        prefix: &str,
        bindings: &mut Bindings<'_>,
    ) -> Lowered<()> {
        let invalid = |why: String| Diagnostic::new(name.span, format!("the parameter `{prefix}{name}` {why}"));
        let value = match (given, default) {
            (Some(value), _) => value,
            (None, Some(default)) => bindings.term(default)?,
            (None, None) => return Err(invalid("has no value".into())),
        };
        if let Some(number) = as_number(&value).filter(|number| !self.sort(ty).admits(number)) {
            return Err(invalid(format!("is `{ty}`, so it cannot be {number}")));
        }
        self.add_alias(format!("{prefix}{name}"), ty, value.clone());
        bindings.bind_value(&name.text, value);
        Ok(())
    }

    /// Starts at 0 each clock so far that has no start value and that no condition on the start speaks of. Where only
    /// some of a component's starts speak of it, it is 0 in the others.
    pub fn start_clocks(&mut self) {
        // For each variable, the first component whose starts speak of it, and which of them do.
        let mut speakers = HashMap::<VarId, (usize, HashSet<usize>)>::new();
        for (owner, component) in self.network.components.iter().enumerate() {
            for (position, start) in component.starts.iter().enumerate() {
                start.condition.for_each_symbol(&mut |symbol| {
                    let (first, starts) = speakers.entry(symbol.variable()).or_insert_with(|| (owner, HashSet::new()));
                    starts.extend((*first == owner).then_some(position));
                });
            }
        }
        for clock in self.clocks_without_start.drain(..).filter(|clock| !self.constrained.contains(clock)) {
            let at_zero = Term::value(clock).equals(Rational::ZERO.into());
            let Some((owner, speaking)) = speakers.get(&clock) else {
                self.initial.push(at_zero);
                continue;
            };
            let starts = self.network.components[*owner].starts.iter_mut().enumerate();
            for (_, start) in starts.filter(|(position, _)| !speaking.contains(position)) {
                start.condition = Formula::all([start.condition.clone(), at_zero.clone()]);
            }
        }
    }

    /// The finished network.
    pub fn finish(mut self) -> Network {
        self.start_clocks();
        Network { initial: Formula::all(self.initial), invariant: Formula::all(self.invariant), ..self.network }
    }
}

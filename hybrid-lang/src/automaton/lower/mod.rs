//! Lowers a definition of `automaton!`: each instance of an automaton becomes one component.

mod component;
mod labels;

use std::collections::HashMap;

use super::syntax::{Declaration, Definition, Instance, Program, Shared};
use crate::check::Diagnostic;
use crate::controller::{ControllerIr, Options, Role, extract};
use crate::lower::{Binding, Bindings, Lowered, NetworkBuilder};
use crate::runtime::Request;
use crate::syntax::{ExprKind, Path};
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{LabelId, Network, VarId};
use labels::Labels;

/// The network of one definition of a checked program.
pub fn lower(program: &Program, request: Request<'_>) -> Lowered<Network> {
    lower_with(program, request, &|_, _| Ok(()))
}

/// The controller of one automaton. A shared variable is an output if the automaton sets it, and an input otherwise.
pub fn controller(program: &Program, request: Request<'_>, options: &Options) -> Lowered<ControllerIr> {
    let definition = &program.definitions[request.definition];
    let network = lower_with(program, request, &|builder, bindings| {
        for Shared { name, kind, ty, is_family } in definition.shared() {
            if *is_family {
                return Err(Diagnostic::new(
                    name.span,
                    "a controller cannot share a family, whose size it would not know",
                ));
            }
            bindings.bind_value(&name.text, Term::value(builder.add_variable(name.text.clone(), *kind, ty, name.span)));
        }
        Ok(())
    })?;
    let locations = || network.components.iter().flat_map(|component| &component.locations);
    let is_set = |id| {
        let has_rate = locations().any(|location| location.flow.mentions(|symbol| symbol == Symbol::Rate(id)));
        has_rate || locations().flat_map(|it| &it.edges).any(|edge| edge.update.changed().any(|other| other == id))
    };
    let is_input = |id: VarId| definition.shared().any(|shared| shared.name.text == network[id].name) && !is_set(id);
    extract(&network, options, &|id| is_input(id).then_some(Role::Input))
}

/// `declare` may add variables before those of the definition.
fn lower_with(
    program: &Program,
    request: Request<'_>,
    declare: &dyn Fn(&mut NetworkBuilder, &mut Bindings<'_>) -> Lowered<()>,
) -> Lowered<Network> {
    let definition = &program.definitions[request.definition];
    let mut builder = NetworkBuilder::new(&definition.name, request.file);
    let root = builder.root_bindings(&program.enums);
    let mut bindings = root.child();
    builder.bind_arguments(&definition.parameters, request.arguments, &mut bindings)?;
    declare(&mut builder, &mut bindings)?;
    let mut lowering = Lowering { program, root: &root, builder, label_ids: HashMap::new() };
    lowering.add_body(definition, &mut Frame { prefix: String::new(), bindings, labels: Labels::default() })?;
    let network = lowering.builder.finish();
    if network.components.is_empty() {
        return Err(Diagnostic::new(definition.name.span, "the system is empty: its families have no members"));
    }
    Ok(network)
}

struct Lowering<'a> {
    program: &'a Program,
    root: &'a Bindings<'a>,
    builder: NetworkBuilder,
    label_ids: HashMap<String, LabelId>,
}

/// What the names of a definition mean in one instance of it.
struct Frame<'a> {
    /// The instance's full name and a dot, or nothing for the outermost definition.
    prefix: String,
    bindings: Bindings<'a>,
    labels: Labels,
}

impl<'a> Lowering<'a> {
    fn add_body(&mut self, definition: &Definition, frame: &mut Frame<'_>) -> Lowered<()> {
        let first_component = self.builder.network.components.len();
        for declaration in &definition.declarations {
            match declaration {
                Declaration::Variable(variable) => {
                    self.builder.declare(variable, &frame.prefix, &mut frame.bindings)?
                }
                Declaration::Label(label) if label.is_local => {
                    frame.labels.declare(label, &frame.prefix, &frame.bindings)?;
                }
                Declaration::Instance(instance) => self.add_instances(instance, frame)?,
                Declaration::Label(_) | Declaration::Shared(_) => {}
            }
        }
        if !definition.is_system {
            self.add_component(definition, frame)?;
        }
        let clauses = &definition.clauses;
        self.builder.require_initially(frame.bindings.conjunction(&clauses.initial)?);
        self.builder.require_always(frame.bindings.conjunction(&clauses.invariant)?);
        // All components share each delay, so any one of them can carry a system's flow.
        let flow = frame.bindings.conjunction(&clauses.flow)?;
        let carrier = self.builder.network.components.get_mut(first_component).filter(|_| flow != Formula::TRUE);
        for location in carrier.into_iter().flat_map(|component| &mut component.locations) {
            frame.bindings.grow(flow.conjuncts().len() / 4, definition.name.span)?;
            location.flow = Formula::all([location.flow.clone(), flow.clone()]);
        }
        Ok(())
    }

    fn add_instances(&mut self, instance: &Instance, outer: &mut Frame<'_>) -> Lowered<()> {
        let Some(position) = self.program.position(&instance.definition) else { return Ok(()) };
        let definition = &self.program.definitions[position];
        let indices = instance.indices.as_ref();
        for (member, position) in outer.bindings.members(&instance.name, indices)? {
            outer.bindings.grow(1 + definition.declarations.len() + definition.locations.len(), instance.name.span)?;
            let caller = outer.bindings.with_index(indices.and_then(|it| it.index.as_ref()), position);
            let labels = outer.labels.for_instance(instance, definition, &caller)?;
            let mut inner = Frame { prefix: format!("{}{member}.", outer.prefix), bindings: self.root.child(), labels };
            for (position, parameter) in definition.parameters.iter().enumerate() {
                let given = instance.positional.get(position).or(instance.argument(&parameter.name));
                let given = given.map(|value| caller.term(value)).transpose()?;
                self.builder.bind_parameter(parameter, given, &inner.prefix, &mut inner.bindings)?;
            }
            definition.shared().try_for_each(|shared| bind_shared(shared, instance, &caller, &mut inner.bindings))?;
            self.add_body(definition, &mut inner)?;
            for (name, binding) in inner.bindings.into_own_entries() {
                outer.bindings.grow(1 + (member.len() + name.len()) / 64, instance.name.span)?;
                outer.bindings.bind(format!("{member}.{name}"), binding);
            }
        }
        Ok(())
    }
}

fn bind_shared(shared: &Shared, instance: &Instance, caller: &Bindings<'_>, inner: &mut Bindings<'_>) -> Lowered<()> {
    let path = match instance.argument(&shared.name).map(|value| &value.kind) {
        Some(ExprKind::Path(path)) => path.clone(),
        _ => Path::from(shared.name.clone()),
    };
    let target = caller.full_name(&path)?;
    match caller.get(&target) {
        Some(Binding::Family(indices)) => {
            caller.grow(indices.len(), path.span())?;
            inner.bind(&shared.name.text, Binding::Family(indices.clone()));
            for index in indices.clone() {
                let member = caller.value(&format!("{target}[{index}]"), path.span())?;
                inner.bind_value(format!("{}[{index}]", shared.name), member);
            }
        }
        _ => inner.bind_value(&shared.name.text, caller.value(&target, path.span())?),
    }
    Ok(())
}

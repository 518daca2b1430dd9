//! Gives the parameters their values, across macro calls, and turns the text into a tree of parts.

use std::collections::HashMap;
use std::rc::Rc;

use super::part::{Action, Behaviour, Child, Part, Point, Transition, Variable, Written};
use super::syntax::{self, Access, Definition, Instance, Program, Source, subject};
use super::{Export, Subject, Unit};
use crate::lower::{Binding, Bindings, Lowered, NetworkBuilder};
use crate::runtime::{Argument, Request};
use crate::syntax::{Expr, Name, Values, decode, encode};
use hybrid_core::ModelError;
use hybrid_core::expr::{RustFunction, Term};
use hybrid_core::model::{Network, VarId};

/// The outermost part, and a network that has the free parameters and the aliases of the others.
pub fn elaborate(Subject { export, arguments }: &Subject<'_>) -> Result<(Part, Network), ModelError> {
    let program: Program = decode(export.unit.tree)?;
    elaborate_in(program, *export, export.unit.file, arguments)
}

/// Like [`elaborate`], with only the text of one macro call, which is all that a macro has.
pub fn elaborate_alone(program: &Program, request: Request<'_>) -> Result<(Part, Network), ModelError> {
    let export = Export { unit: &UNLINKED, definition: request.definition };
    elaborate_in(decode(&encode(program))?, export, request.file, request.arguments)
}

static UNLINKED: Unit = Unit { file: "", tree: &[], functions: &[], imports: &[] };
static UNLINKED_FUNCTION: RustFunction = RustFunction { name: "extern fn", file: "", arity: 0, body: |_| f64::NAN };

fn elaborate_in(
    program: Program,
    export: Export,
    file: &str,
    arguments: &[Option<&Argument>],
) -> Result<(Part, Network), ModelError> {
    let builder = NetworkBuilder::new(&program.definitions[export.definition].name, file);
    let programs = HashMap::from([(std::ptr::from_ref(export.unit), Rc::new(program))]);
    let mut elaboration = Elaboration { builder, programs };
    let part = elaboration.part(export, "", &|builder, definition, bindings| {
        builder.bind_arguments(&definition.parameters, arguments, bindings).map_err(|error| error.in_file(file))
    })?;
    Ok((part, elaboration.builder.finish()))
}

struct Elaboration {
    builder: NetworkBuilder,
    programs: HashMap<*const Unit, Rc<Program>>,
}

type BindParameters<'a> = &'a dyn Fn(&mut NetworkBuilder, &Definition, &mut Bindings<'_>) -> Result<(), ModelError>;

impl Elaboration {
    fn program(&mut self, unit: &'static Unit) -> Result<Rc<Program>, ModelError> {
        if let Some(known) = self.programs.get(&std::ptr::from_ref(unit)) {
            return Ok(known.clone());
        }
        let program = Rc::new(decode(unit.tree)?);
        Ok(self.programs.entry(unit).or_insert(program).clone())
    }

    fn part(&mut self, export: Export, prefix: &str, bind: BindParameters<'_>) -> Result<Part, ModelError> {
        let unit = export.unit;
        let program = self.program(export.unit)?;
        let definition = &program.definitions[export.definition];
        if !std::ptr::eq(unit, &UNLINKED) {
            self.builder.file = unit.file.into();
        }
        let mut bindings = self.builder.root_bindings(&program.enums);
        for (position, function) in program.functions.iter().enumerate() {
            bindings
                .bind(&function.name.text, Binding::Extern(unit.functions.get(position).unwrap_or(&UNLINKED_FUNCTION)));
        }
        bind(&mut self.builder, definition, &mut bindings)?;
        for (variable, id) in definition.body.variables.iter().zip(self.builder.network.variables.len()..) {
            bindings.bind_value(&variable.name.text, Term::value(VarId::new(id)));
        }
        let origin = self.builder.origin(definition.name.span);
        let behaviour = self.behaviour(definition, &bindings).map_err(|error| error.in_file(unit.file))?;
        let origins: Vec<_> = definition.body.instances.iter().map(|it| self.builder.origin(it.name.span)).collect();
        let children = definition.body.instances.iter().zip(origins).map(|(instance, origin)| {
            let part = self.instance(unit, instance, &format!("{prefix}{}.", instance.name), &bindings)?;
            let wiring = part.behaviour.variables.iter().map(|inner| {
                let outer = instance.renamed(&inner.name).map_or(&inner.name, |name| &name.text);
                definition.body.variables.position(outer).filter(|_| inner.access != Access::Private)
            });
            Ok(Child { name: instance.name.text.clone(), wiring: wiring.collect(), part: Part { origin, ..part } })
        });
        let children = children.collect::<Result<_, ModelError>>()?;
        Ok(Part { name: definition.name.text.clone(), origin, behaviour, children })
    }

    fn instance(
        &mut self,
        unit: &'static Unit,
        instance: &Instance,
        prefix: &str,
        caller: &Bindings<'_>,
    ) -> Result<Part, ModelError> {
        let export = match instance.source {
            Source::Own(definition) => Export { unit, definition },
            Source::Imported(position) => *unit.imports.get(position).ok_or_else(|| {
                ModelError::new(format!("`{}` must be defined in the same macro call", instance.definition))
            })?,
        };
        self.part(export, prefix, &|builder, definition, bindings| {
            definition.parameters.iter().enumerate().try_for_each(|(position, parameter)| {
                let given = instance.argument(position, &parameter.name).map(|value| caller.term(value));
                let given = given.transpose().map_err(|error| error.in_file(unit.file))?;
                builder
                    .bind_parameter(parameter, given, prefix, bindings)
                    .map_err(|error| error.in_file(export.unit.file))
            })
        })
    }

    fn behaviour(
        &self,
        Definition { name, role, body, .. }: &Definition,
        bindings: &Bindings<'_>,
    ) -> Lowered<Behaviour> {
        bindings.grow(body.transitions.len() + body.variables.len(), name.span)?;
        let id = |name: &Name| bindings.variable(&name.clone().into());
        let texts = |names: &[Name]| names.iter().map(|name| name.text.clone()).collect();
        let variables = body.variables.iter().map(|variable| Variable {
            name: variable.name.text.clone(),
            access: variable.access,
            is_analog: variable.is_analog,
            sort: self.builder.sort(&variable.ty),
            written: Written(self.builder.origin(variable.name.span)),
        });
        let starts =
            body.starts.iter().map(|(name, values)| Ok((id(name)?, bindings.among(&Term::value(id(name)?), values)?)));
        let action = |(name, values): &(Name, Values)| {
            let variable = id(name)?;
            Ok(match values {
                Values::Exactly(value) => (variable, Action::Assign(bindings.term(value)?)),
                _ => (variable, Action::Choose(bindings.among(&Term::next(variable), values)?)),
            })
        };
        let point = |point: &syntax::Point| {
            let (submode, name) = body.locate(point);
            Point { submode, name: name.map(|name| name.text.clone()) }
        };
        let transitions = body.transitions.iter().map(|transition| {
            let guard = bindings.conjunction(&transition.guard)?;
            let actions = transition.actions.iter().map(action).collect::<Lowered<_>>()?;
            let written = Written(self.builder.origin(transition.span));
            Ok(Transition {
                source: point(&transition.source),
                target: point(&transition.target),
                guard,
                actions,
                written,
            })
        });
        Ok(Behaviour {
            role: *role,
            variables: variables.collect(),
            starts: starts.collect::<Lowered<_>>()?,
            entries: texts(&body.entries),
            exits: texts(&body.exits),
            differential: bindings.conjunction(&body.differential)?,
            rated: body
                .differential
                .iter()
                .flat_map(Expr::rates)
                .map(|path| bindings.variable(path))
                .collect::<Lowered<_>>()?,
            algebraic: bindings.conjunction(&body.algebraic)?,
            defined: body
                .algebraic
                .iter()
                .flat_map(Expr::conjuncts)
                .filter_map(subject)
                .map(id)
                .collect::<Lowered<_>>()?,
            invariant: bindings.conjunction(&body.invariant)?,
            transitions: transitions.collect::<Lowered<_>>()?,
        })
    }
}

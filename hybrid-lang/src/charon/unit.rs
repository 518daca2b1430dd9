//! What generated code hands over: the macro calls that a model is made of.

use super::elaborate::elaborate;
use super::lower::lower;
use super::syntax::{Program, Role, Signature, Source};
use crate::runtime::{Argument, Request};
use crate::syntax::encode;
use hybrid_core::expr::RustFunction;
use hybrid_core::{Model, ModelError};

/// One macro call.
pub struct Unit {
    /// Its file.
    pub file: &'static str,
    /// Its encoded tree.
    pub tree: &'static [u8],
    /// What each `extern fn` calls.
    pub functions: &'static [RustFunction],
    /// The definitions that it takes from other calls.
    pub imports: &'static [Export],
}

/// One definition of a macro call.
#[derive(Clone, Copy)]
pub struct Export {
    /// The call.
    pub unit: &'static Unit,
    /// The definition's position among those of the call.
    pub definition: usize,
}

/// The struct of a definition, through which another macro call finds it.
pub trait Exported {
    /// The definition.
    const EXPORT: Export;
}

/// An agent or a mode of `charon_agent!`. The macro implements this for the structs that it generates.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an agent or a mode of `charon_agent!`")]
pub trait Refinable {
    #[doc(hidden)]
    fn subject(&self) -> Subject<'_>;
}

impl<R: Refinable + ?Sized> Refinable for &R {
    fn subject(&self) -> Subject<'_> {
        (**self).subject()
    }
}

/// A definition with the values that its parameters were given.
pub struct Subject<'a> {
    /// The definition.
    pub export: Export,
    /// For each parameter, what its setter was given.
    pub arguments: Vec<Option<&'a Argument>>,
}

impl Subject<'_> {
    /// The model of an agent.
    pub fn model(&self) -> Result<Model, ModelError> {
        let (part, network) = elaborate(self)?;
        lower(&part, network).map(Model::new)
    }
}

/// The model of an agent before the program is compiled, in which every `extern fn` gives NaN. `None` for a mode, and
/// for a call that takes definitions from others. It leaks a copy of the tree.
pub fn lower_alone(program: &Program, request: Request<'_>) -> Option<Result<Model, ModelError>> {
    let Request { definition, arguments, .. } = request;
    let mut instances = program.definitions.iter().flat_map(|definition| &definition.body.instances);
    let has_imports = instances.any(|instance| matches!(instance.source, Source::Imported(_)));
    if has_imports || program.definitions[definition].role != Role::Agent {
        return None;
    }
    let stand_in = |Signature { name, parameters, .. }: &Signature| RustFunction {
        name: name.text.clone().leak(),
        file: "",
        arity: parameters.len(),
        body: |_| f64::NAN,
    };
    let functions = program.functions.iter().map(stand_in).collect::<Vec<_>>().leak();
    let unit = Box::leak(Box::new(Unit { file: "", tree: encode(program).leak(), functions, imports: &[] }));
    Some(Subject { export: Export { unit, definition }, arguments: arguments.to_vec() }.model())
}

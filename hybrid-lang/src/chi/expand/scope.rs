//! Blocks, modes and instances of `proc` definitions.

use std::collections::HashMap;
use std::rc::Rc;

use super::Expander;
use crate::check::Diagnostic;
use crate::chi::graph::{Node, NodeId, Scope, Start};
use crate::chi::syntax::{Block, Formal, ProcessKind};
use crate::lower::{Bindings, Lowered};
use crate::syntax::{Expr, ExprKind, Name, Parameter, Type, Values, Variable};
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Kind, VarId};

/// One copy of a mode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ModeKey {
    block: usize,
    position: usize,
    thread: usize,
}

/// What the names mean at one place of one instance.
pub(super) struct Frame<'a, 'b> {
    pub bindings: Bindings<'b>,
    /// The instance's full name and a dot, or nothing in the model itself.
    prefix: String,
    /// Each channel's identifier and full name.
    channels: HashMap<&'a str, (usize, String)>,
    /// Each mode's block, and its position there.
    modes: HashMap<&'a str, (usize, usize)>,
    /// For each call of the definition that has namesakes, by the address of its name, its position among them.
    calls: Rc<HashMap<*const Name, usize>>,
}

impl<'a, 'b> Frame<'a, 'b> {
    pub fn new(definition: &'a Block, prefix: String, bindings: Bindings<'b>) -> Self {
        let mut namesakes = HashMap::<&str, Vec<*const Name>>::new();
        definition.walk(&mut |it| {
            if let ProcessKind::Call(name, _) = &it.kind {
                namesakes.entry(&name.text).or_default().push(name);
            }
        });
        let calls = namesakes.into_values().filter(|all| all.len() > 1).flat_map(|all| all.into_iter().zip(0..));
        Self { bindings, prefix, channels: HashMap::new(), modes: HashMap::new(), calls: Rc::new(calls.collect()) }
    }

    pub fn child(&self) -> Frame<'a, '_> {
        let prefix = self.prefix.clone();
        let channels = self.channels.clone();
        let modes = self.modes.clone();
        Frame { bindings: self.bindings.child(), prefix, channels, modes, calls: self.calls.clone() }
    }

    pub fn channel(&self, name: &Name) -> Lowered<(usize, String)> {
        let channel = self.channels.get(name.text.as_str()).cloned();
        channel.ok_or_else(|| Diagnostic::new(name.span, format!("unknown channel `{name}`")))
    }

    /// `Machine`, or `Machine[0]`, `Machine[1]` and so on if the definition has several.
    fn instance_name(&self, call: &Name) -> String {
        match self.calls.get(&std::ptr::from_ref(call)) {
            Some(position) => format!("{}{call}[{position}]", self.prefix),
            None => format!("{}{call}", self.prefix),
        }
    }
}

type Locals = Vec<(VarId, Start)>;

impl<'a> Expander<'a, '_> {
    /// The process of a block whose variables are bound already.
    pub(super) fn block_process(
        &mut self,
        block: &'a Block,
        mut frame: Frame<'a, '_>,
        thread: usize,
    ) -> Lowered<NodeId> {
        for channel in &block.channels {
            let full_name = format!("{}{}", frame.prefix, channel.name);
            frame.channels.insert(&channel.name.text, (self.fresh_identifier(), full_name));
        }
        let own = self.unexpanded_modes.len();
        self.unexpanded_modes.push(Vec::new());
        frame.modes.extend(block.modes.iter().enumerate().map(|(position, (name, _))| (&*name.text, (own, position))));
        let start = self.process(&block.process, &frame, thread)?;
        // A worklist, so that a long chain of modes is not a deep recursion.
        while let Some(key) = self.unexpanded_modes[own].pop() {
            let (name, body) = &block.modes[key.position];
            let body = self.process(body, &frame, key.thread)?;
            self.graph.replace(self.mode_nodes[&key], Node::Mode(Some(format!("{}{name}", frame.prefix)), body));
        }
        Ok(start)
    }

    pub(super) fn local_scope(
        &mut self,
        block: &'a Block,
        mut frame: Frame<'a, '_>,
        mut variables: Locals,
        instance: Option<String>,
        thread: usize,
    ) -> Lowered<NodeId> {
        for Variable { name, kind, ty, values, .. } in &block.variables {
            let id = self.add_local(name, *kind, ty, &frame);
            let start = match values {
                Some(Values::Exactly(value)) => Start::Exactly(frame.bindings.term(value)?),
                Some(values) => Start::Such(frame.bindings.among(&Term::value(id), values)?),
                None if *kind == Kind::Clock => Start::Exactly(Rational::ZERO.into()),
                None => Start::Such(Formula::TRUE),
            };
            variables.push((id, start));
            frame.bindings.bind_value(&name.text, Term::value(id));
        }
        let body = self.block_process(block, frame, thread)?;
        Ok(self.graph.add(Node::Scope(Scope { instance, variables, body }), block.process.span))
    }

    fn add_local(&mut self, name: &Name, kind: Kind, ty: &Type, frame: &Frame<'_, '_>) -> VarId {
        self.builder.add_variable(format!("{}{name}", frame.prefix), kind, ty, name.span)
    }

    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        frame: &Frame<'a, '_>,
        thread: usize,
    ) -> Lowered<NodeId> {
        if let Some(&(block, position)) = frame.modes.get(name.text.as_str()) {
            let key = ModeKey { block, position, thread };
            return Ok(*self.mode_nodes.entry(key).or_insert_with(|| {
                self.unexpanded_modes[block].push(key);
                self.graph.add(Node::Deadlock, name.span)
            }));
        }
        let unknown = || Diagnostic::new(name.span, format!("unknown mode or process `{name}`"));
        let proc = self.program.proc(name).ok_or_else(unknown)?;
        let instance = frame.instance_name(name);
        let root = self.root;
        let mut inner = Frame::new(&proc.body, format!("{instance}."), root.child());
        let mut variables = Vec::new();
        for (position, formal) in proc.formals.iter().enumerate() {
            match (formal, arguments.get(position)) {
                (Formal::Value(parameter), argument) => {
                    let value = argument.map(|argument| frame.bindings.term(argument)).transpose()?;
                    variables.extend(self.bind_value(parameter, value, &mut inner)?);
                }
                (Formal::Variable(name, ..), Some(argument)) => {
                    inner.bindings.bind_value(&name.text, frame.bindings.term(argument)?);
                }
                (Formal::Channel(channel), Some(Expr { kind: ExprKind::Path(path), .. })) => {
                    inner.channels.insert(&channel.name.text, frame.channel(&path.segments[0].name)?);
                }
                _ => {}
            }
        }
        self.local_scope(&proc.body, inner, variables, Some(instance), thread)
    }

    /// A value that depends on the state is kept in a variable of the instance.
    fn bind_value(
        &mut self,
        parameter: &Parameter,
        value: Option<Term>,
        frame: &mut Frame<'_, '_>,
    ) -> Lowered<Option<(VarId, Start)>> {
        match value {
            Some(value) if !self.builder.is_fixed(&value) => {
                let id = self.add_local(&parameter.name, Kind::Discrete, &parameter.ty, frame);
                frame.bindings.bind_value(&parameter.name.text, Term::value(id));
                Ok(Some((id, Start::Exactly(value))))
            }
            value => self.builder.bind_parameter(parameter, value, &frame.prefix, &mut frame.bindings).map(|()| None),
        }
    }

    /// Local variables that share a name become `x#1`, `x#2` and so on, so that no question can mistake one for another.
    pub(super) fn number_namesakes(&mut self, first_local: usize) {
        let network = &mut self.builder.network;
        let mut counts: HashMap<String, (usize, usize)> = HashMap::new();
        let names = network.variables.iter().map(|it| &it.name).chain(network.aliases.iter().map(|it| &it.name));
        names.for_each(|name| counts.entry(name.clone()).or_default().0 += 1);
        let local_aliases =
            network.aliases.iter_mut().map(|variable| &mut variable.name).filter(|name| name.contains('.'));
        for name in network.variables[first_local..].iter_mut().map(|variable| &mut variable.name).chain(local_aliases)
        {
            if let Some((2.., seen)) = counts.get_mut(name) {
                *seen += 1;
                *name += &format!("#{seen}");
            }
        }
    }
}

//! From the tree of a model to its [`Graph`].

mod scope;

use std::collections::{HashMap, HashSet};

use super::graph::{Equations, Graph, Message, Node, NodeId, Offer};
use super::syntax::{self, Model, Process, ProcessKind, Program};
use crate::check::Diagnostic;
use crate::lower::{Bindings, Lowered, NetworkBuilder};
use crate::syntax::{Expr, Path, Span};
use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Assignment, Kind, Update, VarId};
use scope::{Frame, ModeKey};

/// How deep terms may nest once processes are inlined.
const MAX_DEPTH: usize = 200;

/// Declares the model's variables, and gives its graph and the node at which it starts. `bindings` has the model's
/// parameters, and `root` is what each `proc` starts from.
pub fn expand<'a>(
    program: &'a Program,
    model: &'a Model,
    builder: &mut NetworkBuilder,
    root: &Bindings<'_>,
    mut bindings: Bindings<'_>,
) -> Lowered<(Graph<'a>, NodeId)> {
    let block = &model.body;
    let mut graph = Graph::default();
    block.variables.iter().try_for_each(|variable| builder.declare(variable, "", &mut bindings))?;
    builder.require_initially(bindings.conjunction(&block.initial)?);
    builder.start_clocks();
    graph.jumping = block.jumping.iter().map(|name| bindings.variable(&name.clone().into())).collect::<Lowered<_>>()?;
    let first_local = builder.network.variables.len();
    let mut expander = Expander {
        program,
        builder,
        root,
        graph,
        mode_nodes: HashMap::new(),
        unexpanded_modes: Vec::new(),
        identifiers: 0,
        depth: 0,
    };
    let start = expander.block_process(block, Frame::new(block, String::new(), bindings), 0)?;
    expander.number_namesakes(first_local);
    Ok((expander.graph, start))
}

struct Expander<'a, 'b> {
    program: &'a Program,
    builder: &'b mut NetworkBuilder,
    root: &'b Bindings<'b>,
    graph: Graph<'a>,
    mode_nodes: HashMap<ModeKey, NodeId>,
    /// For each block that was entered, the modes that have been called but have no body yet.
    unexpanded_modes: Vec<Vec<ModeKey>>,
    /// How many channels and threads have been numbered.
    identifiers: usize,
    depth: usize,
}

impl<'a> Expander<'a, '_> {
    fn fresh_identifier(&mut self) -> usize {
        self.identifiers += 1;
        self.identifiers
    }

    /// `thread` tells parallel branches apart, so that each gets its own copy of a mode and of its variables.
    fn process(&mut self, process: &'a Process, frame: &Frame<'a, '_>, thread: usize) -> Lowered<NodeId> {
        frame.bindings.grow(10, process.span)?;
        if self.depth == MAX_DEPTH {
            return Err(Diagnostic::new(process.span, format!("processes can nest at most {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let expanded = self.compound(process, frame, thread);
        self.depth -= 1;
        expanded
    }

    fn compound(&mut self, process: &'a Process, frame: &Frame<'a, '_>, thread: usize) -> Lowered<NodeId> {
        use ProcessKind as K;
        let span = process.span;
        let node = match &process.kind {
            K::Guard(guard, inner) => {
                Node::Guard(self.guard(guard, frame)?, Some(guard), self.process(inner, frame, thread)?)
            }
            K::AnyDelay(inner) => Node::AnyDelay(self.process(inner, frame, thread)?),
            K::Repeat(inner) => {
                return self.process(inner, frame, thread).map(|body| self.repetition(None, body, span));
            }
            K::While(guard, inner) => {
                let guard = frame.bindings.formula(guard)?;
                let body = self.process(inner, frame, thread)?;
                return Ok(self.repetition(Some(guard), body, span));
            }
            K::Sequence(parts) => {
                let parts = parts.iter().map(|part| self.process(part, frame, thread)).collect::<Lowered<Vec<_>>>()?;
                let whole = parts.into_iter().rev().reduce(|rest, first| self.graph.add(Node::Then(first, rest), span));
                return whole.ok_or_else(|| Diagnostic::new(span, "expected a process"));
            }
            K::Choice(parts) => {
                Node::Choice(parts.iter().map(|it| self.process(it, frame, thread)).collect::<Lowered<_>>()?)
            }
            K::Parallel(parts) => {
                let branches = parts.iter().map(|part| {
                    let thread = self.fresh_identifier();
                    self.process(part, frame, thread)
                });
                Node::Parallel(branches.collect::<Lowered<_>>()?)
            }
            K::Block(block) => return self.local_scope(block, frame.child(), Vec::new(), None, thread),
            K::Call(name, arguments) => return self.call(name, arguments, frame, thread),
            atom => self.atom(atom, frame)?,
        };
        Ok(self.graph.add(node, span))
    }

    /// `*p` is `X = p; X`, and `b *> p` is `X = b -> skip; p; X [] !b -> skip`.
    fn repetition(&mut self, guard: Option<Formula>, body: NodeId, span: Span) -> NodeId {
        let mut add = |node| self.graph.add(node, span);
        let head = add(Node::Deadlock);
        let mut round = add(Node::Then(body, head));
        if let Some(guard) = guard {
            let skip = add(Node::Action(Update::default(), None));
            let stay = add(Node::Guard(guard.clone(), None, skip));
            let leave = add(Node::Guard(!guard, None, skip));
            let again = add(Node::Then(stay, round));
            round = add(Node::Choice(vec![again, leave]));
        }
        self.graph.replace(head, Node::Mode(None, round));
        head
    }

    fn guard(&mut self, guard: &Expr, frame: &Frame<'a, '_>) -> Lowered<Formula> {
        let variables = guard
            .values()
            .into_iter()
            .filter_map(|path| Some((path.span().token, frame.bindings.variable(path).ok()?)));
        self.graph.guarded.extend(variables);
        frame.bindings.formula(guard)
    }

    fn atom(&self, atom: &'a ProcessKind, frame: &Frame<'a, '_>) -> Lowered<Node<'a>> {
        let bindings = &frame.bindings;
        let terms = |values: &[Expr]| values.iter().map(|value| bindings.term(value)).collect::<Lowered<Vec<_>>>();
        Ok(match atom {
            ProcessKind::Equations(text) => Node::Equations(self.equations(text, bindings)?),
            ProcessKind::Assign(targets, values) => {
                let pairs = self.targets(targets, bindings)?.into_iter().zip(terms(values)?);
                let assignments = pairs.map(|(variable, value)| Assignment { variable, value }).collect();
                Node::Action(Update { assignments, ..Update::default() }, None)
            }
            ProcessKind::Action(targets, relation, label) => {
                let chosen = self.targets(targets, bindings)?;
                let may_change =
                    |id| chosen.contains(&id) || self.graph.jumping.contains(&id) || self.kind(id) == Kind::Algebraic;
                let relation = bindings.relation(relation, &may_change)?;
                Node::Action(
                    Update { assignments: Vec::new(), chosen, relation },
                    Some(&*label.text).filter(|text| *text != "tau"),
                )
            }
            ProcessKind::Delay(duration) => Node::Delay(bindings.duration(duration)?),
            ProcessKind::Offer(syntax::Offer { channel, message, can_wait }) => {
                let message = match message {
                    syntax::Message::Send(values) => Message::Send(terms(values)?),
                    syntax::Message::Receive(targets) => Message::Receive(self.targets(targets, bindings)?),
                };
                let (channel, channel_name) = frame.channel(channel)?;
                Node::Offer(Offer { channel, channel_name, message, can_wait: *can_wait })
            }
            _ => Node::Deadlock,
        })
    }

    fn kind(&self, variable: VarId) -> Kind {
        self.builder.network[variable].kind
    }

    /// Two `var` parameters may stand for one variable, which the static checks cannot see.
    fn targets(&self, paths: &[Path], bindings: &Bindings<'_>) -> Lowered<Vec<VarId>> {
        let mut targets = Vec::new();
        let mut seen = HashSet::new();
        for path in paths {
            let variable = bindings.variable(path)?;
            if !seen.insert(variable) {
                let message = format!("`{}` is assigned twice in one jump", self.builder.network[variable].name);
                return Err(Diagnostic::new(path.span(), message));
            }
            targets.push(variable);
        }
        Ok(targets)
    }

    fn equations(&self, text: &'a [Expr], bindings: &Bindings<'_>) -> Lowered<Equations<'a>> {
        let formula = bindings.conjunction(text)?;
        let mut governed = Vec::new();
        for path in text.iter().flat_map(Expr::rates) {
            let variable = bindings.variable(path)?;
            if self.kind(variable) != Kind::Continuous {
                let kind = self.kind(variable).keyword();
                let name = &self.builder.network[variable].name;
                let message = format!("only a continuous variable can be given a rate, but this is `{kind} {name}`");
                return Err(Diagnostic::new(path.span(), message));
            }
            governed.push(variable);
        }
        formula.for_each_symbol(&mut |symbol| match symbol {
            Symbol::Value(variable) if self.kind(variable) == Kind::Algebraic => governed.push(variable),
            _ => {}
        });
        Ok(Equations { formula, governed, text })
    }
}

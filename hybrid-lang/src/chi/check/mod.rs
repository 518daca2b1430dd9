//! The static checks of `chi!`.

mod process;
mod recursion;

use std::collections::HashMap;

use super::audit::audit;
use super::syntax::{Block, Channel, Formal, Program};
use crate::check::{Diagnostics, Entry, Position, Scope, Shape, TypeChecker};
use crate::syntax::{Expr, Type};
use hybrid_core::model::Kind;
use recursion::{CallGraph, Caller};

const CHANNEL: Entry = Entry::Other("a channel");
const MODE: Entry = Entry::Other("a mode");
const PROC: Entry = Entry::Other("a process");

/// Checks a whole macro call. If it has no error, the result has the shape of each model.
pub fn check(program: &Program, diagnostics: &mut Diagnostics) -> Vec<Shape> {
    let mut root = Scope::root(&program.enums, diagnostics);
    program.procs.iter().for_each(|proc| root.insert(&proc.name.text, PROC));
    let names = program.enums.iter().map(|it| &it.name).chain(program.procs.iter().map(|it| &it.name));
    diagnostics.check_distinct("name", names.chain(program.models.iter().map(|it| &it.name)));
    let root = Environment { scope: root, channels: HashMap::new(), modes: HashMap::new() };

    let mut checker = ProgramChecker { program, diagnostics, calls: CallGraph::new(program.procs.len()) };
    for (position, proc) in program.procs.iter().enumerate() {
        let mut environment = root.child();
        proc.formals.iter().for_each(|formal| environment.declare_formal(formal, checker.diagnostics));
        checker.check_local_block(&proc.body, environment, Caller::start_of(position));
    }
    for model in &program.models {
        let mut environment = root.child();
        environment.scope.declare_parameters(&model.parameters, checker.diagnostics);
        let caller = Caller::start_of(checker.calls.add_node());
        checker.check_block(&model.body, environment, caller);
    }
    checker.calls.check(checker.diagnostics);

    let positions = 0..if diagnostics.errors.is_empty() { program.models.len() } else { 0 };
    positions.map(|position| audit(program, position, diagnostics)).collect()
}

struct ProgramChecker<'a> {
    program: &'a Program,
    diagnostics: &'a mut Diagnostics,
    calls: CallGraph<'a>,
}

/// The visible names. `scope` decides what a name is, and the maps add the details.
struct Environment<'a, 's> {
    scope: Scope<'s>,
    channels: HashMap<&'a str, &'a Channel>,
    /// Each mode's node in the call graph.
    modes: HashMap<&'a str, usize>,
}

impl<'a> Environment<'a, '_> {
    fn child(&self) -> Environment<'a, '_> {
        Environment { scope: self.scope.child(), channels: self.channels.clone(), modes: self.modes.clone() }
    }

    fn declare_formal(&mut self, formal: &'a Formal, diagnostics: &mut Diagnostics) {
        match formal {
            Formal::Value(parameter) => self.scope.declare_parameters(std::slice::from_ref(parameter), diagnostics),
            Formal::Variable(name, kind, ty) => {
                let ty = self.scope.check_type(ty, diagnostics);
                // Whether a `var` may have a rate shows only in each instance.
                let kind = kind.unwrap_or(if ty == Type::Real { Kind::Continuous } else { Kind::Discrete });
                self.scope.declare(name, false, Entry::Variable(kind, ty), diagnostics);
            }
            Formal::Channel(channel) => self.declare_channel(channel, diagnostics),
        }
    }

    fn declare_channel(&mut self, channel: &'a Channel, diagnostics: &mut Diagnostics) {
        channel.types.iter().for_each(|ty| drop(self.scope.check_type(ty, diagnostics)));
        self.scope.declare(&channel.name, false, CHANNEL, diagnostics);
        self.channels.insert(&channel.name.text, channel);
    }
}

impl<'a> ProgramChecker<'a> {
    /// Checks a block that is not a model's own.
    fn check_local_block(&mut self, block: &'a Block, environment: Environment<'a, '_>, caller: Caller) {
        let global = block.variables.iter().filter(|variable| matches!(variable.kind, Kind::Input | Kind::Parameter));
        let names = global.map(|variable| &variable.name).chain(&block.jumping).map(|name| name.span);
        for span in names.chain(block.initial.iter().map(|condition| condition.span)) {
            self.diagnostics.error(span, "`input`, `param`, `jumping` and `init` stand only at the top of a model");
        }
        // A scope's variables live until its process has ended, so nothing in it is a tail call.
        self.check_block(block, environment, if block.variables.is_empty() { caller } else { caller.before_more() });
    }

    fn check_block(&mut self, block: &'a Block, mut environment: Environment<'a, '_>, caller: Caller) {
        let constrained: Vec<_> = block.initial.iter().flat_map(Expr::values).map(|path| path.pattern()).collect();
        for variable in &block.variables {
            environment.scope.declare_variable(variable, self.diagnostics);
            variable.check_start(constrained.contains(&variable.name.text), self.diagnostics);
        }
        let mut checker = TypeChecker::new(&environment.scope, Position::State, self.diagnostics);
        block.initial.iter().for_each(|condition| checker.condition(condition));
        block.jumping.iter().for_each(|name| drop(checker.assignable(&name.clone().into())));
        block.channels.iter().for_each(|channel| environment.declare_channel(channel, self.diagnostics));
        for (name, _) in &block.modes {
            environment.scope.declare(name, false, MODE, self.diagnostics);
            environment.modes.insert(&name.text, self.calls.add_node());
        }
        for (name, body) in &block.modes {
            let mode = caller.enter_mode(environment.modes[name.text.as_str()]);
            self.check_process(body, &environment, mode);
        }
        self.check_process(&block.process, &environment, caller);
    }
}

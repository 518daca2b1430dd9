//! Checks of process terms.

use super::recursion::Caller;
use super::{CHANNEL, Environment, MODE, PROC, ProgramChecker};
use crate::check::{Entry, Position, TypeChecker, unknown};
use crate::chi::syntax::{Channel, Direction, Formal, Message, Offer, Proc, Process, ProcessKind};
use crate::syntax::{Expr, ExprKind, Name, Path, Span, Type};
use hybrid_core::model::Kind;

impl<'a> ProgramChecker<'a> {
    pub(super) fn check_process(&mut self, process: &'a Process, environment: &Environment<'a, '_>, caller: Caller) {
        use ProcessKind as K;
        match &process.kind {
            K::Deadlock => {}
            K::Equations(equations) => {
                equations.iter().for_each(|equation| self.types(environment, Position::Flow).condition(equation))
            }
            K::Assign(targets, values) => self.check_assignment(targets, values, environment, process.span),
            K::Action(targets, relation, _) => {
                self.check_targets(targets, environment);
                self.types(environment, Position::Jump).condition(relation);
            }
            K::Delay(duration) => drop(self.types(environment, Position::State).expect(duration, &Type::Real)),
            K::Offer(offer) => self.check_offer(offer, environment),
            K::Guard(guard, inner) => {
                self.types(environment, Position::State).condition(guard);
                self.check_process(inner, environment, caller);
            }
            K::While(guard, inner) => {
                self.types(environment, Position::State).condition(guard);
                self.check_process(inner, environment, caller.after_action().before_more());
            }
            K::AnyDelay(inner) => self.check_process(inner, environment, caller),
            K::Repeat(inner) => self.check_process(inner, environment, caller.before_more()),
            K::Sequence(parts) => self.check_sequence(parts, environment, caller),
            K::Choice(parts) => parts.iter().for_each(|part| self.check_process(part, environment, caller)),
            K::Parallel(parts) => {
                parts.iter().for_each(|part| self.check_process(part, environment, caller.before_more()))
            }
            K::Block(block) => self.check_local_block(block, environment.child(), caller),
            K::Call(name, arguments) => self.check_call(name, arguments, environment, caller),
        }
    }

    fn check_sequence(&mut self, parts: &'a [Process], environment: &Environment<'a, '_>, caller: Caller) {
        for (position, part) in parts.iter().enumerate() {
            let caller = if position > 0 { caller.after_action() } else { caller };
            self.check_process(
                part,
                environment,
                if position + 1 < parts.len() { caller.before_more() } else { caller },
            );
        }
        if let Some(pair) = parts.windows(2).find(|pair| pair[0].is_endless()) {
            let message =
                "this is never reached, since what stands before the `;` never ends; did you mean `[]` or `||`?";
            self.diagnostics.warning(pair[1].span, message);
        }
    }

    fn types<'c>(&'c mut self, environment: &'c Environment<'a, '_>, position: Position) -> TypeChecker<'c> {
        TypeChecker::new(&environment.scope, position, self.diagnostics)
    }

    fn check_targets(&mut self, targets: &[Path], environment: &Environment<'a, '_>) -> Vec<Type> {
        let mut checker = self.types(environment, Position::State);
        checker.distinct_targets(&targets.iter().collect::<Vec<_>>());
        targets.iter().map(|target| checker.assignable(target)).collect()
    }

    fn check_assignment(&mut self, targets: &[Path], values: &[Expr], environment: &Environment<'a, '_>, span: Span) {
        let types = self.check_targets(targets, environment);
        if targets.len() != values.len() {
            self.diagnostics.error(span, format!("expected {}, found {}", count(targets.len(), "value"), values.len()));
        }
        values
            .iter()
            .zip(&types)
            .for_each(|(value, ty)| drop(self.types(environment, Position::State).expect(value, ty)));
    }

    fn find_channel(&mut self, name: &Name, environment: &Environment<'a, '_>) -> Option<&'a Channel> {
        if environment.scope.get(&name.text) == Some(&CHANNEL) {
            return environment.channels.get(name.text.as_str()).copied();
        }
        let message = unknown("channel", &name.text, environment.scope.patterns(|entry| *entry == CHANNEL));
        self.diagnostics.error(name.span, message);
        None
    }

    fn check_direction(&mut self, channel: &Channel, wanted: Option<Direction>, span: Span) {
        if let Some(only) = channel.direction.filter(|only| Some(*only) != wanted) {
            let verb = if only == Direction::Send { "send" } else { "receive" };
            self.diagnostics.error(span, format!("this process can only {verb} on `{}`", channel.name));
        }
    }

    fn check_offer(&mut self, Offer { channel: name, message, .. }: &Offer, environment: &Environment<'a, '_>) {
        let Some(channel) = self.find_channel(name, environment) else { return };
        let (direction, length) = match message {
            Message::Send(values) => {
                let mut checker = self.types(environment, Position::State);
                values.iter().zip(&channel.types).for_each(|(value, ty)| drop(checker.expect(value, ty)));
                (Direction::Send, values.len())
            }
            Message::Receive(targets) => {
                for ((target, ty), sent) in
                    targets.iter().zip(self.check_targets(targets, environment)).zip(&channel.types)
                {
                    if !sent.fits(&ty) {
                        let message = format!("`{name}` carries `{sent}`, but `{}` is `{ty}`", target.pattern());
                        self.diagnostics.error(target.span(), message);
                    }
                }
                (Direction::Receive, targets.len())
            }
        };
        self.check_direction(channel, Some(direction), name.span);
        if length != channel.types.len() {
            self.diagnostics
                .error(name.span, format!("`{name}` carries {}, not {length}", count(channel.types.len(), "value")));
        }
    }

    fn check_call(&mut self, name: &'a Name, arguments: &[Expr], environment: &Environment<'a, '_>, caller: Caller) {
        let entry = environment.scope.get(&name.text);
        let position = self.program.procs.position(&name.text);
        match (environment.modes.get(name.text.as_str()), position) {
            (Some(mode), _) if entry == Some(&MODE) => {
                self.calls.add_mode_call(caller, *mode, name);
                arguments
                    .iter()
                    .take(1)
                    .for_each(|argument| self.diagnostics.error(argument.span, "a mode takes no arguments"));
            }
            (_, Some(position)) if entry == Some(&PROC) => {
                self.calls.add_proc_call(caller, position, name);
                self.check_arguments(name, &self.program.procs[position], arguments, environment);
            }
            _ => {
                let known = environment.scope.patterns(|entry| [MODE, PROC].contains(entry));
                self.diagnostics.error(name.span, unknown("mode or process", &name.text, known));
            }
        }
    }

    fn check_arguments(&mut self, name: &Name, proc: &Proc, arguments: &[Expr], environment: &Environment<'a, '_>) {
        let is_optional = |formal: &Formal| matches!(formal, Formal::Value(parameter) if parameter.default.is_some());
        if !proc.formals.get(arguments.len()..).is_some_and(|omitted| omitted.iter().all(is_optional)) {
            let message = format!("`{name}` takes {}, not {}", count(proc.formals.len(), "argument"), arguments.len());
            self.diagnostics.error(name.span, message);
        }
        for (formal, argument) in proc.formals.iter().zip(arguments) {
            let given = if let ExprKind::Path(path) = &argument.kind { path.as_name() } else { None };
            match (formal, given) {
                (Formal::Value(it), _) => drop(self.types(environment, Position::State).expect(argument, &it.ty)),
                (Formal::Variable(_, kind, ty), Some(given)) => self.check_reference(given, *kind, ty, environment),
                (Formal::Channel(wanted), Some(given)) => self.check_channel_argument(given, wanted, environment),
                (Formal::Variable(..), None) => {
                    self.diagnostics.error(argument.span, "expected the name of a variable")
                }
                (Formal::Channel(_), None) => self.diagnostics.error(argument.span, "expected the name of a channel"),
            }
        }
    }

    fn check_reference(&mut self, given: &Name, kind: Option<Kind>, ty: &Type, environment: &Environment<'a, '_>) {
        let path = Path::from(given.clone());
        let mut checker = self.types(environment, Position::State);
        let found = match (kind, checker.resolve(&path)) {
            (_, None) => return,
            (None, _) => checker.assignable(&path),
            (Some(kind), Some(Entry::Variable(found, ty))) if kind == *found && given.text != "time" => ty.clone(),
            (Some(kind), _) => {
                return self.diagnostics.error(given.span, format!("expected a `{}` variable", kind.keyword()));
            }
        };
        if !(found.fits(ty) && ty.fits(&found)) {
            self.diagnostics.error(given.span, format!("expected a variable of type `{ty}`, found `{found}`"));
        }
    }

    fn check_channel_argument(&mut self, given: &Name, wanted: &Channel, environment: &Environment<'a, '_>) {
        let Some(channel) = self.find_channel(given, environment) else { return };
        self.check_direction(channel, wanted.direction, given.span);
        if channel.types != wanted.types {
            let show = |channel: &Channel| channel.types.iter().map(Type::to_string).collect::<Vec<_>>().join(", ");
            let message = format!("expected a channel of `({})`, found one of `({})`", show(wanted), show(channel));
            self.diagnostics.error(given.span, message);
        }
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

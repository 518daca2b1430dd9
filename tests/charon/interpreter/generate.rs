//! Random programs: two agents that share `n`, each with a clock `x` and modes up to three deep.
//!
//! Discrete values stay in `0..3`, so that a choice has few outcomes.

use hybrid_lang::charon::syntax::{
    Access, Body, Definition, Instance, Point, Program, Role, Source, Transition, Variable,
};
use hybrid_lang::syntax::{Comparator, Expr, ExprKind, Factor, Name, Parameter, Path, Range, Span, Type, Values};

pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        usize::try_from(self.0 >> 33).unwrap() % count
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn name(text: &str) -> Name {
    Name { text: text.into(), span: Span::default() }
}

fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

fn number(value: usize) -> Expr {
    expr(ExprKind::Int(value.into()))
}

fn read(variable: &str) -> Expr {
    Path::from(name(variable)).into()
}

fn compare(left: Expr, comparator: Comparator, right: Expr) -> Expr {
    expr(ExprKind::Compare(left.into(), vec![(comparator, right)]))
}

fn variable(text: &str, access: Access, is_analog: bool) -> Variable {
    Variable { name: name(text), access, is_analog, ty: if is_analog { Type::Real } else { Type::Int } }
}

fn instance(text: &str, role: Role, position: usize, arguments: Vec<Expr>, renaming: &[(&str, &str)]) -> Instance {
    let renaming = renaming.iter().map(|(inner, outer)| (name(inner), name(outer))).collect();
    let definition = name(&format!("D{position}"));
    let source = Source::Own(position);
    Instance { name: name(text), role, definition, source, positional: arguments, named: Vec::new(), renaming }
}

fn point(first: &str, second: Option<&Name>) -> Point {
    Point { first: name(first), second: second.cloned() }
}

fn condition(dice: &mut Dice) -> Expr {
    let comparator =
        dice.pick(&[Comparator::Less, Comparator::AtMost, Comparator::Equal, Comparator::Unequal, Comparator::AtLeast]);
    let right = if dice.one_in(3) { read("p") } else { number(dice.below(3)) };
    compare(read(dice.pick(&["n", "m", "own", "x"])), comparator, right)
}

fn action(dice: &mut Dice) -> (Name, Values) {
    let target = name(dice.pick(&["n", "m", "own"]));
    let other = read(dice.pick(&["n", "m", "own", "p"]));
    let next = expr(ExprKind::Sum(vec![other.clone(), number(1)]));
    match dice.below(8) {
        0 | 1 => (name("x"), Values::Exactly(number(0))),
        2 => (
            target,
            Values::Within(Range { low: Some(other), high: Some(number(2)), is_closed: true, span: Span::default() }),
        ),
        3 | 4 => (target, Values::Exactly(expr(ExprKind::Product(next.into(), vec![(Factor::Remainder, number(3))])))),
        _ => (target, Values::Exactly(other)),
    }
}

struct ModeBuilder<'a> {
    dice: &'a mut Dice,
    known: &'a [Definition],
    body: Body,
}

impl ModeBuilder<'_> {
    fn submode(&self, position: usize) -> &Body {
        let Source::Own(definition) = self.body.instances[position].source else { unreachable!() };
        &self.known[definition].body
    }

    /// A point of a submode from `first` on, or of the mode itself. Named exits only lead forward, so no step loops.
    fn target(&mut self, first: usize) -> Point {
        let submodes = first..self.body.instances.len();
        if submodes.is_empty() || self.dice.one_in(8) {
            let exit = self.body.exits.first().filter(|_| !self.dice.one_in(4));
            return point(exit.map_or("default", |it| &it.text), None);
        }
        let position = first + self.dice.below(submodes.len());
        let is_named = self.dice.one_in(2);
        point(&format!("s{position}"), self.submode(position).entries.first().filter(|_| is_named))
    }

    fn transition(&mut self, source: Point, guard: Option<Expr>, first: usize) {
        let target = self.target(first);
        let count = self.dice.below(3);
        let actions = (0..count).map(|_| action(self.dice)).collect();
        self.body.transitions.push(Transition { span: Span::default(), source, target, guard, actions });
    }

    fn branch(&mut self, (first, second): (&str, Option<&Name>), first_target: usize) {
        let guard = condition(self.dice);
        self.transition(point(first, second), Some(guard.clone()), first_target);
        let otherwise = self.dice.one_in(2).then(|| expr(ExprKind::Not(guard.into())));
        self.transition(point(first, second), otherwise, first_target);
    }

    fn connect(&mut self) {
        if !self.body.instances.is_empty() || self.dice.one_in(3) {
            self.branch(("default", None), 0);
        }
        self.body.entries.clone().iter().for_each(|entry| self.branch((&entry.text, None), 0));
        for position in 0..self.body.instances.len() {
            let submode = format!("s{position}");
            self.submode(position)
                .exits
                .clone()
                .iter()
                .for_each(|exit| self.branch((&submode, Some(exit)), position + 1));
            for _ in 0..self.dice.below(3) {
                let guard = Some(condition(self.dice));
                self.transition(point(&submode, None), guard, 0);
            }
        }
    }
}

/// A mode whose submodes are instances of the given definitions. `m` is its parent's `m` or its parent's `own`.
fn mode(dice: &mut Dice, known: &[Definition], is_top: bool) -> Body {
    let globals =
        [("n", false), ("m", false), ("x", true)].map(|(it, is_analog)| variable(it, Access::Write, is_analog));
    let mut body = Body { variables: Vec::from(globals).into(), ..Body::default() };
    body.variables.push(variable("own", Access::Private, false));
    body.starts.push((name("own"), Values::Exactly(number(dice.below(3)))));
    if known.is_empty() || is_top {
        body.variables.push(variable("t", Access::Private, true));
        body.starts.push((name("t"), Values::Exactly(number(0))));
        let rate = |variable: &str, rate| compare(expr(ExprKind::Rate(name(variable).into())), Comparator::Equal, rate);
        body.differential.extend([rate("t", read("p"))].into_iter().chain(is_top.then(|| rate("x", number(1)))));
    }
    let bounded = dice.pick(&["x", "n", "m"]);
    body.invariant.extend(
        (!is_top && dice.one_in(3)).then(|| compare(read(bounded), Comparator::AtMost, number(1 + dice.below(2)))),
    );
    body.entries.extend(dice.one_in(2).then(|| name("e")));
    body.exits.extend((!is_top && dice.one_in(2)).then(|| name("out")));
    for position in 0..if known.is_empty() { 0 } else { 2 + dice.below(2) } {
        let definition = dice.below(known.len());
        let argument = if dice.one_in(2) { read("p") } else { number(dice.below(3)) };
        let renaming = dice.pick(&[&[][..], &[("m", "own")], &[("n", "m"), ("m", "n")]]);
        body.instances.push(instance(&format!("s{position}"), Role::Mode, definition, vec![argument], renaming));
    }
    let mut builder = ModeBuilder { dice, known, body };
    builder.connect();
    builder.body
}

pub fn program(dice: &mut Dice) -> Program {
    let mut definitions: Vec<Definition> = Vec::new();
    let define = |definitions: &mut Vec<Definition>, role, body| {
        let parameters = (role == Role::Mode).then(|| Parameter { name: name("p"), ty: Type::Int, default: None });
        definitions.push(Definition {
            name: name(&format!("D{}", definitions.len())),
            role,
            parameters: parameters.into_iter().collect(),
            body,
        });
        definitions.len() - 1
    };
    for usable in [0, 0, 2, 2] {
        let body = mode(dice, &definitions[..usable], false);
        define(&mut definitions, Role::Mode, body);
    }
    let mut system = Body { variables: vec![variable("n", Access::Write, false)].into(), ..Body::default() };
    system.starts.push((name("n"), Values::Exactly(number(0))));
    for agent in ["a", "b"] {
        let top = mode(dice, &definitions[..4], true);
        let top = instance("top", Role::Mode, define(&mut definitions, Role::Mode, top), vec![number(1)], &[]);
        let variables = vec![
            variable("n", Access::Write, false),
            variable("m", Access::Private, false),
            variable("x", Access::Private, true),
        ];
        let starts = ["m", "x"].map(|it| (name(it), Values::Exactly(number(0)))).into();
        let body = Body { variables: variables.into(), starts, instances: vec![top].into(), ..Body::default() };
        system.instances.push(instance(
            agent,
            Role::Agent,
            define(&mut definitions, Role::Agent, body),
            Vec::new(),
            &[],
        ));
    }
    define(&mut definitions, Role::Agent, system);
    Program { definitions, ..Program::default() }
}

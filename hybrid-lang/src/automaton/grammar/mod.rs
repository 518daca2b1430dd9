//! The grammar of `automaton!`.

use hybrid_core::model::Kind;
use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};
use proc_macro2::TokenStream;
use syn::Result;

use super::{check, controller, lower};
use crate::automaton::syntax::{Clauses, Declaration, Definition, Edge, Edges, Instance, Label};
use crate::automaton::syntax::{Location, Program, Shared};
use crate::check::Diagnostics;
use crate::parse::{Checked, Dialect, EnumItem, Header, Item, KINDS, Language, Parser, ReadError, Source};
use crate::syntax::{Expr, Name, Path, Type, Values};

const DIALECT: Dialect =
    Dialect { keywords: &["do", "goto", "sync", "when", "where"], has_short_rates: false, has_captures: false };

/// `automaton!`.
pub const AUTOMATON: Language<Program> = Language {
    name: "automaton",
    module: "automaton",
    read,
    preview: |program, request| lower(program, request).ok(),
    controller,
};

/// Parses and checks a macro call.
pub fn read(tokens: TokenStream, source: &Source) -> std::result::Result<Checked<Program>, ReadError> {
    let Call { program, enums, mut headers } = Parser::run(tokens, source, DIALECT, call)?;
    let controllers = Header::take_controllers(&mut headers, source)?;
    let mut diagnostics = Diagnostics::default();
    let shapes = check(&program, &mut diagnostics);
    let signatures = program.definitions.iter().map(|definition| (&definition.name, &definition.parameters));
    let mut items = Item::list(signatures, headers, shapes, controllers);
    for (item, definition) in items.iter_mut().zip(&program.definitions) {
        // A definition with shared variables means nothing outside a system.
        item.has_struct = definition.shared().next().is_none();
    }
    let known = program.enums.clone();
    Ok(Checked { items, ..Checked::new(program, diagnostics, known, enums) })
}

/// The tree of a macro call, with the Rust tokens of each enum and definition.
#[derive(Default)]
struct Call {
    program: Program,
    enums: Vec<EnumItem>,
    headers: Vec<Header>,
}

fn call(parser: &mut Parser<'_>) -> Result<Call> {
    let mut call = Call::default();
    while !parser.is_empty() {
        let header = parser.header()?;
        if parser.eat("enum") {
            let (tree, item) = parser.enumeration(header)?;
            call.program.enums.push(tree);
            call.enums.push(item);
        } else {
            call.program.definitions.push(definition(parser)?);
            call.headers.push(header);
        }
    }
    Ok(call)
}

fn definition(parser: &mut Parser<'_>) -> Result<Definition> {
    let is_system = parser.eat_one_of(&[("automaton", false), ("system", true)]);
    let mut definition = Definition {
        is_system: is_system.ok_or_else(|| parser.expected("`automaton`, `system` or `enum`"))?,
        name: parser.name()?,
        parameters: parser.parameters()?,
        declarations: Vec::new(),
        clauses: Clauses::default(),
        locations: Vec::new(),
    };
    parser.group(Brace, |body| body.repeated(|body| member(body, &mut definition)))?;
    Ok(definition)
}

fn member(parser: &mut Parser<'_>, definition: &mut Definition) -> Result<()> {
    parser.skip_docs()?;
    let is_system = definition.is_system;
    if !is_system && ["initial", "urgent", "loc"].into_iter().any(|word| parser.peek(word)) {
        definition.locations.push(location(parser)?);
    } else if !clause(parser, &mut definition.clauses)? {
        definition.declarations.extend(declarations(parser, is_system)?);
        parser.expect(";")?;
    }
    Ok(())
}

fn declarations(parser: &mut Parser<'_>, is_system: bool) -> Result<Vec<Declaration>> {
    let is_shared = parser.eat("shared");
    if parser.eat("label") {
        let is_local = is_system && !is_shared;
        parser.separated(",", |parser| {
            Ok(Declaration::Label(Label { name: parser.name()?, indices: parser.indices()?, is_local }))
        })
    } else if let Some(kind) = KINDS.into_iter().find(|kind| parser.eat(kind.keyword())) {
        parser.separated(",", |parser| match is_shared {
            true => shared(parser, kind).map(Declaration::Shared),
            false => parser.variable(kind).map(Declaration::Variable),
        })
    } else if is_system && !is_shared && parser.eat("instance") {
        parser.separated(",", |parser| instance(parser).map(Declaration::Instance))
    } else {
        let others = match (is_shared, is_system) {
            (true, _) => "or `label`",
            (false, true) => "`label`, `shared`, `init`, `inv`, `flow` or `instance`",
            (false, false) => "`label`, `shared`, `init`, `inv`, `flow` or `loc`",
        };
        Err(parser.expected(&format!("`clock`, `cont`, `disc`, `input`, `alg`, `param`, {others}")))
    }
}

fn shared(parser: &mut Parser<'_>, kind: Kind) -> Result<Shared> {
    let name = parser.name()?;
    let is_family = parser.optional_group(Bracket, |inside| inside.expect("_"))?.is_some();
    let ty = if kind == Kind::Discrete || parser.peek(":") {
        parser.expect(":").and_then(|()| parser.ty())?
    } else {
        Type::Real
    };
    if parser.peek("=") || parser.peek("in") {
        return Err(parser.error("a shared variable gets its values where the system declares it"));
    }
    Ok(Shared { name, kind, ty, is_family })
}

fn instance(parser: &mut Parser<'_>) -> Result<Instance> {
    let name = parser.name()?;
    let indices = parser.indices()?;
    parser.expect("=")?;
    let mut instance =
        Instance { name, indices, definition: parser.name()?, positional: Vec::new(), named: Vec::new() };
    parser.optional_group(Parenthesis, |arguments| {
        arguments.list(|parser| {
            let start = *parser;
            match argument(parser)? {
                (Some(name), value) => instance.named.push((name, value)),
                (None, value) if instance.named.is_empty() => instance.positional.push(value),
                (None, _) => return Err(start.error("an argument without a name cannot follow one with a name")),
            }
            Ok(())
        })
    })?;
    Ok(instance)
}

fn argument(parser: &mut Parser<'_>) -> Result<(Option<Name>, Expr)> {
    let mut ahead = *parser;
    let name = ahead.name().ok().filter(|_| !ahead.peek("==") && !ahead.peek("=>") && ahead.eat("="));
    Ok((name.inspect(|_| *parser = ahead), parser.expression()?))
}

/// Parses an `init`, `inv` or `flow`, if one is next.
fn clause(parser: &mut Parser<'_>, Clauses { initial, invariant, flow }: &mut Clauses) -> Result<bool> {
    let mut lists = [("init", initial), ("inv", invariant), ("flow", flow)].into_iter();
    let Some((_, list)) = lists.find(|(word, _)| parser.eat(word)) else { return Ok(false) };
    list.extend(parser.separated(",", Parser::expression)?);
    if parser.peek("=") {
        return Err(parser.error("an equation is written with `==`"));
    }
    parser.expect(";").map(|()| true)
}

fn location(parser: &mut Parser<'_>) -> Result<Location> {
    let is_initial = parser.eat("initial");
    let is_urgent = parser.eat("urgent");
    let is_initial = is_initial || parser.eat("initial");
    parser.expect("loc")?;
    let name = parser.name()?;
    let mut clauses = Clauses::default();
    let mut all_edges = Vec::new();
    parser.group(Brace, |body| {
        body.repeated(|parser| {
            parser.skip_docs()?;
            if !clause(parser, &mut clauses)? {
                all_edges.push(edges(parser, "`flow`, `inv`, `init`, `edge`, `urgent edge` or `for`")?);
            }
            Ok(())
        })
    })?;
    Ok(Location { name, is_initial, is_urgent, clauses, edges: all_edges })
}

fn edges(parser: &mut Parser<'_>, expected: &str) -> Result<Edges> {
    parser.skip_docs()?;
    if parser.eat("for") {
        let (index, domain) = parser.binder()?;
        let inner =
            parser.group(Brace, |body| body.repeated(|parser| edges(parser, "`edge`, `urgent edge` or `for`")))?;
        return Ok(Edges::Each(index, domain.into(), inner));
    }
    let is_urgent = parser.eat("urgent");
    let span = parser.span();
    if !parser.eat("edge") {
        return Err(parser.expected(if is_urgent { "`edge`" } else { expected }));
    }
    let guard = parser.after_token("when", Parser::expression)?;
    let label = parser.after_token("sync", |parser| parser.name().and_then(|name| parser.indexed(name)))?;
    let updates = parser.after_token("do", |parser| parser.separated(",", update))?.unwrap_or_default();
    let relation = parser.after_token("where", Parser::expression)?;
    if ["when", "sync", "do"].into_iter().any(|word| parser.peek(word)) {
        return Err(parser.error("the parts of an edge go in the order `when`, `sync`, `do`, `where`, `goto`"));
    }
    parser.expect("goto")?;
    let target = parser.name()?;
    parser.expect(";")?;
    Ok(Edges::One(Box::new(Edge { span, is_urgent, guard, label, updates, relation, target })))
}

fn update(parser: &mut Parser<'_>) -> Result<(Path, Values)> {
    Ok((parser.path()?, parser.values(":=")?.ok_or_else(|| parser.expected("`:=` or `in`"))?))
}

//! The definitions and declarations of `chi!`.

use std::collections::HashSet;

use hybrid_core::model::Kind;
use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};
use proc_macro2::TokenStream;
use syn::Result;

use crate::chi::syntax::{Block, Channel, Direction, Formal, Model, Proc, Program};
use crate::parse::{Dialect, EnumItem, Header, KINDS, Parser, Source};
use crate::syntax::{Type, Variable};

const DIALECT: Dialect =
    Dialect { keywords: &["deadlock", "delay", "eqn", "init", "skip"], has_short_rates: false, has_captures: false };

/// The tree of a macro call, with the Rust tokens of each enum and definition.
#[derive(Default)]
pub struct Call {
    pub program: Program,
    pub enums: Vec<EnumItem>,
    pub model_headers: Vec<Header>,
    pub proc_headers: Vec<Header>,
}

/// The grammar needs to know the names of modes and processes: `a || b -> p` is a guard unless `a` is one.
pub struct Grammar {
    pub callable: HashSet<String>,
}

pub fn parse(tokens: TokenStream, source: &Source) -> Result<Call> {
    Parser::run(tokens, source, DIALECT, |parser| {
        let mut grammar = Grammar { callable: HashSet::new() };
        let mut call = Call::default();
        grammar.find_callable(*parser);
        parser.repeated(|parser| grammar.definition(parser, &mut call))?;
        Ok(call)
    })
}

impl Grammar {
    fn find_callable(&mut self, mut parser: Parser<'_>) {
        while !parser.is_empty() {
            if parser.eat("proc") || parser.eat("mode") {
                self.callable.extend(parser.peek_name());
                continue;
            }
            let inside = [Brace, Bracket, Parenthesis].into_iter().find_map(|delimiter| parser.peek_group(delimiter));
            inside.into_iter().for_each(|inside| self.find_callable(inside));
            parser.token();
        }
    }

    fn definition(&self, parser: &mut Parser<'_>, call: &mut Call) -> Result<()> {
        let header = parser.header()?;
        if parser.eat("enum") {
            let (tree, item) = parser.enumeration(header)?;
            call.program.enums.push(tree);
            call.enums.push(item);
        } else if parser.eat("model") {
            let name = parser.name()?;
            let parameters = parser.parameters()?;
            call.program.models.push(Model { name, parameters, body: self.block(parser)? });
            call.model_headers.push(header);
        } else if parser.eat("proc") {
            let name = parser.name()?;
            let formals = parser.optional_group(Parenthesis, |inside| inside.list(formal))?;
            call.program.procs.push(Proc { name, formals: formals.unwrap_or_default(), body: self.block(parser)? });
            call.proc_headers.push(header);
        } else {
            return Err(parser.expected("`model`, `proc` or `enum`"));
        }
        Ok(())
    }

    /// `{ declarations process }`.
    pub fn block(&self, parser: &mut Parser<'_>) -> Result<Block> {
        parser.group(Brace, |parser| {
            let mut variables = Vec::new();
            let mut jumping = Vec::new();
            let mut initial = Vec::new();
            let mut channels = Vec::new();
            let mut modes = Vec::new();
            loop {
                parser.skip_docs()?;
                let is_jumping = eat_before_name(parser, "jumping");
                if let Some(kind) = eat_kind(parser) {
                    let declared = parser.separated(",", |parser| variable(parser, kind))?;
                    jumping.extend(declared.iter().filter(|_| is_jumping).map(|variable| variable.name.clone()));
                    variables.extend(declared);
                } else if is_jumping {
                    return Err(parser.expected("`cont`, `clock` or `disc`"));
                } else if parser.eat("init") {
                    initial.extend(parser.separated(",", Parser::expression)?);
                } else if eat_before_name(parser, "chan") {
                    channels.extend(parser.separated(",", |parser| channel(parser, false))?);
                } else if eat_before_name(parser, "mode") {
                    let name = parser.name()?;
                    parser.expect("=")?;
                    let expected = || parser.expected("the mode's process in parentheses or braces");
                    parser.peek_group(Parenthesis).or(parser.peek_group(Brace)).ok_or_else(expected)?;
                    modes.push((name, self.bracketed(parser)?));
                } else {
                    return Ok(Block { variables, jumping, initial, channels, modes, process: self.process(parser)? });
                }
                parser.expect(";")?;
            }
        })
    }
}

/// The words that begin declarations are free to be names elsewhere.
fn eat_before_name(parser: &mut Parser<'_>, word: &str) -> bool {
    let mut ahead = *parser;
    ahead.eat(word) && ahead.peek_name().is_some() && parser.eat(word)
}

fn eat_kind(parser: &mut Parser<'_>) -> Option<Kind> {
    KINDS.into_iter().find(|kind| eat_before_name(parser, kind.keyword()))
}

fn variable(parser: &mut Parser<'_>, kind: Kind) -> Result<Variable> {
    let start = *parser;
    let variable = parser.variable(kind)?;
    if variable.indices.is_some() { Err(start.error("`chi!` has no families of variables")) } else { Ok(variable) }
}

fn formal(parser: &mut Parser<'_>) -> Result<Formal> {
    parser.skip_docs()?;
    if eat_before_name(parser, "chan") {
        return channel(parser, true).map(Formal::Channel);
    }
    let kind = eat_kind(parser);
    if kind.is_none() && !eat_before_name(parser, "var") {
        return Ok(Formal::Value(parser.parameter()?.into()));
    }
    let name = parser.name()?;
    if matches!(kind, None | Some(Kind::Discrete)) && !parser.peek(":") {
        return Err(parser.expected("`:` and a type"));
    }
    Ok(Formal::Variable(name, kind, parser.after_token(":", Parser::ty)?.unwrap_or(Type::Real)))
}

fn channel(parser: &mut Parser<'_>, is_formal: bool) -> Result<Channel> {
    let name = parser.name()?;
    let direction =
        if is_formal { parser.eat_one_of(&[("!", Direction::Send), ("?", Direction::Receive)]) } else { None };
    let types = parser.after_token(":", |parser| {
        match parser.optional_group(Parenthesis, |inside| inside.list(Parser::ty))? {
            Some(types) => Ok(types),
            None if parser.eat("void") => Ok(Vec::new()),
            None => Ok(vec![parser.ty()?]),
        }
    })?;
    Ok(Channel { name, direction, types: types.unwrap_or_default() })
}

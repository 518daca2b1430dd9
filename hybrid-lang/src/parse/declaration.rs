//! Attributes, types, parameters and variables.

use hybrid_core::model::Kind;
use proc_macro2::Delimiter::{self, Brace, Bracket, Parenthesis};
use proc_macro2::{TokenStream, TokenTree};
use syn::Result;

use super::Parser;
use crate::syntax::{Enum, Expr, ExprKind, Indices, Parameter, Type, Values, Variable};

/// The kinds of variable, each of which is declared with its [keyword](Kind::keyword).
pub const KINDS: [Kind; 6] =
    [Kind::Clock, Kind::Continuous, Kind::Discrete, Kind::Input, Kind::Algebraic, Kind::Parameter];

/// What stands before a definition and carries over to its Rust item.
#[derive(Clone, Default)]
pub struct Header {
    /// Each attribute, with its `#`.
    pub attributes: Vec<TokenStream>,
    /// Empty if it is private.
    pub visibility: TokenStream,
}

impl Header {
    /// The attributes that begin with this word, such as `cfg`.
    pub fn attributes_named(&self, word: &str) -> impl Iterator<Item = &TokenStream> {
        self.attributes.iter().filter(move |attribute| words(attribute).first().is_some_and(|first| first == word))
    }

    /// Whether the user derives this trait.
    pub fn derives(&self, name: &str) -> bool {
        self.attributes_named("derive").any(|attribute| words(attribute).iter().any(|word| word == name))
    }
}

fn words(tokens: &TokenStream) -> Vec<String> {
    let each = tokens.clone().into_iter().map(|token| match token {
        TokenTree::Group(group) => words(&group.stream()),
        TokenTree::Ident(ident) => vec![ident.to_string()],
        _ => Vec::new(),
    });
    each.flatten().collect()
}

/// What the Rust item of an enum needs beside its tree.
pub struct EnumItem {
    /// Its attributes and visibility.
    pub header: Header,
    /// The attributes of each variant.
    pub variants: Vec<Vec<TokenStream>>,
}

impl Parser<'_> {
    /// Attributes and a visibility.
    pub fn header(&mut self) -> Result<Header> {
        let attributes = self.attributes()?;
        let mut visibility = TokenStream::new();
        // A `$visibility:vis` of the user's own macro arrives in invisible brackets, and may be empty.
        if self.peek_group(Delimiter::None).is_some_and(|inside| inside.is_empty() || inside.peek("pub")) {
            visibility.extend(self.token());
        } else if self.peek("pub") {
            visibility.extend(self.token());
            visibility.extend(self.peek_group(Parenthesis).and_then(|_| self.token()));
        }
        Ok(Header { attributes, visibility })
    }

    fn attributes(&mut self) -> Result<Vec<TokenStream>> {
        let mut attributes = Vec::new();
        while self.peek("#") {
            let hash = self.token();
            self.peek_group(Bracket).ok_or_else(|| self.expected("`[`"))?;
            attributes.push(hash.into_iter().chain(self.token()).collect());
        }
        Ok(attributes)
    }

    /// Steps over doc comments, where there is no Rust item for them to carry over to.
    pub fn skip_docs(&mut self) -> Result<()> {
        while self.eat("#") {
            if !self.peek_group(Bracket).is_some_and(|inside| inside.peek("doc")) {
                return Err(self.error("only a doc comment can stand here; attributes go before a definition"));
            }
            self.token();
        }
        Ok(())
    }

    /// What follows the word `enum`.
    pub fn enumeration(&mut self, header: Header) -> Result<(Enum, EnumItem)> {
        let name = self.name()?;
        let variants = self.group(Brace, |inside| inside.list(|parser| Ok((parser.attributes()?, parser.name()?))))?;
        let (attributes, variants) = variants.into_iter().unzip();
        Ok((Enum { name, variants }, EnumItem { header, variants: attributes }))
    }

    pub fn ty(&mut self) -> Result<Type> {
        match self.eat_one_of(&[("real", &Type::Real), ("int", &Type::Int), ("bool", &Type::Bool)]) {
            Some(ty) => Ok(ty.clone()),
            None => self.name().map(Type::Enum).map_err(|_| self.expected("`real`, `int`, `bool` or an enum")),
        }
    }

    /// `(gap: real = 30, ..)`, or nothing.
    pub fn parameters(&mut self) -> Result<Vec<Parameter>> {
        Ok(self.optional_group(Parenthesis, |inside| inside.list(Self::parameter))?.unwrap_or_default())
    }

    /// `gap: real = 30`.
    pub fn parameter(&mut self) -> Result<Parameter> {
        self.skip_docs()?;
        let name = self.name()?;
        self.expect(":")?;
        Ok(Parameter { name, ty: self.ty()?, default: self.after_token("=", Self::expression)? })
    }

    /// `name[indices]: type = value`, where all but the name may be missing, and `in range` may replace `= value`.
    pub fn variable(&mut self, kind: Kind) -> Result<Variable> {
        let start = *self;
        let name = self.name()?;
        let indices = self.indices()?;
        let ty = self.after_token(":", Self::ty)?;
        let values = self.values("=")?;
        let ty = match (ty, &values) {
            (Some(ty), _) => Some(ty),
            (None, _) if kind != Kind::Discrete => Some(Type::Real),
            (None, Some(Values::Exactly(value))) => type_of_literal(value),
            (None, _) => None,
        };
        let ty = ty.ok_or_else(|| start.error(format!("`{name}` needs a type, as in `{name}: int`")))?;
        Ok(Variable { name, kind, ty, indices, values })
    }

    /// `[i in 0..n]` or `[0..n]`, or nothing.
    pub fn indices(&mut self) -> Result<Option<Indices>> {
        self.optional_group(Bracket, |inside| {
            let mut ahead = *inside;
            let index = ahead.name().ok().filter(|_| ahead.eat("in")).inspect(|_| *inside = ahead);
            Ok(Indices { index, range: inside.range()? })
        })
    }

    /// `in range`, or the operator and then a value or `any`, or nothing.
    pub fn values(&mut self, operator: &str) -> Result<Option<Values>> {
        if self.eat("in") {
            return Ok(Some(Values::Within(self.range()?)));
        }
        let values = self.after_token(operator, |parser| match parser.eat("any") {
            true => Ok(Values::Any),
            false => parser.expression().map(Values::Exactly),
        })?;
        if self.peek("..") {
            Err(self.error(format!("for a range, write `in` in place of `{operator}`")))
        } else {
            Ok(values)
        }
    }
}

fn type_of_literal(value: &Expr) -> Option<Type> {
    match &value.kind {
        ExprKind::Int(_) => Some(Type::Int),
        ExprKind::Real(_) => Some(Type::Real),
        ExprKind::Bool(_) => Some(Type::Bool),
        ExprKind::Variant(enumeration, _) => Some(Type::Enum(enumeration.clone())),
        ExprKind::Negation(inner) => type_of_literal(inner),
        _ => None,
    }
}

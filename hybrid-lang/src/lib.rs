//! The source languages: for each a grammar, a syntax tree, static checks, and a lowering to the model.
//!
//! A macro parses its tokens into a tree, checks it, and emits it as one byte string. The program decodes that
//! string and lowers it, once the parameters have values. Five modules serve every language:
//!
//! | Module | Holds |
//! |---|---|
//! | `parse` | the expression grammar, and what a language gives to the macros |
//! | [`syntax`] | names, expressions and declarations, and the encoding of any tree |
//! | [`check`] | scopes, the type checker and diagnostics |
//! | [`lower`] | expressions to terms and formulas, and declarations to the variables of a network |
//! | [`runtime`] | what generated code calls |
//!
//! [`controller`] makes a controller of a component of any language. Each other module is one language, or in the
//! case of [`modal`] two, and uses no other language.
//!
//! `parse` and each language's `grammar` need the feature `grammar`, which a user's program does not enable.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

pub mod check;
pub mod lower;
#[cfg(feature = "grammar")]
pub mod parse;
pub mod runtime;
pub mod syntax;

pub mod automaton;
pub mod charon;
pub mod chi;
pub mod controller;
pub mod modal;
pub mod question;

//! The source languages: for each a syntax tree, its static checks, and its lowering to the model.
//!
//! A macro parses its tokens into a tree, checks it, and emits it as one byte string. The program decodes that
//! string and lowers it, once the parameters have values. Four modules serve every language:
//!
//! | Module | Holds |
//! |---|---|
//! | [`syntax`] | names, expressions and declarations, and the encoding of any tree |
//! | [`check`] | scopes, the type checker and diagnostics |
//! | [`lower`] | expressions to terms and formulas, and declarations to the variables of a network |
//! | [`runtime`] | what generated code calls |
//!
//! [`controller`] makes a controller of a component of any language. Each other module is one language, or in the
//! case of [`modal`] two, and uses no other language.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

pub mod check;
pub mod lower;
pub mod runtime;
pub mod syntax;

pub mod automaton;
pub mod charon;
pub mod chi;
pub mod controller;
pub mod modal;
pub mod question;

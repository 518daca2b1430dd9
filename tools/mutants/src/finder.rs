//! Walks a file, and prints a mutant wherever a rule applies.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};
use serde_json::json;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Block, Expr, ReturnType, Signature, Stmt, UnOp};

use crate::swaps::{self, BOOKKEEPING, TAKES_CONDITION};

pub struct Finder<'a> {
    pub path: &'a str,
    pub source: &'a str,
    pub function: String,
}

fn range(part: &impl Spanned) -> Range<usize> {
    part.span().byte_range()
}

fn is_logical(operator: BinOp) -> bool {
    matches!(operator, BinOp::And(_) | BinOp::Or(_))
}

fn is_bookkeeping(expr: &Expr) -> bool {
    let is_listed = |name: &syn::Ident| BOOKKEEPING.iter().any(|it| name == it);
    match expr {
        Expr::Try(it) => is_bookkeeping(&it.expr),
        Expr::MethodCall(it) => is_listed(&it.method),
        Expr::Call(it) => is_bookkeeping(&it.func),
        Expr::Path(it) => it.path.segments.last().is_some_and(|last| is_listed(&last.ident)),
        Expr::Binary(it) => matches!(&*it.left, Expr::Path(left) if left.path.is_ident("work")),
        _ => false,
    }
}

impl<'a> Finder<'a> {
    fn text(&self, part: &impl Spanned) -> &'a str {
        &self.source[range(part)]
    }

    fn print(&self, Range { start, end }: Range<usize>, change: &str, before: &str, after: &str) {
        let line = 1 + self.source[..start].matches('\n').count();
        let path = self.path;
        let function = &self.function;
        let mutant = json!({
            "path": path, "line": line, "function": function, "change": change,
            "start": start, "end": end, "before": before, "after": after,
        });
        println!("{mutant}");
    }

    fn replace(&self, expr: &Expr, change: &str, other: &str) {
        self.print(range(expr), change, "(if !crate::switch::is_on(#) { ", &format!(" }} else {{ {other} }})"));
    }

    /// Replaces one word of the expression.
    fn swap(&self, expr: &Expr, word: &impl Spanned) {
        let whole = range(expr);
        let part = range(word);
        let head = &self.source[whole.start..part.start];
        let tail = &self.source[part.end..whole.end];
        for other in swaps::of_word(self.text(word)) {
            self.replace(expr, &format!("{} becomes {other}", self.text(word)), &format!("{head}{other}{tail}"));
        }
    }

    fn force(&self, condition: &Expr, values: &[bool]) {
        for value in values.iter().filter(|_| !self.text(condition).starts_with("let ")) {
            self.print(
                range(condition),
                &format!("always {value}"),
                &format!("crate::switch::force(#, {value}, "),
                ")",
            );
        }
    }

    fn shorten(&self, items: &Expr, count: usize) {
        self.print(range(items), &format!("at most {count} items"), &format!("crate::switch::take(#, {count}, "), ")");
    }

    fn visit_function(&mut self, signature: &Signature, body: &Block) {
        self.function = signature.ident.to_string();
        if BOOKKEEPING.contains(&self.function.as_str()) {
            return;
        }
        let result = if let ReturnType::Type(_, it) = &signature.output { self.text(it) } else { "" };
        let start = range(body).start + 1;
        for value in swaps::of_result(result) {
            let early = format!(" if crate::switch::is_on(#) {{ return {value}; }}");
            self.print(start..start, &format!("returns {value}"), &early, "");
        }
        if let ("bool", Some(Stmt::Expr(last, None))) = (result, body.stmts.last()) {
            self.force(last, &[true, false]);
        }
        self.visit_block(body);
    }

    fn mutate_method_call(&self, expr: &Expr, call: &syn::ExprMethodCall) {
        self.swap(expr, &call.method);
        match (self.text(&call.method), call.args.first()) {
            (method, Some(Expr::Closure(it))) if TAKES_CONDITION.contains(&method) => {
                self.force(&it.body, &[true, false]);
            }
            ("then" | "then_some", _) => self.force(&call.receiver, &[true, false]),
            ("for_each" | "try_for_each" | "flat_map" | "fold", _) => self.shorten(&call.receiver, 1),
            ("chain", Some(rest)) => [&*call.receiver, rest].into_iter().for_each(|items| self.shorten(items, 0)),
            ("abs" | "floor" | "inverse", None) => {
                self.replace(expr, &format!("no {}", call.method), &format!("({}).clone()", self.text(&call.receiver)));
            }
            ("relaxed", None) => self.replace(expr, "no relaxed", self.text(&call.receiver)),
            _ => {}
        }
    }

    fn mutate_call(&self, expr: &Expr, call: &syn::ExprCall) {
        self.swap(expr, &call.func);
        match (self.text(&call.func), call.args.first()) {
            ("Goal::all" | "Goal::any", Some(Expr::Array(parts))) => {
                for (part, value) in parts.elems.iter().flat_map(|part| [(part, true), (part, false)]) {
                    self.replace(part, &format!("the goal {value}"), &format!("Goal::constant({value})"));
                }
            }
            ("Goal::all" | "Goal::any" | "Formula::all" | "Formula::any", Some(parts)) => self.shorten(parts, 1),
            _ => {}
        }
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        self.visit_function(&item.sig, &item.block);
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.visit_function(&item.sig, &item.block);
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        if let Stmt::Expr(expr, Some(_)) = statement
            && !matches!(expr, Expr::Return(_) | Expr::Continue(_) | Expr::Break(_))
            && !is_bookkeeping(expr)
        {
            self.print(range(statement), "deleted", "if !crate::switch::is_on(#) { ", " }");
        }
        visit::visit_stmt(self, statement);
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        arm.guard.iter().for_each(|(_, guard)| self.force(guard, &[true, false]));
        visit::visit_arm(self, arm);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            _ if is_bookkeeping(expr) => return,
            Expr::Binary(it) if is_logical(it.op) => {
                // Each operand in turn stops mattering.
                let operands = [&*it.left, &*it.right].into_iter();
                operands
                    .filter(
                        |operand| !matches!(operand, Expr::Binary(inner) if self.text(&inner.op) == self.text(&it.op)),
                    )
                    .for_each(|operand| self.force(operand, &[matches!(it.op, BinOp::And(_))]));
            }
            Expr::Binary(it) => self.swap(expr, &it.op),
            Expr::Unary(it) if !matches!(it.op, UnOp::Deref(_)) => {
                self.replace(expr, &format!("no {}", self.text(&it.op)), &format!("({}).clone()", self.text(&it.expr)));
            }
            Expr::If(it) => self.force(&it.cond, &[true, false]),
            Expr::ForLoop(it) => self.shorten(&it.expr, 1),
            Expr::MethodCall(it) => self.mutate_method_call(expr, it),
            Expr::Call(it) => {
                self.mutate_call(expr, it);
                return it.args.iter().for_each(|argument| self.visit_expr(argument));
            }
            Expr::Lit(_) | Expr::Path(_) | Expr::Continue(_) => self.swap(expr, expr),
            _ => {}
        }
        visit::visit_expr(self, expr);
    }

    /// The kernel's own macros end in `=> expression`.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let tokens: Vec<TokenTree> = call.tokens.clone().into_iter().collect();
        let arrow = tokens.windows(2).position(|pair| pair[0].to_string() == "=" && pair[1].to_string() == ">");
        if let Some(Ok(body)) = arrow.map(|at| syn::parse2(TokenStream::from_iter(tokens[at + 2..].iter().cloned()))) {
            self.visit_expr(&body);
        }
    }

    fn visit_field_value(&mut self, field: &syn::FieldValue) {
        if field.colon_token.is_some() {
            self.visit_expr(&field.expr);
        }
    }

    // These hold tests, or what is evaluated at compile time.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
    fn visit_item_const(&mut self, _: &syn::ItemConst) {}
    fn visit_impl_item_const(&mut self, _: &syn::ImplItemConst) {}
    fn visit_pat(&mut self, _: &syn::Pat) {}
    fn visit_type(&mut self, _: &syn::Type) {}
}

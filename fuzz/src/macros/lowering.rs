//! Does with an expansion's tree what the compiled program would do.

use std::sync::LazyLock;

use hybrid_core::ModelError;
use hybrid_core::expr::RustFunction;
use hybrid_lang::charon::syntax::Role;
use hybrid_lang::charon::{Export, Subject, Unit};
use hybrid_lang::question::{Capture, Question};
use hybrid_lang::runtime::Request;
use hybrid_lang::syntax::decode;
use hybrid_lang::{automaton, charon};
use hybrid_core::model::Network;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::LitByteStr;

/// The first byte string after this word.
fn tree_after(word: &str, expansion: TokenStream) -> Option<Vec<u8>> {
    let mut open = vec![expansion.into_iter()];
    let mut has_seen_word = false;
    loop {
        match open.last_mut()?.next() {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(TokenTree::Ident(ident)) => has_seen_word |= ident == word,
            Some(literal @ TokenTree::Literal(_)) if has_seen_word => {
                return syn::parse2::<LitByteStr>(literal.into()).ok().map(|it| it.value());
            }
            Some(_) => {}
        }
    }
}

pub fn automata(expansion: TokenStream) -> Result<Vec<Network>, String> {
    let Some(tree) = tree_after("__TREE", expansion) else { return Ok(Vec::new()) };
    let program: automaton::syntax::Program = decode(&tree).expect("a tree decodes");
    let closed = program.definitions.iter().enumerate().filter(|(_, it)| it.shared().next().is_none());
    let each = closed.map(|(definition, it)| {
        automaton::lower(&program, Request { file: "", definition, arguments: &vec![None; it.parameters.len()] })
    });
    Vec::from_iter(each).into_iter().map(|it| it.map_err(|error| error.message)).collect()
}

pub fn agents(expansion: TokenStream) -> Result<(), String> {
    let Some(tree) = tree_after("__TREE", expansion) else { return Ok(()) };
    let program: charon::syntax::Program = decode(&tree).expect("a tree decodes");
    let functions = program.functions.iter().map(|it| RustFunction {
        name: "function",
        file: "",
        arity: it.parameters.len(),
        body: |arguments| arguments.iter().sum(),
    });
    let functions = functions.collect::<Vec<_>>().leak();
    let unit = Box::leak(Box::new(Unit { file: "", tree: tree.leak(), functions, imports: &[] }));
    let agents = program.definitions.iter().enumerate().filter(|(_, it)| it.role == Role::Agent);
    let each = agents.map(|(definition, it)| {
        Subject { export: Export { unit, definition }, arguments: vec![None; it.parameters.len()] }.model()
    });
    Vec::from_iter(each).into_iter().try_for_each(|it| it.map(drop).map_err(|error| error.to_string()))
}

/// Asks the question of a model that has a name of each kind. Every value between braces is 2.
pub fn question(expansion: TokenStream, bind: fn(Question, &Network) -> Option<ModelError>) -> Result<(), String> {
    static NETWORK: LazyLock<Network> = LazyLock::new(|| {
        let model = quote! { hybrid
            enum Mode { Off, On }
            automaton Process { clock x; initial loc idle { edge goto cs; } loc cs {} }
            system Whole(n: int = 2) {
                clock x, y; disc m = Mode::Off, k = 0, b = true; param limit in 0..;
                instance p[i in 0..n] = Process(); instance q = Process();
            }
        };
        automata(crate::generate::expand(model, |context, tokens| context.language(&automaton::grammar::AUTOMATON, tokens)))
            .ok()
            .and_then(|mut it| it.pop())
            .expect("the model is valid")
    });
    let count = expansion.to_string().matches("capture").count();
    let tree = tree_after("tree", expansion).ok_or("the question has no tree")?.leak();
    let captured = (0..count).map(|_| 2.capture()).collect();
    bind(Question { text: "", file: "", tree, captured }, &NETWORK).map_or(Ok(()), |error| Err(error.to_string()))
}

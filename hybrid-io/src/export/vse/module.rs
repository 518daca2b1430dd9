//! The specification as a TLA+ module, with a config for TLC.

use hybrid_core::expr::{Formula, Spelling};
use hybrid_core::{ModelError, Rational};
use rustc_hash::FxHashSet;

use super::scaled::Logic;
use super::{Action, CAVEAT, Choice, Specification};
use crate::export::Files;
use crate::export::names::Namespace;
use crate::print::put;
use crate::translate::Result;

const KEYWORDS: &str = "ASSUME ASSUMPTION AXIOM BOOLEAN CASE CHOOSE CONSTANT CONSTANTS DOMAIN ELSE ENABLED EXCEPT \
    EXTENDS FALSE IF IN INSTANCE LAMBDA LET LOCAL MODULE OTHER RECURSIVE STRING SUBSET THEN THEOREM TRUE UNCHANGED \
    UNION VARIABLE VARIABLES WITH ACTION BY COROLLARY DEF DEFINE DEFS HAVE HIDE LEMMA NEW OBVIOUS OMITTED ONLY PICK \
    PROOF PROPOSITION PROVE QED STATE SUFFICES TAKE TEMPORAL USE WITNESS";
/// The operators of fairness, which need no blank after them.
const FAIRNESS: &[&str] = &["WF_", "SF_"];
/// The modules that ours extends.
const EXTENDED: &str = "Integers Naturals";
/// What our module and those define.
const DEFINED: &str = "c state vars Init Next Spec Scope Safety Property Int Nat";

/// `name` is that of the module's file, if it is known.
pub fn module(spec: &Specification, name: Option<&str>, granularity: u32) -> Result<Files> {
    if granularity == 0 {
        return Err(ModelError::new("the granularity must be above 0"));
    }
    let actions: Vec<_> = spec.actions.iter().map(|action| action.name.as_str()).collect();
    let keywords = Namespace::new(&format!("{KEYWORDS} {EXTENDED} {DEFINED} {}", actions.join(" ")));
    let mut logic = Logic::new(&spec.network, &keywords.reserving_prefixes(FAIRNESS), [" /\\ ", " \\/ "], "~ ");
    logic.locations.iter_mut().for_each(|name| *name = format!("\"{name}\""));
    let variables = logic.names.variables(spec.variables.iter().copied());
    let conjuncts =
        |action: &Action| conjuncts(action, &logic, granularity.into()).map_err(|error| error.at(&action.origin));

    let mut text = format!("---- MODULE {} ----\n", module_name(name, &spec.network.name)?);
    put!(text, "\\* {CAVEAT}\nEXTENDS Integers\n\nCONSTANT c\nASSUME c \\in Nat /\\ c > 0\n");
    put!(text, "VARIABLES {variables}, state\nvars == <<{variables}, state>>\n\nInit ==");
    for start in &spec.starts {
        put!(text, "  \\/ /\\ {}", conjuncts(start)?.join("\n     /\\ "));
    }
    for action in &spec.actions {
        put!(text, "\n{} ==\n  /\\ {}", action.name, conjuncts(action)?.join("\n  /\\ "));
    }
    put!(text, "\nNext == {}\n", [&actions[..], &["UNCHANGED vars"]].concat().join(" \\/ "));
    put!(text, "Spec ==\n  /\\ Init\n  /\\ [][Next]_vars");
    spec.actions.iter().filter(|action| action.is_fair).for_each(|action| put!(text, "  /\\ WF_vars({})", action.name));

    let mut config = format!("\\* {CAVEAT}\nSPECIFICATION Spec\nCONSTANT c = {granularity}\n");
    let claims = [
        ("CONSTRAINT", "Scope", (spec.scope != Formula::TRUE).then(|| logic.formula(&spec.scope))),
        ("INVARIANT", "Safety", spec.safety.as_ref().map(|safety| logic.formula(safety))),
        ("PROPERTY", "Property", spec.property.as_ref().map(|property| logic.temporal(property))),
    ];
    for (role, name, claim) in claims.into_iter().filter_map(|(role, name, claim)| Some((role, name, claim?))) {
        put!(text, "\n{name} == {claim}");
        put!(config, "{role} {name}");
    }
    Ok(Files { model: text + "====\n", config: Some(config) })
}

/// TLC finds a module by the name of its file, so that name cannot be mended here.
fn module_name(file: Option<&str>, model: &str) -> Result<String> {
    let is_reserved = |name: &str| {
        KEYWORDS.split(' ').chain(EXTENDED.split(' ')).any(|word| word == name)
            || FAIRNESS.iter().any(|prefix| name.starts_with(prefix))
    };
    let is_valid = |name: &str| {
        name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && name.bytes().any(|byte| byte.is_ascii_alphabetic())
            && !is_reserved(name)
    };
    let mended = |name: &str| match is_valid(name) {
        true => name.into(),
        false => Namespace::new(&format!("{KEYWORDS} {EXTENDED}")).reserving_prefixes(FAIRNESS).claim(name),
    };
    match file {
        Some(name) if !is_valid(name) => Err(ModelError::new(format!(
            "a module must have the name of its file, and none can be called `{name}`; use `{}.tla`",
            mended(name)
        ))),
        _ => Ok(mended(file.unwrap_or(model))),
    }
}

/// TLC must be given each value before a condition reads it.
fn conjuncts(action: &Action, logic: &Logic, granularity: Rational) -> Result<Vec<String>> {
    let mut parts = vec![format!("state = {}", logic.locations[action.source.index()])];
    parts.extend(action.target.map(|target| format!("state' = {}", logic.locations[target.index()])));
    for choice in &action.choices {
        parts.push(enumeration(choice, logic, &granularity)?);
    }
    let given: FxHashSet<_> = parts.iter().collect();
    let new: Vec<_> = logic.conjuncts(&action.body).filter(|part| !given.contains(part)).collect();
    parts.extend(new);
    if !action.unchanged.is_empty() {
        parts.push(format!("UNCHANGED <<{}>>", logic.names.variables(action.unchanged.iter().copied())));
    }
    Ok(parts)
}

fn enumeration((symbol, range): &Choice, logic: &Logic, granularity: &Rational) -> Result<String> {
    let name = logic.symbol(*symbol);
    let refuse = |cause: String| Err(ModelError::new(cause));
    let times_c = |value: Rational| match value.to_i64() {
        Some(0) => "0".into(),
        Some(1) => "c".into(),
        _ => format!("{value} * c"),
    };
    match range {
        None => refuse(format!("TLC lists the values of `{name}`, which have no constant bounds here")),
        Some((low, high)) if (low * granularity).ceil() > high * granularity => refuse(format!(
            "`{name}` has no whole value here; make the granularity a multiple of {}",
            low.denominator()
        )),
        Some((low, high)) if low == high && low.is_integer() => Ok(format!("{name} = {}", times_c(low.clone()))),
        Some((low, high)) => Ok(format!("{name} \\in ({})..({})", times_c(low.floor()), times_c(high.ceil()))),
    }
}

//! Reads the expressions of [`notation`](crate::notation). Binary operators have a space on each side.

use hybrid_core::expr::{Formula, Function, Relation, Term};
use hybrid_core::model::Network;

type Operator = fn(Term, Term) -> Term;

/// Splits at the last `separator` outside parentheses.
fn split<'a>(text: &'a str, separator: &str) -> Option<(&'a str, &'a str)> {
    let is_outside = |end: usize| text[..end].matches('(').count() == text[..end].matches(')').count();
    let (position, _) = text.rmatch_indices(separator).find(|(position, _)| is_outside(*position))?;
    Some((text[..position].trim(), text[position + separator.len()..].trim()))
}

fn inside<'a>(text: &'a str, function: &str) -> Option<&'a str> {
    text.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')
}

pub fn formula(network: &Network, text: &str) -> Formula {
    use Relation::*;
    if let Some((left, right)) = split(text, " || ") {
        return Formula::any([formula(network, left), formula(network, right)]);
    }
    if let Some((left, right)) = split(text, " && ") {
        return Formula::all([formula(network, left), formula(network, right)]);
    }
    for relation in [Less, AtMost, Equal, AtLeast, Greater] {
        if let Some((left, right)) = split(text, &format!(" {} ", relation.symbol())) {
            return term(network, left).compare(relation, term(network, right));
        }
    }
    if let Some((component, location)) = text.strip_prefix('@').and_then(|name| name.split_once('.')) {
        let component = network.component_named(component).expect(text);
        return Formula::At(component, network[component].location_named(location).expect(text));
    }
    match (text.strip_prefix('!'), inside(text, "")) {
        (Some(inner), _) => !formula(network, inner),
        (_, Some(inner)) => formula(network, inner),
        _ => Formula::Constant(text.parse().expect(text)),
    }
}

pub fn term(network: &Network, text: &str) -> Term {
    let operators: [(&str, Operator); 5] = [
        (" + ", |a, b| a + b),
        (" - ", |a, b| a - b),
        (" % ", |a, b| Term::Call(Function::Remainder, [a, b].into())),
        (" * ", |a, b| a * b),
        (" / ", |a, b| a / b),
    ];
    for (operator, apply) in operators {
        if let Some((left, right)) = split(text, operator) {
            return apply(term(network, left), term(network, right));
        }
    }
    let variable = |name: &str| network.variable_named(name).expect(name);
    if let Some(name) = inside(text, "der") {
        Term::rate(variable(name))
    } else if let Some(name) = inside(text, "next") {
        Term::next(variable(name))
    } else if let Some(inner) = inside(text, "abs") {
        Term::Call(Function::Abs, [term(network, inner)].into())
    } else if let Some(inner) = inside(text, "") {
        term(network, inner)
    } else if let Some(inner) = inside(text, "-") {
        -term(network, inner)
    } else {
        text.parse::<hybrid::Rational>().map_or_else(|_| Term::value(variable(text)), Term::from)
    }
}

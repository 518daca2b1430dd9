//! The stored form of a certificate.

use std::collections::HashMap;

use hybrid_core::expr::{Bound, Constraint, LinearForm, Symbol};
use hybrid_core::model::{ComponentId, LocationId, Network, VarId};
use hybrid_core::{ModelError, Rational};
use serde_json::{Map, Value, json};

use super::document::{Document, Read, expect_keys, field, list, object, string};
use super::{Invariant, Region};

const FORMAT: &str = "hybrid-certificate";
const VERSION: u32 = 1;
/// The characters of one number. To reduce a fraction takes the square of its length.
const MAX_DIGITS: usize = 100_000;

/// Distinct names for a list of things. The second thing that is called `x` gets the name `x#2`.
struct Names {
    names: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Names {
    fn new<'a>(wanted: impl Iterator<Item = &'a String>) -> Self {
        let mut names = Vec::new();
        let mut positions = HashMap::new();
        let mut counts = HashMap::new();
        for wanted in wanted {
            let mut name = wanted.clone();
            let count = counts.entry(wanted).or_insert(1);
            while positions.contains_key(&name) {
                *count += 1;
                name = format!("{wanted}#{count}");
            }
            positions.insert(name.clone(), names.len());
            names.push(name);
        }
        Self { names, positions }
    }

    fn find(&self, what: &str, name: &str) -> Read<usize> {
        self.positions.get(name).copied().ok_or_else(|| format!("the model has no {what} `{name}`"))
    }
}

/// Writes and reads the certificates of one network.
pub struct Codec<'a> {
    network: &'a Network,
    variables: Names,
    components: Names,
    locations: Vec<Names>,
}

impl<'a> Codec<'a> {
    pub fn new(network: &'a Network) -> Self {
        let components = || network.components.iter();
        Self {
            network,
            variables: Names::new(network.variables.iter().map(|variable| &variable.name)),
            components: Names::new(components().map(|component| &component.name)),
            locations: components().map(|owner| Names::new(owner.locations.iter().map(|at| &at.name))).collect(),
        }
    }

    /// Each fact and region has a line of its own, so that two certificates can be compared with `diff`.
    pub fn write(&self, horizon: Option<&Rational>, invariant: &Invariant) -> String {
        let regions = |regions: &[Region]| lines(regions.iter().map(|region| self.write_region(region)));
        let domains = invariant.domains.iter().map(|(variable, values)| {
            let values: Vec<_> = values.iter().map(write_number).collect();
            json!({ "variable": self.variables.names[variable.index()], "values": values })
        });
        let fields = [
            ("format", json!(FORMAT).to_string()),
            ("version", VERSION.to_string()),
            ("model", json!(self.network.name).to_string()),
            ("horizon", json!(horizon.map(write_number)).to_string()),
            ("domains", lines(domains)),
            ("facts", lines(invariant.facts.iter().map(|fact| self.write_constraint(fact)))),
            ("within", invariant.within.as_deref().map_or("null".into(), regions)),
            ("outside", regions(&invariant.outside)),
        ];
        format!("{{\n{}\n}}\n", fields.map(|(key, value)| format!("  \"{key}\": {value}")).join(",\n"))
    }

    fn write_region(&self, region: &Region) -> Value {
        let locations = region.locations.iter().map(|(component, location)| {
            let location = &self.locations[component.index()].names[location.index()];
            (self.components.names[component.index()].clone(), json!(location))
        });
        json!({
            "at": locations.collect::<Map<_, _>>(),
            "values": self.write_numbers(region.values.iter().map(|(variable, value)| (*variable, value))),
            "where": region.constraints.iter().map(|constraint| self.write_constraint(constraint)).collect::<Vec<_>>(),
        })
    }

    fn write_constraint(&self, Constraint { form, bound }: &Constraint) -> Value {
        let sum = self.write_numbers(form.terms().iter().map(|(symbol, factor)| (symbol.variable(), factor)));
        json!([sum, bound.relation().symbol(), write_number(&-form.constant())])
    }

    fn write_numbers<'b>(&self, numbers: impl Iterator<Item = (VarId, &'b Rational)>) -> Map<String, Value> {
        numbers.map(|(variable, n)| (self.variables.names[variable.index()].clone(), write_number(n))).collect()
    }

    /// The horizon and the invariant.
    pub fn read(&self, text: &str) -> Result<(Option<Rational>, Invariant), ModelError> {
        let parts = Document::parse(text).and_then(|document| self.read_document(&document));
        parts.map_err(|cause| ModelError::new(format!("cannot read the certificate: {cause}")))
    }

    fn read_document(&self, document: &Document<'_>) -> Read<(Option<Rational>, Invariant)> {
        if document.field("format", |value| Ok(value == FORMAT)) != Ok(true) {
            return Err(format!("`format` is not \"{FORMAT}\""));
        }
        let version = document.field("version", |value| value.as_f64().ok_or_else(|| "expected a number".into()))?;
        if version != f64::from(VERSION) {
            return Err(format!("it has version {version}, and this release reads version {VERSION}"));
        }
        document.expect_keys(&["format", "version", "model", "horizon", "domains", "facts", "within", "outside"])?;
        let model = document.field("model", |name| string(name).map(str::to_owned))?;
        if model != self.network.name {
            return Err(format!("it is for the model {model:?}, not {:?}", self.network.name));
        }
        let regions = |key| document.list(key, |region| self.read_region(region));
        let invariant = Invariant {
            domains: document.list("domains", |domain| self.read_domain(domain))?,
            facts: document.list("facts", |fact| self.read_constraint(fact))?,
            within: (!document.is_null("within")).then(|| regions("within")).transpose()?,
            outside: regions("outside")?,
        };
        Ok((document.field("horizon", |value| (!value.is_null()).then(|| read_horizon(value)).transpose())?, invariant))
    }

    fn read_domain(&self, domain: &Value) -> Read<(VarId, Vec<Rational>)> {
        expect_keys(domain, &["variable", "values"])?;
        let variable = field(domain, "variable", |name| self.variables.find("variable", string(name)?))?;
        Ok((VarId::new(variable), field(domain, "values", |values| list(values, read_number))?))
    }

    fn read_region(&self, region: &Value) -> Read<Region> {
        expect_keys(region, &["at", "values", "where"])?;
        let read_location = |(component, location): (&String, &Value)| {
            let position = self.components.find("component", component)?;
            let location = self.locations[position].find("location", string(location)?)?;
            Ok((ComponentId::new(position), LocationId::new(location)))
        };
        let mut locations: Vec<_> = field(region, "at", |at| object(at)?.iter().map(read_location).collect())?;
        locations.sort();
        Ok(Region {
            locations,
            values: field(region, "values", |values| self.read_numbers(values))?,
            constraints: field(region, "where", |value| list(value, |item| self.read_constraint(item)))?,
        })
    }

    fn read_constraint(&self, constraint: &Value) -> Read<Constraint> {
        let Some([sum, relation, number]) = constraint.as_array().map(Vec::as_slice) else {
            return Err(r#"expected a constraint such as [{"x": "2"}, ">=", "1/3"]"#.into());
        };
        let terms = self.read_numbers(sum)?.into_iter().map(|(variable, factor)| (Symbol::Value(variable), factor));
        let form = LinearForm::new(terms, -read_number(number)?);
        let (form, bound) = match string(relation)? {
            "==" => (form, Bound::Zero),
            ">=" => (form, Bound::NonNegative),
            ">" => (form, Bound::Positive),
            "<=" => (form.negated(), Bound::NonNegative),
            "<" => (form.negated(), Bound::Positive),
            other => return Err(format!("`{other}` is not one of <, <=, ==, >= and >")),
        };
        Ok(Constraint { form, bound })
    }

    fn read_numbers(&self, numbers: &Value) -> Read<Vec<(VarId, Rational)>> {
        let entries = object(numbers)?
            .keys()
            .map(|name| Ok((VarId::new(self.variables.find("variable", name)?), field(numbers, name, read_number)?)));
        let mut numbers = entries.collect::<Read<Vec<_>>>()?;
        numbers.sort();
        numbers.shrink_to_fit();
        Ok(numbers)
    }
}

fn lines(items: impl Iterator<Item = Value>) -> String {
    let items: Vec<_> = items.map(|item| format!("\n    {item}")).collect();
    if items.is_empty() { "[]".into() } else { format!("[{}\n  ]", items.join(",")) }
}

/// A string, since readers of JSON round its numbers.
fn write_number(number: &Rational) -> Value {
    Value::String(format!("{number:#}"))
}

fn read_number(value: &Value) -> Read<Rational> {
    let text = string(value)?;
    if text.len() > MAX_DIGITS {
        return Err(format!("the number is longer than {MAX_DIGITS} characters"));
    }
    text.parse().map_err(|error| format!("{error}"))
}

/// No state comes before time 0, so a negative horizon would make any claim true.
fn read_horizon(value: &Value) -> Read<Rational> {
    Some(read_number(value)?).filter(|horizon| !horizon.is_negative()).ok_or_else(|| "it is negative".into())
}

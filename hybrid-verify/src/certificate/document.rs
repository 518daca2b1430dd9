//! Reads JSON within a bound on memory, and says where it is not as expected.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use serde_json::{Map, Value};

/// What the text and all that is read from it may take, by the estimate of [`memory`].
const MAX_MEMORY: usize = 512 << 20;
/// The bytes of one field or item, whose tree may take a hundred times as much.
const MAX_ITEM: usize = 2 << 20;

/// The error starts with the path to the place, once there is one.
pub type Read<T> = Result<T, String>;

/// An object whose lists may be long. Only one item at a time becomes a tree.
pub struct Document<'a>(BTreeMap<String, &'a RawValue>);

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Read<Self> {
        if memory(text) > MAX_MEMORY {
            return Err(format!("it would take more than {} MiB of memory", MAX_MEMORY >> 20));
        }
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map(Self).map_err(|error| error.to_string())
    }

    pub fn expect_keys(&self, keys: &[&str]) -> Read<()> {
        expect_among(self.0.keys(), keys)
    }

    pub fn is_null(&self, key: &str) -> bool {
        self.0.get(key).is_some_and(|value| value.get() == "null")
    }

    pub fn field<T>(&self, key: &str, read: impl FnOnce(&Value) -> Read<T>) -> Read<T> {
        inside(key, self.0.get(key), |value| read(&tree(value)?))
    }

    pub fn list<T>(&self, key: &str, read: impl Fn(&Value) -> Read<T>) -> Read<Vec<T>> {
        inside(key, self.0.get(key), |value| {
            let items: Vec<&RawValue> = serde_json::from_str(value.get()).map_err(|_| NO_LIST)?;
            each(&items, |item| read(&tree(item)?))
        })
    }
}

const NO_LIST: &str = "expected a list";

/// An exponent, as in `"1e4000"`, takes all its digits.
fn memory(text: &str) -> usize {
    let each = text.as_bytes().windows(2).map(|pair| match pair {
        [b'[', _] => 160,
        [b':', _] => 64,
        [b',', _] => 40,
        [b'0'..=b'9' | b'.', b'e' | b'E'] => 1_700,
        _ => 2,
    });
    each.fold(0, usize::saturating_add)
}

fn tree(value: &RawValue) -> Read<Value> {
    if value.get().len() > MAX_ITEM {
        return Err(format!("it is longer than {} MiB", MAX_ITEM >> 20));
    }
    serde_json::from_str(value.get()).map_err(|error| error.to_string())
}

pub fn string(value: &Value) -> Read<&str> {
    value.as_str().ok_or_else(|| "expected a string".into())
}

pub fn object(value: &Value) -> Read<&Map<String, Value>> {
    value.as_object().ok_or_else(|| "expected an object".into())
}

pub fn expect_keys(value: &Value, keys: &[&str]) -> Read<()> {
    expect_among(object(value)?.keys(), keys)
}

pub fn field<T>(object: &Value, key: &str, read: impl FnOnce(&Value) -> Read<T>) -> Read<T> {
    inside(key, object.get(key), read)
}

pub fn list<T>(value: &Value, read: impl Fn(&Value) -> Read<T>) -> Read<Vec<T>> {
    each(value.as_array().ok_or(NO_LIST)?, read)
}

fn expect_among<'k>(mut found: impl Iterator<Item = &'k String>, keys: &[&str]) -> Read<()> {
    found.find(|key| !keys.contains(&key.as_str())).map_or(Ok(()), |key| Err(format!("unknown field `{key:.100}`")))
}

fn inside<V, T>(key: &str, value: Option<V>, read: impl FnOnce(V) -> Read<T>) -> Read<T> {
    read(value.ok_or_else(|| format!("`{key}` is missing"))?).map_err(|cause| format!("in `{key}`: {cause}"))
}

fn each<V, T>(items: &[V], read: impl Fn(&V) -> Read<T>) -> Read<Vec<T>> {
    let mut all = Vec::new();
    for (position, item) in items.iter().enumerate() {
        all.push(read(item).map_err(|cause| format!("item {}: {cause}", position + 1))?);
    }
    all.shrink_to_fit();
    Ok(all)
}

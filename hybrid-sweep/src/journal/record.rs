//! The line of one point in a results file.

use serde_json::{Value, json};

use crate::finding::{Finding, Outcome};
use crate::fingerprint::Fingerprint;
use crate::space::{Point, exact_json};

pub struct Record {
    pub point: u64,
    pub fingerprint: Fingerprint,
    pub finding: Finding,
}

impl Record {
    /// Without its line end. A float is a string, which is read back to the same bits, and can be infinite.
    pub fn line(point: &Point, fingerprint: Fingerprint, finding: &Finding) -> String {
        let Finding { outcome, horizon, time, recorded, reason } = finding;
        let float = |number: &f64| Value::from(format!("{number:?}"));
        let fields = [
            ("point", Some(point.number().into())),
            ("at", Some(point.to_json())),
            ("outcome", Some(outcome.name().into())),
            ("horizon", (*outcome == Outcome::Safe).then(|| horizon.as_ref().map(exact_json).into())),
            ("time", time.as_ref().map(float)),
            ("last", (!recorded.is_empty()).then(|| recorded.iter().map(float).collect())),
            ("reason", reason.as_ref().map(|reason| json!(reason))),
            ("fingerprint", Some(fingerprint.to_string().into())),
        ];
        let fields = fields.into_iter().filter_map(|(key, value)| Some(format!("\"{key}\":{}", value?)));
        format!("{{{}}}", fields.collect::<Vec<_>>().join(","))
    }

    /// The error says what is wrong with the line.
    pub fn parse(line: &[u8]) -> Result<Self, String> {
        let json: Value = serde_json::from_slice(line).map_err(|_| "it is not JSON in UTF-8")?;
        let float = |value: &Value| value.as_str()?.parse::<f64>().ok();
        let outcome =
            required(&json, "outcome", |value| Outcome::ALL.iter().copied().find(|outcome| *value == outcome.name()))?;
        let horizon = |value: &Value| if value.is_null() { Some(None) } else { value.as_str()?.parse().ok().map(Some) };
        let finding = Finding {
            outcome,
            horizon: if outcome == Outcome::Safe { required(&json, "horizon", horizon)? } else { None },
            time: optional(&json, "time", float)?,
            recorded: optional(&json, "last", |value| value.as_array()?.iter().map(float).collect())?
                .unwrap_or_default(),
            reason: optional(&json, "reason", |value| value.as_str().map(String::from))?,
        };
        let fingerprint = required(&json, "fingerprint", |value| Fingerprint::parse(value.as_str()?))?;
        Ok(Self { point: required(&json, "point", Value::as_u64)?, fingerprint, finding })
    }
}

fn optional<T>(json: &Value, key: &str, read: impl Fn(&Value) -> Option<T>) -> Result<Option<T>, String> {
    json.get(key).map(|value| read(value).ok_or_else(|| format!("its `{key}` cannot be {value}"))).transpose()
}

fn required<T>(json: &Value, key: &str, read: impl Fn(&Value) -> Option<T>) -> Result<T, String> {
    optional(json, key, read)?.ok_or_else(|| format!("it has no `{key}`"))
}

//! The code through which the simulator calls `step`.

use super::expression::Printer;
use super::items::Port;
use super::names::escaped;
use crate::controller::ir::Role;
use hybrid_core::model::{Sort, VarId};

impl Printer<'_> {
    pub fn bridge(&self) -> String {
        let inputs = self.ports(Role::Input).into_iter().map(|Port { field, value, flag, .. }| {
            match (value.map(|id| self.read(id)), flag.map(|id| self.read(id))) {
                (Some(value), Some(flag)) => format!("{field}: ({flag}).then_some({value}),"),
                (value, flag) => format!("{field}: {},", value.or(flag).unwrap_or_default()),
            }
        });
        let outputs = self.ports(Role::Output).into_iter().map(|Port { field, value, flag, .. }| {
            match (value.map(|id| self.write(id, "value")), flag.map(|id| self.write(id, "true"))) {
                (Some(value), Some(flag)) => format!("if let Some(value) = outputs.{field} {{ {value} {flag} }}"),
                (Some(value), None) => format!("let value = outputs.{field}; {value}"),
                (None, flag) => format!("if outputs.{field} {{ {} }}", flag.unwrap_or_default()),
            }
        });
        let name = &self.ir.name;
        let inputs = inputs.collect::<String>();
        let outputs = outputs.collect::<String>();
        format!("let outputs = self.step({name}Inputs {{ {inputs} }}); {outputs}")
    }

    fn read(&self, variable: VarId) -> String {
        let number = format!("read({})", variable.index());
        match self.sort(variable) {
            Sort::Real => format!("{number} as {}", self.real),
            Sort::Int => format!("{number}.round() as i64"),
            Sort::Bool => format!("{number} > 0.5"),
            Sort::Enum(it) => {
                let variants: String =
                    it.variants.iter().map(|name| format!("{}::{},", it.name, escaped(name))).collect();
                format!("[{variants}][({number}.round() as usize).min({})]", it.variants.len() - 1)
            }
        }
    }

    fn write(&self, variable: VarId, value: &str) -> String {
        let widening = if *self.sort(variable) == Sort::Real { "" } else { " as i64" };
        format!("write({}, {value}{widening} as f64);", variable.index())
    }
}

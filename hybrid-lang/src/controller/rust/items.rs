//! The types and the public methods of a controller.

use super::block;
use super::expression::Printer;
use super::names::{escaped, snake};
use crate::controller::ir::{Event, Role};
use hybrid_core::expr::Term;
use hybrid_core::model::{Sort, VarId};

pub const DERIVE_EQ: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";
const DERIVE: &str = "#[derive(Clone, Copy, Debug, PartialEq)]";

/// A field of the inputs or of the outputs.
pub struct Port<'a> {
    pub name: &'a str,
    pub field: String,
    pub value: Option<VarId>,
    /// Present for an event.
    pub flag: Option<VarId>,
}

impl<'a> Printer<'a> {
    pub fn ports(&self, role: Role) -> Vec<Port<'a>> {
        let port = |name: &'a str, value, flag| Port { name, field: escaped(&snake(name)), value, flag };
        let variables = self.ir.slots(role).map(|(id, slot)| port(&slot.name, Some(id), None));
        let events = self.ir.events(role == Role::Input);
        variables.chain(events.map(|Event { name, flag, value, .. }| port(name, *value, Some(*flag)))).collect()
    }

    pub fn items(&self, visibility: &str) -> Vec<String> {
        let name = &self.ir.name;
        let item = |doc: &str, derive: &str, keyword: &str, suffix: &str, lines: Vec<String>| {
            let head = format!(
                "/// {doc}\n{derive}{}{visibility}{keyword} {name}{suffix}",
                if derive.is_empty() { "" } else { "\n" }
            );
            block(head, lines) + "\n"
        };
        let modes =
            self.ir.modes.iter().zip(&self.variants).map(|(mode, variant)| format!("/// `{}`.\n{variant},", mode.name));
        let faults = [
            "/// The input with this name was NaN or an infinity.\nNotFinite(&'static str),",
            "/// An integer overflowed, or a result was NaN or an infinity.\nArithmetic,",
        ];
        let methods =
            [self.constants(), self.constructor(), self.getters(), self.step(), self.step_with(), self.react()];
        let mut methods = methods.join("\n\n");
        if methods.contains("Self::finite") {
            let real = self.real;
            methods += &format!(
                "\n\nfn finite(value: {real}) -> Option<{real}> {{\n    value.is_finite().then_some(value)\n}}"
            );
        }
        vec![
            item(&format!("The modes of `{name}`."), DERIVE_EQ, "enum", "Mode", modes.collect()),
            item("What one step is given.", DERIVE, "struct", "Inputs", self.port_fields(Role::Input)),
            item("What one step returns.", DERIVE, "struct", "Outputs", self.port_fields(Role::Output)),
            item("Why a step changed nothing.", DERIVE_EQ, "enum", "Fault", faults.map(String::from).into()),
            item("What `step_with` acts on.", "", "trait", "Actuators", self.actuators()),
            item(
                &format!("The controller of `{name}`. Call `step` once in each period."),
                DERIVE,
                "struct",
                "Controller",
                self.state(),
            ),
            block(format_args!("impl {name}Controller"), [methods]) + "\n",
            block(
                format_args!("impl Default for {name}Controller"),
                [block("fn default() -> Self", ["Self::new()".into()])],
            ) + "\n",
        ]
    }

    fn port_fields(&self, role: Role) -> Vec<String> {
        let each = self.ports(role).into_iter().map(|Port { name, field, value, flag }| {
            match (value.map(|id| self.rust_type(self.sort(id))), flag) {
                (Some(ty), None) => format!("/// The value of `{name}`.\npub {field}: {ty},"),
                (Some(ty), Some(_)) => {
                    format!("/// The value of the event `{name}`, if it occurs.\npub {field}: Option<{ty}>,")
                }
                (None, _) => format!("/// Whether the event `{name}` occurs.\npub {field}: bool,"),
            }
        });
        each.collect()
    }

    fn actuators(&self) -> Vec<String> {
        let each = self.ports(Role::Output).into_iter().map(|port| {
            let value = port.value.map_or(String::new(), |id| format!(", value: {}", self.rust_type(self.sort(id))));
            let when = if port.flag.is_some() { "a step that emits" } else { "each step, with" };
            format!("/// Called in {when} `{}`.\nfn {}(&mut self{value});", port.name, port.method())
        });
        let fault = format!("fn report_fault(&mut self, fault: {}Fault);", self.ir.name);
        each.chain([format!("/// Called in the place of the others in a step that fails.\n{fault}")]).collect()
    }

    fn kept(&self) -> impl Iterator<Item = VarId> {
        self.ir.slots(Role::Output).chain(self.ir.slots(Role::State)).map(|(id, _)| id)
    }

    fn state(&self) -> Vec<String> {
        let name = &self.ir.name;
        let variables =
            self.kept().map(|id| match (self.sort(id), self.grid.0[id.index()], &self.fields[id.index()]) {
                (Sort::Real, Some(1), field) => format!("{field}: i64,"),
                (Sort::Real, Some(scale), field) => format!("/// In units of 1/{scale}.\n{field}: i64,"),
                (sort, _, field) => format!("{field}: {},", self.rust_type(sort)),
            });
        [format!("mode: {name}Mode,"), format!("fault: Option<{name}Fault>,")].into_iter().chain(variables).collect()
    }

    fn constants(&self) -> String {
        let real = self.real;
        let period = self.literal(&self.ir.period).0.0;
        let bound = self.ir.bound();
        format!(
            "/// The time between two steps.\npub const PERIOD: {real} = {period};\n\
             /// The most transitions that one step can take.\npub const MAX_TRANSITIONS: usize = {bound};"
        )
    }

    fn constructor(&self) -> String {
        let start = |id: VarId| self.stored(&Term::from(self.ir.slots[id.index()].start.clone()), id);
        let variables = self.kept().map(|id| format!("{}: {},", self.fields[id.index()], start(id)));
        let own = [format!("mode: {},", self.mode(self.ir.initial)), "fault: None,".into()];
        let head = "/// The controller before its first step.\n#[must_use]\npub const fn new() -> Self";
        block(head, [block("Self", own.into_iter().chain(variables))])
    }

    fn getters(&self) -> String {
        let name = &self.ir.name;
        let getter = |doc: &str, signature: String, body: String| {
            block(format_args!("/// {doc}\n#[must_use]\npub fn {signature}"), [body])
        };
        let outputs = self.ports(Role::Output).into_iter().map(|Port { field, value, flag, .. }| {
            match (value.map(|id| self.shown(id)), flag.map(|id| self.place(id))) {
                (Some(value), Some(flag)) => format!("{field}: {flag}.then_some({value}),"),
                (value, flag) => format!("{field}: {},", value.or(flag).unwrap_or_default()),
            }
        });
        let getters = [
            getter("The present mode.", format!("mode(&self) -> {name}Mode"), "self.mode".into()),
            getter(
                "Why the last step failed, if it did.",
                format!("fault(&self) -> Option<{name}Fault>"),
                "self.fault".into(),
            ),
            getter(
                "What the last step returned.",
                format!("outputs(&self) -> {name}Outputs"),
                block(format_args!("{name}Outputs"), outputs),
            ),
        ];
        getters.join("\n\n")
    }

    fn step(&self) -> String {
        let name = &self.ir.name;
        let mut lines: Vec<_> =
            self.ir.events(false).map(|event| format!("{} = false;", self.place(event.flag))).collect();
        for Port { name: input, field, value, flag } in self.ports(Role::Input) {
            let test = match flag {
                _ if value.is_none_or(|id| *self.sort(id) != Sort::Real) => continue,
                Some(_) => format!("if inputs.{field}.is_some_and(|value| !value.is_finite())"),
                None => format!("if !inputs.{field}.is_finite()"),
            };
            lines.push(block(
                test,
                [format!("self.fault = Some({name}Fault::NotFinite({input:?}));\nreturn self.outputs();")],
            ));
        }
        let outcomes = [
            "Some(()) => *self = Self { fault: None, ..next },".into(),
            format!("None => self.fault = Some({name}Fault::Arithmetic),"),
        ];
        lines.extend(match self.is_fallible() {
            true => ["let mut next = *self;".into(), block("match next.react(&inputs)", outcomes)],
            false => ["self.fault = None;".into(), "self.react(&inputs);".into()],
        });
        lines.push("self.outputs()".into());
        let doc = "/// Takes one step. One that fails sets `fault`, changes nothing else, and emits no event.";
        block(format_args!("{doc}\npub fn step(&mut self, inputs: {name}Inputs) -> {name}Outputs"), lines)
    }

    fn step_with(&self) -> String {
        let name = &self.ir.name;
        let calls = self.ports(Role::Output).into_iter().map(|port| {
            match (port.method(), &port.field, port.value, port.flag) {
                (method, field, _, None) => format!("actuators.{method}(outputs.{field});"),
                (method, field, None, _) => {
                    block(format_args!("if outputs.{field}"), [format!("actuators.{method}();")])
                }
                (method, field, ..) => {
                    block(format_args!("if let Some(value) = outputs.{field}"), [format!("actuators.{method}(value);")])
                }
            }
        });
        let report =
            block("if let Some(fault) = self.fault", ["actuators.report_fault(fault);\nreturn outputs;".into()]);
        let lines =
            ["let outputs = self.step(inputs);".into(), report].into_iter().chain(calls).chain(["outputs".into()]);
        let parameters =
            format!("    &mut self,\n    inputs: {name}Inputs,\n    actuators: &mut impl {name}Actuators,\n");
        block(
            format_args!(
                "/// Takes one step, and hands its outputs to the actuators.\npub fn step_with(\n{parameters}) -> {name}Outputs"
            ),
            lines,
        )
    }
}

impl Port<'_> {
    fn method(&self) -> String {
        format!("{}_{}", if self.flag.is_some() { "emit" } else { "set" }, snake(self.name))
    }
}

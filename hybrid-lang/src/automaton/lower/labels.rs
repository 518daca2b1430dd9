//! Which label a name means in one instance.

use std::collections::HashMap;
use std::ops::Range;

use crate::automaton::syntax::{Definition, Instance, Label};
use crate::check::Diagnostic;
use crate::lower::{Bindings, Lowered};
use crate::syntax::{ExprKind, Name, Segment};

/// The labels that a system around the instance has declared or renamed. Any other goes by its own name.
#[derive(Clone, Default)]
pub(super) struct Labels(HashMap<String, Target>);

#[derive(Clone)]
struct Target {
    full_name: String,
    /// The indices, if it is a declared family.
    members: Option<Range<usize>>,
}

impl Labels {
    pub fn declare(&mut self, label: &Label, prefix: &str, bindings: &Bindings<'_>) -> Lowered<()> {
        let members = label.indices.as_ref().map(|indices| bindings.index_range(&indices.range)).transpose()?;
        self.0.insert(label.name.text.clone(), Target { full_name: format!("{prefix}{}", label.name), members });
        Ok(())
    }

    /// The labels inside an instance, whose arguments may rename some.
    pub fn for_instance(&self, instance: &Instance, definition: &Definition, caller: &Bindings<'_>) -> Lowered<Self> {
        let mut inner = self.clone();
        let parameters = definition.parameters.iter().map(|parameter| &parameter.name);
        let others: Vec<_> = parameters.chain(definition.shared().map(|shared| &shared.name)).collect();
        for (name, value) in instance.named.iter().filter(|(name, _)| !others.contains(&name)) {
            if let ExprKind::Path(path) = &value.kind {
                inner.0.insert(name.text.clone(), self.target(&path.segments[0], caller)?);
            }
        }
        Ok(inner)
    }

    /// The full name of the label of an edge.
    pub fn resolve(&self, label: &Segment, bindings: &Bindings<'_>) -> Lowered<String> {
        Ok(self.target(label, bindings)?.full_name)
    }

    /// The full names of the members of a declaration.
    pub fn members(&self, label: &Label, bindings: &Bindings<'_>) -> Lowered<Vec<String>> {
        let target = self.whole(&label.name);
        let Some(indices) = &label.indices else { return Ok(vec![target.full_name]) };
        bindings.index_range(&indices.range)?.map(|index| Ok(target.member(index, &label.name)?.full_name)).collect()
    }

    fn target(&self, Segment { name, index }: &Segment, bindings: &Bindings<'_>) -> Lowered<Target> {
        match index {
            Some(index) => self.whole(name).member(bindings.index(index)?, name),
            None => Ok(self.whole(name)),
        }
    }

    fn whole(&self, name: &Name) -> Target {
        self.0.get(&name.text).cloned().unwrap_or_else(|| Target { full_name: name.text.clone(), members: None })
    }
}

impl Target {
    fn member(&self, index: usize, name: &Name) -> Lowered<Self> {
        let full_name = format!("{}[{index}]", self.full_name);
        match self.members.as_ref().filter(|members| !members.contains(&index)) {
            None => Ok(Self { full_name, members: None }),
            Some(it) => Err(Diagnostic::new(name.span, format!("there is no `{full_name}`: the indices are {it:?}"))),
        }
    }
}

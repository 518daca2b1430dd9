//! The components of a file, as templates with formal parameters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::Element;
use crate::source::{Diagnostic, Result, Source, Span};

pub struct Library<'a> {
    templates: FxHashMap<&'a str, Element<'a>>,
    /// In the order of the file.
    ids: Vec<&'a str>,
}

/// A formal parameter.
pub struct Param<'a> {
    pub name: &'a str,
    pub is_label: bool,
    pub is_local: bool,
    pub is_constant: bool,
    pub is_controlled: bool,
    pub element: Element<'a>,
}

impl<'a> Library<'a> {
    pub fn read(root: Element<'a>) -> Result<Self> {
        if root.tag() != "sspaceex" {
            return Err(root.error(format!("expected SpaceEx's `<sspaceex>`, found `<{}>`", root.tag())));
        }
        root.allow(&["version", "math"], &["component"])?;
        let mut library = Self { templates: FxHashMap::default(), ids: Vec::new() };
        for component in root.children("component") {
            let id = component.required("id")?;
            if library.templates.insert(id, component).is_some() {
                return Err(component.error(format!("the component `{id}` is defined twice")));
            }
            library.ids.push(id);
        }
        Ok(library)
    }

    pub fn template(&self, id: &str, place: Span<'_>) -> Result<Element<'a>> {
        let unknown = || place.error(format!("there is no component `{id}`")).suggesting(id, self.ids.iter().copied());
        self.templates.get(id).copied().ok_or_else(unknown)
    }

    /// The component that the config names, or else the only one that no other binds.
    pub fn system(&self, named: Option<Span<'_>>, model: &Source) -> Result<Element<'a>> {
        if let Some(name) = named {
            return self.template(name.text(), name);
        }
        let binds = self.templates.values().flat_map(|template| template.children("bind"));
        let bound: FxHashSet<_> = binds.filter_map(|bind| bind.attribute("component")).collect();
        match self.ids.iter().filter(|id| !bound.contains(*id)).collect::<Vec<_>>()[..] {
            [only] => Ok(self.templates[only]),
            _ if self.ids.is_empty() => Err(Diagnostic::in_file(model.name(), "the file has no component")),
            _ => Err(Diagnostic::in_file(model.name(), "it is not clear which component is the system")
                .with_help("give a config that sets `system`")),
        }
    }
}

impl<'a> Param<'a> {
    /// The parameters of a component, each once.
    pub fn read_all(template: Element<'a>) -> Result<Vec<Self>> {
        let mut params: Vec<Self> = Vec::new();
        let mut positions = FxHashMap::default();
        for element in template.children("param") {
            let param = Self::read(element)?;
            let name = param.name;
            match params.get(*positions.entry(name).or_insert(params.len())) {
                None => params.push(param),
                Some(first) if first.traits() == param.traits() => {
                    element.warn(&format!("`{name}` is declared twice alike, and counts once"));
                }
                Some(_) => return Err(element.error(format!("`{name}` is declared twice, in different ways"))),
            }
        }
        Ok(params)
    }

    fn traits(&self) -> [bool; 4] {
        [self.is_label, self.is_local, self.is_constant, self.is_controlled]
    }

    fn read(element: Element<'a>) -> Result<Self> {
        element.allow(&["name", "type", "local", "dynamics", "controlled", "d1", "d2"], &[])?;
        let name = element.required("name")?;
        let unsupported = |what: &str| Err(element.error(format!("`{name}` has {what}, which is not supported")));
        if ["d1", "d2"].iter().any(|size| element.attribute(size).is_some_and(|size| size != "1")) {
            return unsupported("the size of a vector or a matrix");
        }
        let is_label = match element.required("type")? {
            "label" => true,
            "real" => false,
            "int" | "integer" => {
                element.warn(&format!("`{name}` is read as a real, so nothing keeps it to whole numbers"));
                false
            }
            other => return unsupported(&format!("the type `{other}`")),
        };
        let is_constant = match element.attribute("dynamics") {
            Some("const") => true,
            Some("any") | None => false,
            Some("explicit") => {
                element.warn(&format!("the dynamics `explicit` of `{name}` are read as `any`"));
                false
            }
            Some(other) => return unsupported(&format!("the dynamics `{other}`")),
        };
        let is_local = element.flag("local")?;
        let is_controlled = element.flag("controlled")?;
        let is_local = is_local.unwrap_or(false);
        let is_controlled = is_controlled.unwrap_or(true);
        Ok(Self { name, is_label, is_local, is_constant, is_controlled, element })
    }
}

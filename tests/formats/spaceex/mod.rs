mod errors;
mod meaning;
mod slips;

use crate::*;

const TANKS: &str = include_str!("../models/tanks.xml");
const TANKS_CONFIG: &str = include_str!("../models/tanks.cfg");

fn read(model: &str, config: &str) -> Result<Problem, Diagnostic> {
    Problem::read(&Source::new("model.xml", model), Some(&Source::new("model.cfg", config)))
}

/// One component with the variables `x` and `y`, and the locations `a` and `b`, in the second of which time stands.
fn switch(in_a: &str, rest: &str, initially: &str) -> Result<Problem, Diagnostic> {
    let model = format!(
        r#"<sspaceex><component id="c"><param name="x" type="real"/><param name="y" type="real"/>
        <location id="1" name="a">{in_a}</location><location id="2" name="b"><flow>false</flow></location>
        {rest}</component></sspaceex>"#
    );
    read(&model, &format!("system = c\ninitially = {initially}"))
}

/// From `x == 1, y == 2`, at rest.
fn jump(assignment: &str) -> Result<Problem, Diagnostic> {
    let edge = format!(r#"<transition source="1" target="2"><assignment>{assignment}</assignment></transition>"#);
    switch("<flow>x' == 0 &amp; y' == 0</flow>", &edge, "loc() == a & x == 1 & y == 2")
}

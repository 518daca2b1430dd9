//! Curved flows from the command line.

use crate::*;

const DECAY: &str = r#"<sspaceex xmlns="http://www-verimag.imag.fr/xml-namespaces/sspaceex" version="0.2">
<component id="decay"><param name="x" type="real" dynamics="any"/>
<location id="1" name="falling"><flow>x' == -x</flow></location></component></sspaceex>"#;
const CONFIG: &str = "system = decay\ninitially = \"1 <= x <= 2\"\ntime-horizon = 1\n";

#[test]
fn a_decay_is_checked_and_drawn() {
    let scratch = Scratch::new();
    let model = scratch.file("decay.xml", DECAY);
    let config = scratch.file("decay.cfg", CONFIG);
    // exp(-1) = 0.3679
    assert_eq!(json(&["check", &model, &config, "--forbidden", "x <= 0.36"], 0)["method"], "flowpipes");
    assert_eq!(json(&["check", &model, &config, "--forbidden", "x <= 0.37"], 1)["run"]["exact"], false);

    let plot = scratch.path("decay.svg");
    assert!(
        run(&["flowpipe", &model, &config, "-y", "x", "--plot", &plot], 0).stdout.contains("every reachable state")
    );
    assert!(std::fs::read_to_string(&plot).unwrap().contains("falling"));
    assert!(run(&["flowpipe", &model, &config, "-y", "z", "--plot", &plot], 2).stderr.contains("no variable `z`"));
}

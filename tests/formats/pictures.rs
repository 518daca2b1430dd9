use std::process::Command;

use hybrid::formats::Report;

use crate::export::TwoTanks;
use crate::*;

const HOSTILE: &str = r#"<script>alert(1)</script> "&amp; \N"#;

automaton! {
    automaton Kettle {
        cont heat = 0;
        clock age;
        initial loc on { flow der(heat) == 2; urgent edge when heat >= 10 do age := 0 goto off; }
        loc off { flow der(heat) == -1; edge when age >= 100 goto on; }
    }
}

fn kettle_page() -> String {
    let checker = Checker::new(&Kettle::default());
    let report = Report::new(&checker, &predicate!(at(off) => heat > 7)).unwrap();
    report.axes("time", "heat").unwrap().to_html().unwrap()
}

fn drawn(model: &impl Automaton, format: Format) -> String {
    Export::new(model).to(format).unwrap().model().into()
}

#[test]
fn a_diagram_marks_the_urgent_edge_alone() {
    let dot = drawn(&Kettle::default(), Format::Dot);
    assert!(dot.contains(r#"n0_0 -> n0_1 [label="urgent when heat >= 10\lage := 0\l", color=red"#), "{dot}");
    assert!(dot.contains(r#"n0_1 -> n0_0 [label="when age >= 100\l"];"#), "{dot}");
    let svg = drawn(&Kettle::default(), Format::Svg);
    assert!(svg.contains(r#"class="edge urgent" id="e0-0-0""#) && svg.contains(r#"class="edge" id="e0-1-0""#));
}

#[test]
fn agents_and_modes_are_boxes_within_boxes() {
    let dot = drawn(&TwoTanks::default(), Format::Dot);
    let titles: Vec<_> = dot.lines().filter(|line| line.trim_start().starts_with("label=")).collect();
    assert_eq!(
        titles,
        [r#"    label="left";"#, r#"      label="top";"#, r#"    label="right";"#, r#"      label="top";"#],
        "{dot}"
    );
}

#[test]
fn coupled_models_are_boxes_within_boxes() {
    ecml! {
        basic Cell { state continuous x = 0; initial phase on { rate x = 1; } }
        coupled Pack { instance cell = Cell; }
        coupled Car { instance pack = Pack; }
    }
    let dot = drawn(&Car::default(), Format::Dot);
    assert!(dot.contains("\n    label=\"pack\";\n    subgraph") && dot.contains("\n      label=\"cell\";"), "{dot}");
}

#[test]
fn names_stay_text() {
    let escaped = HOSTILE.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let model = format!(
        r#"<sspaceex><component id="{escaped}"><param name="{escaped}" type="real"/><param name="{escaped}!" type="label"/>
        <location id="1" name="a"/><location id="2" name="{escaped}"/>
        <transition source="1" target="2"><label>{escaped}!</label></transition></component></sspaceex>"#
    );
    let config = Source::new(HOSTILE, "initially = loc() == a\nforbidden = loc() != a");
    let problem = Problem::read(&Source::new(HOSTILE, model), Some(&config)).unwrap();
    let checker = Checker::new(&problem);
    let page = Report::new(&checker, &!problem.forbidden().unwrap()).unwrap().to_html().unwrap();
    for markup in [page, drawn(&problem, Format::Svg)] {
        assert!(
            markup.contains("&lt;script&gt;alert(1)&lt;/script&gt; &quot;&amp;amp;")
                && !markup.contains("<script>alert")
        );
    }
    assert!(drawn(&problem, Format::Dot).contains(r#"label="<script>alert(1)</script> \"&amp;amp; \\N";"#));
}

#[test]
fn a_report_has_a_point_for_each_state_and_names_no_other_file() {
    let page = kettle_page();
    assert_eq!((page.matches("<circle").count(), page.matches("<tr data-lit").count()), (4, 4));
    let page = page.replace("http://www.w3.org/2000/svg", "").replace("url(#", "");
    assert!(["://", "src=", "href=", "url(", "@import"].iter().all(|link| !page.contains(link)));
}

#[test]
fn curved_flows_are_drawn_as_boxes_and_a_curve() {
    automaton! { automaton Cooling { cont x in 1..=2; initial loc on { flow der(x) == -x; } } }
    let checker = Checker::new(&Cooling::default()).horizon(2);
    let page = Report::new(&checker, &predicate!(x > 0.5)).unwrap().to_html().unwrap();
    assert!(page.contains("boxes that hold all reachable states") && page.contains("Its values are rounded"));
    let delay = page.lines().find(|line| line.contains(r#"class="delay""#)).unwrap();
    assert!(delay.matches('L').count() > 3, "{delay}");
}

/// Drives the page as a reader would, and writes down what is lit after each action.
const READER: &str = r##"<script>
const seen = [], all = (selector) => [...document.querySelectorAll(selector)];
const look = () => seen.push([
  all("circle.lit")[0].id.slice(1), ...all("tr.lit td").slice(0, 2).map((it) => it.textContent),
  ...all("g.lit").map((it) => it.id),
].join(","));
look();
for (let i = 0; i < 3; i++) { document.querySelector("#next").click(); look(); }
document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" })); look();
all("#p0")[0].dispatchEvent(new MouseEvent("click")); look();
document.title = seen.join("|").replaceAll(">", "");
</script></body>"##;

#[test]
#[ignore = "needs Chromium"]
fn a_browser_steps_through_the_counterexample() {
    let folder = scratch("report");
    std::fs::write(folder.join("report.html"), kettle_page().replace("</body>", READER)).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|it| it.stdout == b"0\n");
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser
        .args(["--disable-background-networking", "--disable-component-update"])
        .args(is_root.then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", folder.join("profile").display()));
    let output = browser.arg("--dump-dom").arg(folder.join("report.html")).output().unwrap();

    let start = "0,start,0,l0-0";
    let jump = "2,on - off,5,l0-1,e0-0-0";
    let expected = [start, "1,wait 5,5,l0-0", jump, "3,wait 3,8,l0-1", jump, start].join("|");
    let page = String::from_utf8_lossy(&output.stdout);
    assert!(page.contains(&format!("<title>{expected}</title>")), "{:.700}", page);
}

//! The reachable states, the bad ones and a run, in two variables.

use std::collections::BTreeSet;

use hybrid_core::expr::{Constraint, Formula, Symbol};
use hybrid_core::model::{Network, VarId};
use hybrid_core::{Rational, algebra};
use hybrid_verify::{Counterexample, ExactState};

use super::polygon::{Point, corners};
use super::reached::Reached;
use crate::print::escape;
use crate::svg::Svg;
use crate::translate::cases::{Case, cases};

/// The frame within the picture, in pixels.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 390.0;

pub fn figure(
    network: &Network,
    axes: [VarId; 2],
    reached: Reached,
    bad: &Formula,
    run: Option<&Counterexample>,
) -> String {
    let sets = &reached.sets[..];
    let bad_sets = shadows(bad, axes);
    let states =
        run.iter().flat_map(|run| [run.start()].into_iter().chain(run.steps().iter().map(|step| step.state())));
    let path: Vec<Point> =
        states.map(|state: &ExactState| axes.map(|id| state.parts().1[id.index()].clone())).collect();
    let strokes = run.map(|run| strokes(run, &path, axes)).unwrap_or_default();
    let passed: Vec<_> = strokes.iter().flat_map(|(_, points)| points).chain(&path).cloned().collect();
    let view = View::around(sets.iter().chain(bad_sets.iter().flatten()), &passed, axes);

    let mut svg = Svg::new(1);
    view.draw_grid(&mut svg, axes.map(|id| &*network[id].name));
    for (class, sets) in [
        ("bad", bad_sets.as_deref().unwrap_or_default()),
        (if reached.are_boxes { "reached boxes" } else { "reached" }, sets),
    ] {
        let outlines = sets.iter().map(|set| corners(set, axes, &view.0)).filter(|outline| !outline.is_empty());
        let outlines: BTreeSet<_> = outlines.map(|outline| view.trace(&outline) + "z").collect();
        svg.markup(format_args!(r#"<g class="{class}">"#));
        outlines.iter().for_each(|outline| svg.path("", outline, ""));
        svg.markup("</g>");
    }
    strokes.iter().for_each(|(class, points)| svg.path(class, &view.trace(points), ""));
    for (step, [x, y]) in path.iter().map(|point| view.place(point)).enumerate() {
        svg.markup(format_args!(r#"<circle id="p{step}" cx="{x:.1}" cy="{y:.1}" r="4"/>"#));
    }
    let svg = svg.finish(r#"id="plot" role="img" viewBox="0 0 630 440""#);

    let blue = escape(&reached.caption);
    let red = match bad_sets {
        Some(_) => {
            "Red: bad for some location and some values of the other variables, so an overlap alone refutes nothing."
        }
        None => "The bad states are not drawn: they are not a small union of polyhedra.",
    };
    let black = if run.is_some() { " Black: the run, with its jumps dashed." } else { "" };
    format!("<figure>\n{svg}<figcaption>{blue} {red}{black}</figcaption>\n</figure>\n")
}

/// The class and the points of each step. `path` has the states between the steps.
fn strokes(run: &Counterexample, path: &[Point], axes: [VarId; 2]) -> Vec<(&'static str, Vec<Point>)> {
    let point = |values: &Vec<f64>| axes.map(|id| Rational::from_f64(values[id.index()]).unwrap_or_default());
    let each = run.steps().iter().enumerate().map(|(at, step)| {
        let points =
            [path[at].clone()].into_iter().chain(run.curve(at).iter().map(point)).chain([path[at + 1].clone()]);
        (if step.delay().is_some() { "delay" } else { "jump" }, points.collect())
    });
    each.collect()
}

/// The bad states, whatever the locations and the other variables are.
fn shadows(bad: &Formula, axes: [VarId; 2]) -> Option<Vec<Case>> {
    let anywhere = |atom: &Formula, truth| if let Formula::At(..) = atom { Formula::TRUE } else { atom.literal(truth) };
    let linear = bad.linearize(&|_| None).ok()?.to_formula(&Constraint::to_formula);
    let sets = cases(&linear.negation_normal(true, &anywhere)).ok()?.into_iter();
    sets.map(|set| algebra::project(set, |symbol| !axes.contains(&symbol.variable())).ok()).collect()
}

/// The lower left and the upper right corner.
struct View([Point; 2]);

impl View {
    /// Shows every finite end of the sets, with a margin.
    fn around<'a>(sets: impl Iterator<Item = &'a Case> + Clone, path: &[Point], axes: [VarId; 2]) -> Self {
        let [x, y] = [0, 1].map(|side| {
            let ranges = sets.clone().filter_map(|set| algebra::extremes(set.clone(), Symbol::Value(axes[side])).ok());
            let ends = ranges.flat_map(|(low, high)| [low, high]).flatten();
            let values: Vec<_> = ends.chain(path.iter().map(|point| point[side].clone())).collect();
            let [low, high] = [values.iter().min(), values.iter().max()].map(|end| end.cloned().unwrap_or_default());
            let margin = (&high - &low).checked_div(&10.into()).filter(Rational::is_positive).unwrap_or(Rational::ONE);
            [low - &margin, high + &margin]
        });
        Self([0, 1].map(|end| [x[end].clone(), y[end].clone()]))
    }

    fn place(&self, point: &Point) -> [f64; 2] {
        let [low, high] = &self.0;
        let share = |side: usize| {
            (&point[side] - &low[side]).checked_div(&(&high[side] - &low[side])).unwrap_or_default().to_f64()
        };
        [LEFT + share(0) * (RIGHT - LEFT), BOTTOM - share(1) * (BOTTOM - TOP)]
    }

    fn trace(&self, points: &[Point]) -> String {
        let places: Vec<_> =
            points.iter().map(|point| self.place(point)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        format!("M{}", places.join("L"))
    }

    fn draw_grid(&self, svg: &mut Svg, [across, upright]: [&str; 2]) {
        for value in self.ticks(0) {
            let [x, _] = self.place(&[value.clone(), Rational::ZERO]);
            svg.path("grid", &format!("M{x:.1} {TOP}V{BOTTOM}"), "");
            svg.text("", [x, BOTTOM + 18.0], "", &value.to_f64().to_string());
        }
        for value in self.ticks(1) {
            let [_, y] = self.place(&[Rational::ZERO, value.clone()]);
            svg.path("grid", &format!("M{LEFT} {y:.1}H{RIGHT}"), "");
            svg.text("end", [LEFT - 6.0, y + 4.0], "", &value.to_f64().to_string());
        }
        svg.path("frame", &format!("M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}z"), "");
        svg.text("axis", [(LEFT + RIGHT) / 2.0, BOTTOM + 40.0], "", across);
        svg.text("axis", [-(TOP + BOTTOM) / 2.0, 14.0], r#"transform="rotate(-90)""#, upright);
    }

    /// At most ten multiples of 1, 2 or 5 times a power of ten.
    fn ticks(&self, side: usize) -> impl Iterator<Item = Rational> {
        let low = &self.0[0][side];
        let high = &self.0[1][side];
        let exponent = (high - low).to_f64().log10().floor() as i32;
        let mut steps =
            ["0.2", "0.5", "1"].into_iter().filter_map(|digit| format!("{digit}e{exponent}").parse::<Rational>().ok());
        let step = steps.find(|step| step * &Rational::from(10) >= high - low).unwrap_or(high - low);
        let first = low.checked_div(&step).map(|count| count.ceil() * &step);
        std::iter::successors(first, move |tick| Some(tick + &step)).take_while(move |tick| tick <= high)
    }
}

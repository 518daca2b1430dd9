//! The map over two axes.

use crate::*;

const FILLS: [(&str, char); 4] = [("#0072b2", 's'), ("#e69f00", 'u'), ("#hatched", '?'), ("#b4ddf5", 'p')];

fn map(results: &Results, x: &str, y: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    results.save_map(x, y, folder.path().join("map.svg")).unwrap();
    std::fs::read_to_string(folder.path().join("map.svg")).unwrap()
}

/// One letter for each stretch of like cells, row by row from the bottom.
fn stretches(svg: &str) -> String {
    let cells =
        svg.lines().skip_while(|line| !line.contains("id=\"cells\"")).skip(1).take_while(|line| *line != "</g>");
    cells.map(|line| FILLS.iter().find(|(fill, _)| line.contains(fill)).map_or(' ', |it| it.1)).collect()
}

#[test]
fn a_cell_is_safe_only_if_all_its_points_are() {
    let sweep =
        Sweep::grid([Axis::values("rate", [1, 2, 3]), Axis::values("y", [0]), Axis::values("start", [0, 1, 2])]);
    // At rate 1 all three starts are safe, at rate 2 one is in error, and at rate 3 one more is unsafe.
    let model = |point: &Point| match point.number() {
        4 | 7 => at_rate(point).start(f64::NAN),
        _ => at_rate(point).start(&point["start"]),
    };
    let results = sweep.horizon(5).check_safe(model, &predicate!(level < 8 && t >= 0)).unwrap();
    let svg = map(&results, "rate", "y");
    assert_eq!(stretches(&svg), "s?u");
    for words in ["safe up to time 5", "unknown or error", "the worst of its points", "level &lt; 8 &amp;&amp; t"] {
        assert!(svg.contains(words), "{words}");
    }
    assert_eq!(stretches(&map(&results, "rate", "start")), "ss?su");
    assert!(results.save_map("rate", "z", "unwritten.svg").unwrap_err().to_string().contains("no axis `z`"));
}

#[test]
fn simulated_points_are_never_drawn_as_safe() {
    let sweep = Sweep::grid([Axis::steps("rate", 1..=4, 1), Axis::values("y", [0])]).horizon(3);
    let svg = map(&sweep.simulate(at_rate, &predicate!(level < 5)).unwrap(), "rate", "y");
    assert_eq!(stretches(&svg), "pu");
    assert!(!svg.contains("safe") && svg.contains("passed, not proved"));
}

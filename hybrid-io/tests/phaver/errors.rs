use crate::*;

#[test]
fn a_fault_in_a_model_is_named_with_its_place() {
    for (right, wrong, expected) in [
        ("y <= 10", "z <= 10", "4:19: no variable or constant `z` is declared here"),
        ("y <= 10", "y", "4:19: expected a condition, but this is compared with nothing"),
        ("y <= 10", "y = 10", "4:21: expected a comparison, found `=`"),
        ("y <= 10", "y ≤ 10", "4:21: expected a comparison, found the character U+2264"),
        ("y <= 10", "y <= 10,5", "4:26: expected `wait`, found `,`"),
        ("y <= 10", "x*y <= 10", "4:19: this expression is not linear"),
        ("y <= 10", "1/y <= 10", "4:19: this expression is not linear"),
        ("y <= 10", "y <= 1/(2 - 2)", "4:26: division by zero"),
        ("y <= 10", "y <= sqrt(2)", "4:24: the format has no functions such as `sqrt`"),
        ("y <= 10", "y <= 9--1", "4:25: `--` opens a comment, but here it looks like arithmetic"),
        ("y <= 10", "y' <= 10", "4:19: a primed variable can stand only in `wait {..}` or `do {..}`"),
        ("y <= 10", "y <= (x < 1)", "4:24: expected a number, found a condition"),
        ("y <= 10", "y <= 10 /* high", "4:27: this comment is never closed"),
        (" & y' == y", "", "5:27: this update does not say what becomes of `y`"),
        ("sync tau goto", "sync go goto", "7:22: the label `go` is not in this automaton's `synclabs`"),
        ("sync tau goto", "goto", "7:17: expected `sync`, found `goto`"),
        ("goto drain", "goto drian", "5:57: this automaton has no location `drian`"),
        ("loc drain", "loc fill", "6:7: the location `fill` is declared twice"),
        ("loc drain", "loc dr$", "6:7: expected the location's name, found the pattern `dr$`"),
        ("x, y;", "x, y, x;", "2:20: `x` is declared twice in this automaton"),
        ("x, y;", "x y;", "2:16: expected `,` or `;`, found `y`"),
        ("initially: fill", "initially: full", "8:14: `full` matches no location"),
        ("end\n", "", "8:37: expected `end`, but the text ends here"),
        ("automaton", "y := 3; automaton", "4:19: `y` is both a variable and a constant"),
        ("automaton", "k = 3; automaton", "1:1: `k` is not a setting"),
        ("end", "end automaton tank loc l: while true wait {} initially: l; end", "9:15: `tank` is already defined"),
    ] {
        let error = read(&TANK.replacen(right, wrong, 1)).expect_err(wrong);
        assert_eq!(error.to_string(), format!("model.pha:{expected}"));
    }
}

#[test]
fn a_variable_has_one_owner() {
    for (declaration, cause) in [("contr_var", "controlled by two automata"), ("parameter", "a parameter of one")] {
        let other =
            format!("automaton b {declaration}: y; loc l: while true wait {{}} initially: l; end s = tank & b;");
        let error = read_script(TANK, &other).unwrap_err();
        assert!(error.file() == "ask.cfg" && error.message().contains(cause), "{error}");
        assert!(error.help().unwrap().contains("model.pha:2"));
    }
}

#[test]
fn a_rendered_error_underlines_the_fault_and_suggests_a_name() {
    let expected = "\
error: model.pha:5:57: this automaton has no location `drian`
  |
5 |     when y >= 10 sync tau do { x' == 0 & y' == y } goto drian;
  |                                                         ^^^^^
  |
  = help: did you mean `drain`?";
    assert_eq!(read(&TANK.replace("goto drain", "goto drian")).unwrap_err().render(), expected);
}

#[test]
fn a_file_with_no_model_says_so() {
    assert_eq!(read(" // nothing\n").unwrap_err().to_string(), "model.pha: the file defines no automaton");
    assert!(read("<?xml version=\"1.0\"?>").unwrap_err().message().contains("XML"));
    assert_eq!(read("bad = system.{ $ & true };").unwrap_err().help(), Some("give the model's file first"));
}

#[test]
fn input_beyond_a_limit_is_refused_before_it_exhausts_anything() {
    let sets = |step: &str| format!("{TANK} a = tank.{{ $ & x < 1 }}; b = tank.{{ $ & y < 1 }}; {}", step.repeat(200));
    for (text, cause) in [
        (format!("k := {}1;", "(".repeat(100_000)), "nests more than 100"),
        (format!("k := {}1;", "- ".repeat(100_000)), "nests more than 100"),
        (format!("k := {}1;", "!".repeat(100_000)), "nests more than 100"),
        (TANK.replace("y <= 10", &("x < 1 | y < 1 & ".repeat(100_000) + "true")), "nests more than 100"),
        (TANK.replacen("tau", &"a{".repeat(100_000), 1), "nests more than 100"),
        ("k := 1e999999999;".into(), "cannot read this number"),
        (format!("k := {};", "9".repeat(100_000)), "longer than 5000"),
        (format!("k := 3; {}", "k := k * k;".repeat(100)), "more than 32768 bits"),
        (format!("{TANK} a = tank.{{ {} & true }};", "?".repeat(100_000)), "longer than 10000"),
        (sets("a.union_assign(b); b.intersection_assign(a);"), "more than 1000000 parts"),
        (sets("a.union_assign(b); a.difference_assign(b);"), "nests more than 100"),
    ] {
        let error = read(&text).expect_err(cause);
        assert!(error.message().contains(cause), "{error}");
        assert!(error.render().len() < 1000, "a long line is cut");
    }
}

#[test]
fn a_long_flat_expression_is_within_the_limits() {
    let problem = read(TANK).unwrap();
    let long = format!("0 {} == 20000 {}", "+ x".repeat(20_000), "& x >= 0".repeat(20_000));
    assert!(holds(&problem, &predicate(&problem, &long).unwrap(), "x=1"));
}

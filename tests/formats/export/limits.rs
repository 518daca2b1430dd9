use super::*;

automaton! {
    automaton Scattered(n: int) {
        cont x[0..n] = 0;
        initial loc waiting {
            flow forall(i in x, der(x[i]) == any);
            edge when forall(i in x, x[i] <= 0 || x[i] >= 1) goto waiting;
        }
    }

    automaton Blinker {
        clock x;
        initial loc off { urgent edge when x >= 1 do x := 0 goto on; }
        initial loc on {}
    }

    system Blinkers(n: int) { instance each[i in 0..n] = Blinker(); }
}

#[test]
fn a_condition_is_split_into_at_most_1000_cases() {
    let export = |n| Export::new(&Scattered::new(n)).to(Format::HyTech);
    assert_eq!(export(3).unwrap().model().matches("goto").count(), 8);
    assert!(export(10).unwrap_err().message().ends_with("a condition has more than 1000 convex cases"));
}

#[test]
fn a_product_has_at_most_10000_locations() {
    let export = |n| Export::new(&Blinkers::new(n)).to(Format::HyTech);
    export(2).unwrap();
    assert!(export(14).unwrap_err().message().contains("more than 10000 locations"));
}

/// `n` inequalities on one variable are `n + 1` cases.
#[test]
fn inequalities_on_one_variable_add_one_case_each() {
    let guard: Vec<_> = (0..100).map(|number| format!("x != {number}")).collect();
    let text = format!(
        "automaton a contr_var: x; synclabs: go; loc l: while true wait {{ x' == 1 }}; when {} sync go goto l;
         initially: l & x == 0; end",
        guard.join(" & ")
    );
    let files = Export::new(&Problem::read(&Source::new("model", text), None).unwrap()).to(Format::Phaver).unwrap();
    assert_eq!(files.model().matches("goto").count(), 101);
    assert!(files.model().contains("when x > 41 & x < 42 sync"), "{}", files.model());
}

#[test]
fn a_tla_module_can_have_many_variables() {
    automaton! {
        automaton Clocks(n: int) {
            clock x[0..n] = 0;
            initial loc on { inv forall(i in x, x[i] <= i + 1); urgent edge when x[0] >= 1 do x[0] := 0 goto on; }
        }
    }
    let files = Export::new(&Clocks::new(500)).to(Format::Tla).unwrap();
    assert!(files.model().contains("x_499' = x_499 + 1"));
}

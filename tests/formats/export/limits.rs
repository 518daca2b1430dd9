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

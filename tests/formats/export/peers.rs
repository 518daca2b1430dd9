//! What PHAVerLite 0.7 and TLC reject or read otherwise, though our own readers would not mind.

use super::round_trips::assert_kept;
use super::*;

automaton! {
    /// `x` goes round the corner of an L, and cannot cross the gap to its third part.
    automaton Corridor {
        cont x = 0, y = 0;
        initial loc on {
            flow der(x) in 0..=1, der(y) in 0..=1;
            inv x <= 2 && y <= 1 || 2 <= x <= 3 && y <= 5 || x >= 4;
        }
    }

    automaton Leaper { shared cont x; initial loc on { flow der(x) == 0; edge do x := x + 4 goto on; } }
    automaton Fence { shared cont x; initial loc on { inv x < 1 || 3 < x < 5; } }
    system Fenced { cont x = 0; instance leaper = Leaper(); instance fence = Fence(); }

    automaton Touching { cont x = 0; initial loc on { flow der(x) == 1; inv x < 1 || 1 <= x <= 2; } }

    automaton Walled {
        clock x;
        initial loc a { edge goto void; urgent edge when x >= 2 goto void; }
        loc void { inv x >= 1 && x <= 0; edge goto b; }
        loc b {}
    }
}

fn phaver(problem: &impl Automaton) -> String {
    Export::new(problem).to(Format::Phaver).unwrap().model().into()
}

#[test]
fn an_automaton_with_no_variable_has_no_empty_list() {
    assert!(!phaver(&dialect("export_no_variable.hy").unwrap()).contains(": ;"));
}

#[test]
fn no_name_is_a_keyword_of_phaverlite() {
    let text = include_str!("../../models/files/export_kw_define.hy").replace("synclabs: ", "synclabs: other");
    for (old, word) in [("define", "define"), ("define", "print_graph"), ("other", "TAU"), ("other", "POLY_KIND")] {
        let written = phaver(&Problem::read(&Source::new("model.hy", text.replace(old, word)), None).unwrap());
        assert!(written.split([' ', ',', ';', ':']).all(|name| name != word), "{written}");
    }
}

#[test]
fn an_invariant_is_split_into_convex_ones() {
    let nonconvex = dialect("export_nonconvex.pha").unwrap();
    for written in [phaver(&nonconvex), phaver(&Corridor::default()), phaver(&Fenced::default())] {
        assert!(!written.contains('|'), "{written}");
    }
    let formats = [Format::Phaver];
    assert_kept(&Corridor::default(), &formats, predicate!(x == 3 && y == 5), predicate!(x > 3 || y > 1 && x < 2));
    assert_kept(&Fenced::default(), &formats, predicate!(x == 4), predicate!(x > 4));
    let error = Export::new(&Touching::default()).to(Format::Phaver).unwrap_err();
    assert!(error.message().contains("touch where they share no state"), "{error}");
}

#[test]
fn a_location_with_no_state_is_left_out() {
    assert!(!phaver(&Walled::default()).contains("void"));
    assert_kept(&Walled::default(), &[Format::Phaver], predicate!(x == 2), predicate!(x > 2 || at(void) || at(b)));
}

#[test]
fn a_tla_name_does_not_read_as_fairness() {
    let files = Export::new(&dialect("export_tla_WF_x.hy").unwrap()).to(Format::Tla).unwrap();
    assert!(files.model().contains("VARIABLES nWF_x, state"), "{}", files.model());
}

#[test]
fn a_tla_module_has_the_name_of_its_file_or_is_refused() {
    let export = |name| Export::new(&GasBurner::default()).name(name).to(Format::Tla);
    for name in ["2tanks", "_a", "a__b", "integers"] {
        assert!(export(name).unwrap().model().starts_with(&format!("---- MODULE {name} ----")));
    }
    for (name, advice) in
        [("my-model", "my_model"), ("12", "n12"), ("WF_a", "nWF_a"), ("Integers", "Integers_1"), ("IF", "IF_1")]
    {
        assert!(export(name).unwrap_err().message().ends_with(&format!("use `{advice}.tla`")));
    }
}

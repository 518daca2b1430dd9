use hybrid::Predicate;

use super::*;

const READABLE: [Format; 3] = [Format::Phaver, Format::HyTech, Format::SpaceEx];

#[track_caller]
pub(super) fn assert_kept(model: &impl Automaton, formats: &[Format], reached: Predicate, unreached: Predicate) {
    for (states, expected) in [(reached, true), (unreached, false)] {
        for &format in formats {
            let files = Export::new(model).forbidden(&states).to(format).unwrap();
            let config = files.config().map(|text| Source::new("config", text));
            let copy = Problem::read(&Source::new("model", files.model()), config.as_ref()).unwrap();
            assert_eq!(reaches(&copy, copy.forbidden().unwrap()), expected, "{states}\n{}", files.model());
        }
    }
}

chi! {
    model WaterLevel {
        cont x = 0, y = 1;
        *( (eqn der(x) == 1, der(y) ==  1, y <= 10 [] [y >= 10 -> {x} : x == 0 >> tau])
         ; (eqn der(x) == 1, der(y) ==  1, x <=  2 [] [x >=  2 -> skip])
         ; (eqn der(x) == 1, der(y) == -2, y >=  5 [] [y <=  5 -> x := 0])
         ; (eqn der(x) == 1, der(y) == -2, x <=  2 [] [x >=  2 -> skip])
         )
    }
}

chi! {
    proc Supply(chan out!: int) { *(delay 2; out!1) }
    proc Machine(chan parts?: int, var done: int) { disc n: int = 0; *(parts?n; delay 3; done := done + n) }
    model Line { chan parts: int; disc done: int = 0; Supply(parts) || Machine(parts, done) }
}

charon_agent! {
    mode Ramp(real rate, real low, real high) {
        write analog real level;
        diff { d(level) == rate }
        inv { low <= level <= high }
    }
    mode Cycle() {
        write analog real level;
        mode up = Ramp(1, 0, 10);
        mode down = Ramp(-2, 5, 10);
        trans from default to up when (true) do { }
        trans from up to down when (level >= 10) do { }
        trans from down to up when (level <= 5) do { }
    }
    agent Tank(real start = 1) { write analog real level; init { level = start; } mode top = Cycle(); }
    pub(crate) agent TwoTanks {
        write analog real a, b;
        agent left = Tank(1)[level := a];
        agent right = Tank(6)[level := b];
    }
}

ecml! {
    basic BarrelFiller {
        input discrete on: bool;
        input continuous inflow in 1..=2;
        output event barrel: int;
        state continuous level = 0;
        initial phase ready { rate level = 0; external when on goto filling; }
        phase filling {
            rate level = inflow;
            external when !on goto ready;
            internal when level >= 10 do level := 0 emit barrel(1) goto filling;
        }
    }
}

automaton! {
    automaton Process(id: int, wait: real) {
        shared disc lock: int;
        clock x;
        initial loc idle { edge when lock == 0 do x := 0 goto request; }
        loc request { inv x <= 1; edge do lock := id, x := 0 goto check; }
        loc check { edge when x >= wait && lock == id goto critical; edge when lock != id goto idle; }
        loc critical { edge do lock := 0 goto idle; }
    }
    system Fischer { disc lock: int = 0; instance p[i in 1..=2] = Process(i, 2); }

    /// The guard stops time, though the jump can never land.
    automaton Blocked {
        clock x;
        initial loc a { urgent edge when x >= 1 goto b; }
        loc b { inv x >= 2; }
    }

    /// Time goes on from the closed side of `x <= 1` into the open side of `y < 0`.
    #[allow(deprecated)]
    automaton Corner {
        cont x = 0, y = 1;
        initial loc a { flow der(x) == 1, der(y) == -1; urgent edge when x > 1 && y >= 0 goto b; }
        urgent loc b {}
    }

    automaton Cooling { cont x = 1; initial loc on { flow der(x) == -x; } }
    automaton Swinging { cont x = 1; initial loc on { flow der(x) == -sin(x) * pow(x, 2); } }
    automaton Counting { disc n: int in 0..; initial loc on {} }
    automaton Alarm { input u in 0..=2; initial loc on { urgent edge when u >= 1 goto off; } loc off {} }
}

#[test]
fn each_language_keeps_its_verdicts() {
    assert_kept(&WaterLevel::default(), &READABLE, predicate!(y == 12), predicate!(!(1 <= y <= 12)));
    assert_kept(&Line::default(), &READABLE, predicate!(done == 2 && time == 8), predicate!(done >= 2 && time < 8));
    assert_kept(&TwoTanks::default(), &READABLE, predicate!(b - a == 5), predicate!(abs(a - b) > 5));
    let barrel = BarrelFiller::default();
    assert_kept(&barrel, &READABLE, predicate!(level == 10 && time == 5), predicate!(level == 10 && time < 5));
    assert_kept(&barrel, &READABLE, predicate!(level == 10), predicate!(!(0 <= level <= 10)));
}

#[test]
fn shared_variables_and_locations_survive_composition() {
    let both = predicate!(at(p[1].critical) && !(at(p[2].idle) || at(p[2].check) || at(p[2].request)));
    assert_kept(&Fischer::default(), &READABLE, predicate!(at(p[1].critical) && at(p[2].check)), both);
}

#[test]
fn urgency_keeps_its_meaning() {
    assert_kept(&Blocked::default(), &READABLE, predicate!(at(a) && x == 1), predicate!(x > 1));
    assert_kept(&Corner::default(), &READABLE, predicate!(x == 5), predicate!(at(b) || x + y != 1));
}

#[test]
fn signals_whole_numbers_and_keywords_keep_their_meaning() {
    let mixed = Mixed::default();
    assert_kept(
        &mixed,
        &READABLE,
        predicate!(wait && state == 3 && c == 1),
        predicate!(2 < state < 3 || wait && gain == 2),
    );
    assert_kept(&mixed, &READABLE, predicate!(at(reach) && time == 1 && dx == 1), predicate!(x > 2 * time || time > 2));
}

/// PHAVerLite would find no state in a location with the flow `false`, and refuses `c' == c'`.
#[test]
fn the_text_for_phaver_avoids_what_phaverlite_misreads() {
    let files = Export::new(&Mixed::default()).to(Format::Phaver).unwrap();
    assert!(!files.model().contains("{ false }") && !files.model().contains("c' == c'"), "{}", files.model());
}

#[test]
fn a_horizon_restricts_the_question() {
    let export = Export::new(&GasBurner::default()).forbidden(&predicate!(t > 1));
    for (horizon, expected) in [(31, false), (32, true)] {
        let files = export.clone().horizon(horizon).to(Format::HyTech).unwrap();
        let copy = Problem::read(&Source::new("model", files.model()), None).unwrap();
        assert_eq!(reaches(&copy, copy.forbidden().unwrap()), expected);
    }
}

#[test]
fn spaceex_takes_nonlinear_flows() {
    let files = Export::new(&Swinging::default()).to(Format::SpaceEx).unwrap();
    let copy = Problem::read(&Source::new("a", files.model()), Some(&Source::new("b", files.config().unwrap())));
    let run = simulate(&copy.unwrap()).until(1.0).run().unwrap();
    let original = simulate(&Swinging::default()).until(1.0).run().unwrap();
    assert!((run.at(1.0).value("x").unwrap() - original.at(1.0).x).abs() < 1e-9);
}

#[test]
fn what_a_format_cannot_express_is_refused_with_its_place() {
    for (export, format, cause) in [
        (Export::new(&Cooling::default()), Format::HyTech, "depends on a variable"),
        (Export::new(&Cooling::default()), Format::Vse, "depends on a variable"),
        (Export::new(&Swinging::default()), Format::Phaver, "`sin`"),
        (Export::new(&Counting::default()), Format::SpaceEx, "`n` can be given too many values"),
        (Export::new(&Alarm::default()), Format::Phaver, "tested by an urgent edge"),
    ] {
        let error = export.to(format).unwrap_err();
        assert!(error.message().contains(cause) && error.origin().is_some_and(|it| it.file() == file!()), "{error}");
    }
}

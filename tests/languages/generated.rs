//! The Rust items that a macro generates, and the errors that depend on parameters.

use hybrid::Snapshot;
use hybrid::prelude::*;
use hybrid_core::model::LocationId;

automaton! {
    /// The gears of a [`Cart`].
    #[derive(Debug, PartialOrd)]
    pub enum Gear { Low, High }

    /// Attributes carry over.
    #[derive(Clone, PartialEq)]
    pub automaton Cart(speed: real = 1, start: Gear = Gear::Low, lit: bool = false, r#type: int = 2 * 3) {
        /// Doc comments may stand inside.
        cont x = 0;
        disc gear: Gear = start, lamp: bool = lit, laps = 0;
        flow der(x) == speed;
        initial loc parked { edge goto loop; }
        loc loop {}
    }

    system Convoy(n: int, leader: int = 1) {
        disc free[1..=n]: bool = true;
        instance cart[i in 1..=n] = Cart(speed = 1 / i);
        init cart[leader].x >= 0;
    }

    #[cfg(any())]
    automaton Absent { initial loc a {} }
}

fn error_of(model: &impl Automaton) -> String {
    model.model().unwrap_err().message().into()
}

#[test]
fn every_kind_of_number_means_the_same_value() {
    let tenth = Cart::default().speed(Rational::new(1, 10).unwrap());
    assert_eq!(Cart::default().speed(0.1), tenth);
    assert_eq!(Cart::default().speed(0.1_f32), tenth);
    assert_eq!(Cart::default().speed(2), Cart::default().speed(2_usize));
    assert_ne!(Cart::default().start(Gear::High).lit(true), Cart::default());
    assert!(Gear::Low < Gear::High);
}

#[test]
fn a_bad_parameter_is_an_error_of_the_model() {
    assert_eq!(error_of(&Cart::default().speed(f64::NAN)), "the parameter `speed` was given NaN or an infinity");
    assert_eq!(error_of(&Cart::default().r#type(2.5)), "the parameter `type` is `int`, so it cannot be 2.5");
    assert_eq!(error_of(&Convoy::new(2).leader(3)), "there is no `cart[3]`: the indices of `cart` are 1..3");
    assert_eq!(error_of(&Convoy::new(2).leader(-1)), "-1 cannot be an index");
    assert!(error_of(&Convoy::new(1..=3)).contains("cannot use a variable or a free parameter"));
    assert!(error_of(&Convoy::new(1_000_000_000)).starts_with("the model is too large"));
}

#[test]
fn a_state_has_typed_fields() {
    let model = Convoy::new(2).model().unwrap();
    let values = vec![7.0, 1.0, 0.0, /* cart[1] */ 7.0, 0.0, 0.0, 3.0, /* cart[2] */ 3.5, 1.0, 1.0, 4.0];
    let snapshot = Snapshot::new(model, vec![LocationId::new(0), LocationId::new(1)], values);
    let state = <Convoy as Automaton>::State::from(snapshot);
    assert_eq!((state.time, state.free[1], state.free[2]), (7.0, true, false));
    let cart = &state.cart[2];
    assert_eq!((cart.x, cart.gear, cart.lamp, cart.laps, cart.location()), (3.5, Gear::High, true, 4, "loop"));
    assert_eq!(state.cart.iter().map(|cart| cart.laps).collect::<Vec<_>>(), [3, 4]);
}

#[test]
fn locations_and_edges_keep_their_lines() {
    let first = line!();
    automaton! {
        automaton Local {
            initial loc a {
                edge goto a;
            }
        }
    }
    let model = Local::default().model().unwrap();
    let location = &model.network().components[0].locations[0];
    assert_eq!(location.origin.to_string(), format!("{}:{}", file!(), first + 3));
    assert_eq!(location.edges[0].origin.line(), first + 4);
}

#[test]
fn a_users_macro_can_write_a_model() {
    macro_rules! ramp {
        ($visibility:vis $name:ident, $rate:expr, $start:literal) => {
            automaton! { $visibility automaton $name { cont x = $start; initial loc a { flow der(x) == 2 * $rate; } } }
        };
    }
    ramp!(Nested, 1 + 2, -1);
    automaton! { automaton Plain { cont x = -1; initial loc a { flow der(x) == 6; } } }
    let nested = Nested::default().model().unwrap();
    let plain = Plain::default().model().unwrap();
    assert_eq!(nested.network().initial, plain.network().initial);
    assert_eq!(nested.network().components[0].locations[0].flow, plain.network().components[0].locations[0].flow);
}

#[test]
fn a_bare_name_of_two_instances_is_an_error() {
    let model = Convoy::new(2).model().unwrap();
    let error = |predicate: hybrid::Predicate| predicate.bind(model.network()).unwrap_err().message().to_owned();
    assert_eq!(error(predicate!(x >= 0)), "unknown name `x`; did you mean `cart[_].x`?");
    assert_eq!(error(predicate!(at(parked))), "unknown location `parked`; did you mean `cart[1].parked`?");
    assert_eq!(error(predicate!(for Convoy: cart[0].x > 0)), "there is no `cart[0]`: the indices of `cart` are 1..3");
}

//! The certificates that the search finds, put before the separate checker.

use hybrid::{Checker, Method, Verdict};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::cases;
use crate::generate::{atom, components, config, one_of};
use crate::notation::Claim;

/// Checks the proof of each method that finds one, and counts them.
fn confirm_proofs(text: &str) -> usize {
    let claim = Claim::read(text);
    let checker = claim.horizon.clone().into_iter().fold(Checker::new(&claim.model), Checker::horizon);
    let verdicts = Method::ALL
        .iter()
        .filter(|method| **method != Method::Flowpipes)
        .map(|&method| checker.clone().method(method).step_limit(40).threads(1).check_safe(&claim.good()));
    let mut proofs = 0;
    let mut run = None;
    for verdict in verdicts {
        match verdict {
            Ok(Verdict::Safe(proof)) => {
                let certificate = proof.certificate().unwrap();
                certificate.check().unwrap_or_else(|it| panic!("{text}\n{proof}\n{}{it}", certificate.to_json()));
                proofs += 1;
            }
            Ok(Verdict::Unsafe(it)) => run = Some(it),
            Ok(Verdict::Unknown(_)) => {}
            Err(error) => assert!(error.message().contains("no initial state"), "{text}\n{error}"),
        }
    }
    assert!(proofs == 0 || run.is_none(), "{text}\n{run:?}");
    proofs
}

pub fn question() -> impl Strategy<Value = String> {
    let signal = one_of(&["input u\nalways 0 <= u && u <= 2", "alg u\nalways 0 <= u && u <= 2", "param u", "bool u"]);
    let start = one_of(&["x == 0 && y == 0", "x == 1 && y == 0", "0 <= x && x < 1 && y == 1"]);
    let at = one_of(&["", "@a.m && ", "@b.l && ", "@a.m && @b.m && "]);
    let horizon = one_of(&["", "", "horizon 2"]);
    (signal, start, components(), at, atom(), atom(), horizon).prop_map(
        |(signal, start, components, at, a, b, horizon)| {
            format!("cont x, y\nint n\n{signal}\nstart n == 0 && {start}\n{components}bad {at}{a} && {b}\n{horizon}")
        },
    )
}

#[test]
fn every_proof_of_a_corner_case_is_confirmed() {
    let proofs: usize = cases::all().map(|(text, _)| confirm_proofs(&text)).sum();
    assert!(proofs >= cases::all().count(), "only {proofs} proofs");
}

#[test]
fn every_proof_of_a_random_model_is_confirmed() {
    let proofs = std::cell::Cell::new(0);
    let result = TestRunner::new(config(100)).run(&question(), |text| {
        proofs.set(proofs.get() + confirm_proofs(&text));
        Ok(())
    });
    result.unwrap();
    assert!(proofs.get() >= 100, "only {} proofs", proofs.get());
}

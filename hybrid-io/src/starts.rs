//! From one condition on locations and values to the starts of each component.

use std::collections::{BTreeMap, BTreeSet};

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Component, ComponentId, Kind, LocationId, Network, Sort, Start, VarId, Variable};

use crate::source::{Cost, Result};

/// Pays for a step, or gives the error at the place of the condition.
type Spend<'a> = &'a dyn Fn(Cost) -> Result<()>;

/// A component of which `initially` says nothing may start anywhere.
pub fn distribute(network: &mut Network, initially: &Formula, spend: Spend<'_>) -> Result<()> {
    let mut own = vec![Vec::new(); network.components.len()];
    let mut shared = Vec::new();
    let mut entangled = BTreeSet::new();
    for conjunct in initially.conjuncts() {
        let components = components_of(conjunct);
        match components.first() {
            Some(only) if components.len() == 1 => own[only.index()].push(conjunct.clone()),
            _ => {
                shared.push(conjunct.clone());
                entangled.extend(components);
            }
        }
    }

    // Where one component's start depends on another's, a parameter records each choice.
    let choices: BTreeMap<_, _> = entangled.into_iter().map(|id| (id, add_choice(network, id))).collect();
    let chose =
        |choice: VarId, location: LocationId| Term::value(choice).equals(Rational::from(location.index()).into());
    network.require_initially(Formula::all(shared).replace_locations(&|id, location| chose(choices[&id], location)));
    for (id, conditions) in network.component_ids().zip(own) {
        let mut starts = under(&Formula::all(conditions), &network[id], spend)?;
        if let Some(&choice) = choices.get(&id) {
            for Start { location, condition } in &mut starts {
                spend(Cost::REFERENCE.times(condition.conjuncts().len()))?;
                *condition = Formula::all([condition.clone(), chose(choice, *location)]);
            }
        }
        network.components[id.index()].starts = starts;
    }
    Ok(())
}

/// The starts that a condition allows, which speaks of no other component's locations.
pub fn under(condition: &Formula, component: &Component, spend: Spend<'_>) -> Result<Vec<Start>> {
    let cases = ByLocation::of(condition, spend)?;
    let starts = component.location_ids().map(|location| Start { location, condition: cases.at(location) });
    Ok(starts.filter(|start| start.condition != Formula::FALSE).collect())
}

/// What a formula says of the values in each location. Putting in one location after another would take the square
/// of the length of a list of starts.
struct ByLocation {
    named: BTreeMap<LocationId, Formula>,
    elsewhere: Formula,
}

impl ByLocation {
    fn of(formula: &Formula, spend: Spend<'_>) -> Result<Self> {
        Ok(match formula {
            Formula::Constant(_) | Formula::Compare(_) => Self { named: BTreeMap::new(), elsewhere: formula.clone() },
            Formula::At(_, location) => {
                spend(Cost::NODE.times(3))?;
                Self { named: [(*location, Formula::TRUE)].into(), elsewhere: Formula::FALSE }
            }
            Formula::Not(inner) => {
                let Self { named, elsewhere } = Self::of(inner, spend)?;
                spend(Cost::REFERENCE.times(named.len()))?;
                Self {
                    named: named.into_iter().map(|(location, condition)| (location, !condition)).collect(),
                    elsewhere: !elsewhere,
                }
            }
            Formula::All(parts) | Formula::Any(parts) => {
                let parts = parts.iter().map(|part| Self::of(part, spend)).collect::<Result<Vec<_>>>()?;
                Self::connect(&parts, matches!(formula, Formula::All(_)), spend)?
            }
        })
    }

    fn connect(parts: &[Self], is_conjunction: bool, spend: Spend<'_>) -> Result<Self> {
        let connect = |formulas: Vec<Formula>| {
            let width = |formula: &Formula| {
                if let Formula::All(inner) | Formula::Any(inner) = formula { inner.len() } else { 1 }
            };
            spend(Cost::REFERENCE.times(formulas.iter().map(width).sum()))?;
            Ok(if is_conjunction { Formula::all(formulas) } else { Formula::any(formulas) })
        };
        // In a location that a part does not name, the part matters only if it is one of these.
        let matters = |position: &usize| parts[*position].elsewhere != Formula::Constant(is_conjunction);
        let general: Vec<_> = (0..parts.len()).filter(matters).collect();
        let mut naming = BTreeMap::<_, Vec<_>>::new();
        for (position, part) in parts.iter().enumerate() {
            part.named.keys().for_each(|&location| naming.entry(location).or_default().push(position));
        }
        let named = naming.into_iter().map(|(location, mut positions)| {
            positions.extend(&general);
            positions.sort();
            positions.dedup();
            Ok((location, connect(positions.into_iter().map(|position| parts[position].at(location)).collect())?))
        });
        let named = named.collect::<Result<_>>()?;
        Ok(Self { named, elsewhere: connect(parts.iter().map(|part| part.elsewhere.clone()).collect())? })
    }

    fn at(&self, location: LocationId) -> Formula {
        self.named.get(&location).unwrap_or(&self.elsewhere).clone()
    }
}

fn add_choice(network: &mut Network, id: ComponentId) -> VarId {
    let name = format!("start({})", network[id].name);
    let origin = network[id].origin.clone();
    network.add_variable(Variable { name, kind: Kind::Parameter, sort: Sort::Real, origin })
}

/// The components whose locations the formula tests.
pub fn components_of(formula: &Formula) -> BTreeSet<ComponentId> {
    let mut found = BTreeSet::new();
    formula.for_each_atom(&mut |atom| {
        if let Formula::At(component, _) = atom {
            found.insert(*component);
        }
    });
    found
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn formulas() -> impl Strategy<Value = Formula> {
        let at = (0..4usize).prop_map(|index| Formula::At(ComponentId::new(0), LocationId::new(index)));
        let comparison = (0..9).prop_map(|it: i32| Term::value(VarId::TIME).equals(Rational::from(it).into()));
        prop_oneof![at, comparison].prop_recursive(4, 30, 4, |inner| {
            let parts = prop::collection::vec(inner.clone(), 0..4);
            prop_oneof![
                inner.prop_map(|formula| !formula),
                parts.clone().prop_map(Formula::all),
                parts.prop_map(Formula::any)
            ]
        })
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(1000) })]

        #[test]
        fn each_case_is_the_formula_with_its_location_put_in(formula in formulas()) {
            let cases = ByLocation::of(&formula, &|_| Ok(())).unwrap();
            for location in (0..5).map(LocationId::new) {
                prop_assert_eq!(cases.at(location), formula.at(&[location]));
            }
        }
    }
}

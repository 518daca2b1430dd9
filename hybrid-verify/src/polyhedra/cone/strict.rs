//! The faces that strict constraints take out of a closed polyhedron (compare Becchi and Zaffanella, 2018).
//!
//! A face is named by its *slack*: the vertices and rays that lie outside it. So a larger face has a smaller slack.

use super::conversion::Side;
use crate::limits::Meter;
use crate::polyhedra::bits::{self, BitMatrix};
use crate::polyhedra::integer::{Checked, Integer, Pattern, add_to};
use crate::polyhedra::matrix::Matrix;

/// For each row, which must not be negative on any generator, the slack of the face where it is zero.
pub fn slacks<N: Integer>(rows: &Matrix<N>, generators: &Side<N>, meter: &mut Meter<'_>) -> Checked<BitMatrix> {
    let mut slacks = BitMatrix::filled(bits::words_for(generators.conic.len()), rows.len(), 0);
    let mut pattern = Pattern::default();
    for (row, slack) in rows.rows().zip(slacks.rows_mut()) {
        pattern.load(row);
        meter.charge(row.len() + generators.conic.len() * (pattern.len() + 2) * N::cost(row))?;
        for (index, generator) in generators.conic.rows().enumerate() {
            let sign = pattern.dot(row, generator)?.sign();
            debug_assert!(sign >= 0, "a strict row is negative on the closure");
            if sign > 0 {
                bits::set(slack, index);
            }
        }
    }
    Ok(slacks)
}

/// Drops the rows whose face has no vertex or lies in another's. Returns whether any point is left.
pub fn keep_maximal<N: Integer>(strict: &mut Matrix<N>, generators: &Side<N>, meter: &mut Meter<'_>) -> Checked<bool> {
    if strict.is_empty() {
        return Ok(true);
    }
    let mut slacks = slacks(strict, generators, meter)?;
    if slacks.rows().any(|slack| bits::count(slack) == 0) {
        return Ok(false);
    }
    let mut vertices = vec![0; slacks.width()];
    for (index, _) in generators.conic.rows().enumerate().filter(|(_, generator)| !generator[0].is_zero()) {
        bits::set(&mut vertices, index);
    }
    for index in (0..strict.len()).rev() {
        meter.charge(slacks.len())?;
        let ours = &slacks[index];
        let mut others = slacks.rows().enumerate().filter(|(other, _)| *other != index).map(|(_, slack)| slack);
        if bits::is_subset(&vertices, ours) || others.any(|theirs| bits::is_subset(theirs, ours)) {
            strict.swap_remove(index);
            slacks.swap_remove(index);
        }
    }
    Ok(true)
}

/// The strict rows of a polyhedron that has been moved along rays, from the facets of its new closure.
///
/// A face of the new closure lacks all points just if it lacks all old ones. That is so if, for some old strict row,
/// it has none of the old generators on which that row is positive. The largest such faces are where a smallest set
/// of facets meets, of which each of those generators fails to saturate one.
pub fn after_extension<N: Integer>(
    strict: &Matrix<N>,
    old_generators: &Side<N>,
    facets: &Matrix<N>,
    meter: &mut Meter<'_>,
) -> Checked<Matrix<N>> {
    let unsaturated = slacks(facets, old_generators, meter)?.transposed(old_generators.conic.len());
    let mut rows = Matrix::new(strict.width());
    for inside in slacks(strict, old_generators, meter)?.rows() {
        // A face that matters has a vertex, and that is an old one on which the row is zero.
        let mut useless = vec![u64::MAX; unsaturated.width()];
        let vertices =
            old_generators.conic.rows().zip(unsaturated.rows()).enumerate().filter(|(_, pair)| !pair.0[0].is_zero());
        vertices
            .filter(|(index, _)| !bits::has(inside, *index))
            .for_each(|(_, (_, facets))| bits::keep(&mut useless, facets));
        let mut to_exclude = BitMatrix::new(unsaturated.width());
        bits::ones(inside).for_each(|generator| bits::remove(to_exclude.push(&unsaturated[generator]), &useless));
        for meeting in minimal_hitting_sets(to_exclude, meter)?.rows() {
            meter.charge(20 + bits::count(meeting) * strict.width())?;
            let row = rows.push_filled(N::ZERO);
            bits::ones(meeting).try_for_each(|facet| add_to(row, &facets[facet]))?;
            N::normalize(row);
        }
    }
    Ok(rows)
}

/// The sets that share a member with each of the given ones, and have no smaller set within them that does (Berge).
fn minimal_hitting_sets(mut sets: BitMatrix, meter: &mut Meter<'_>) -> Checked<BitMatrix> {
    let words = sets.width();
    let mut in_all = sets.rows().next().map_or(vec![0; words], <[u64]>::to_vec);
    sets.rows().for_each(|set| bits::keep(&mut in_all, set));
    sets.rows_mut().for_each(|set| bits::remove(set, &in_all));
    let mut sets: Vec<&[u64]> = sets.rows().collect();
    sets.sort_by_key(|set| bits::count(set));
    let mut hitting = BitMatrix::filled(words, 1, 0);
    for set in sets {
        meter.charge(10 + hitting.len())?;
        if hitting.rows().all(|candidate| bits::meets(candidate, set)) {
            continue;
        }
        let mut next = BitMatrix::new(words);
        hitting.rows().filter(|candidate| bits::meets(candidate, set)).for_each(|candidate| _ = next.push(candidate));
        let kept = next.len();
        for candidate in hitting.rows().filter(|candidate| !bits::meets(candidate, set)) {
            for member in bits::ones(set) {
                meter.charge(10 + kept)?;
                bits::set(next.push(candidate), member);
                let last = next.len() - 1;
                if next.rows().take(kept).any(|smaller| bits::is_subset(smaller, &next[last])) {
                    next.swap_remove(last);
                }
            }
            meter.admit(size_of_val(next.entries()))?;
        }
        hitting = next;
    }
    bits::ones(&in_all).for_each(|member| bits::set(hitting.push_filled(0), member));
    Ok(hitting)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A subset of four members, which lie in two words.
    fn spread(members: u64) -> [u64; 2] {
        [members & 3, members >> 2]
    }

    #[test]
    fn finds_just_the_minimal_hitting_sets_of_any_three_sets() {
        for family in (0..15 * 15 * 15).map(|n| [1 + n % 15, 1 + n / 15 % 15, 1 + n / 225]) {
            let hits = |candidate: u64| family.iter().all(|set| set & candidate != 0);
            let is_minimal =
                |candidate: u64| (0..4).all(|bit| candidate >> bit & 1 == 0 || !hits(candidate ^ 1 << bit));
            let mut sets = BitMatrix::new(2);
            family.iter().for_each(|&set| _ = sets.push(&spread(set)));
            let found = minimal_hitting_sets(sets, &mut Meter::unlimited()).unwrap();
            let mut found: Vec<u64> = found.rows().map(|words| words[0] | words[1] << 2).collect();
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter((0..16).filter(|&set| hits(set) && is_minimal(set))), "{family:?}");
        }
    }
}

//! Decides which equation gives which unknown.

/// For each unknown, the equation that it takes among its `candidates`, so that as many as possible have one.
/// Earlier unknowns have priority: an unknown that has an equation may have to swap it, but never loses it.
pub fn assign_equations(candidates: &[&[usize]], equations: usize) -> Vec<Option<usize>> {
    let mut taken: Vec<Option<usize>> = vec![None; candidates.len()];
    let mut owner: Vec<Option<usize>> = vec![None; equations];
    // For each equation, the search that last reached it, and from which unknown.
    let mut reached = vec![(usize::MAX, 0); equations];
    let mut queue = Vec::new();
    for start in 0..candidates.len() {
        queue.clear();
        queue.push(start);
        let mut next = 0;
        let mut free = None;
        while let (Some(&unknown), None) = (queue.get(next), free) {
            next += 1;
            for &equation in candidates[unknown] {
                if reached[equation].0 != start {
                    reached[equation] = (start, unknown);
                    queue.extend(owner[equation]);
                    free = free.or(owner[equation].is_none().then_some(equation));
                }
            }
        }
        while let Some(equation) = free {
            let unknown = reached[equation].1;
            owner[equation] = Some(unknown);
            free = taken[unknown].replace(equation);
        }
    }
    taken
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_swaps_its_equation_to_make_room_and_the_last_goes_without() {
        assert_eq!(assign_equations(&[&[0, 1], &[0], &[0, 1]], 2), [Some(1), Some(0), None]);
    }
}

//! The cycles of a directed graph, whose vertices are numbers.

/// Lists of numbers, stored end to end.
#[derive(Default)]
pub struct Lists {
    items: Vec<usize>,
    ends: Vec<usize>,
}

impl Lists {
    /// Adds a list at the end.
    pub fn push(&mut self, list: impl IntoIterator<Item = usize>) {
        self.items.extend(list);
        self.ends.push(self.items.len());
    }

    fn len(&self) -> usize {
        self.ends.len()
    }

    /// The list at this position.
    pub fn get(&self, index: usize) -> &[usize] {
        &self.items[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }

    /// Each list.
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        (0..self.len()).map(|index| self.get(index))
    }
}

impl<L: IntoIterator<Item = usize>> FromIterator<L> for Lists {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

/// Tells which edges of a graph are part of a cycle.
pub struct Cycles {
    /// For each vertex, its strongly connected component.
    groups: Vec<usize>,
}

impl Cycles {
    /// The cycles of the graph in which each vertex has these successors.
    pub fn of(successors: &Lists) -> Self {
        let mut groups = vec![0; successors.len()];
        for (group, members) in groups_in_order(successors).iter().enumerate() {
            members.iter().for_each(|&member| groups[member] = group);
        }
        Self { groups }
    }

    /// Whether the target of this edge of the graph leads back to its source.
    pub fn contain(&self, source: usize, target: usize) -> bool {
        self.groups[source] == self.groups[target]
    }
}

/// The strongly connected components, each after all that it needs (Tarjan, 1972, without recursion).
pub fn groups_in_order(needs: &Lists) -> Lists {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    let mut groups = Lists::default();
    // The lowest position on `open` that each vertex is known to reach.
    let mut lowest = vec![UNSEEN; needs.len()];
    let mut open = Vec::new();
    let mut path = Vec::new();
    for root in 0..needs.len() {
        if lowest[root] == UNSEEN {
            path.push((root, 0, 0));
        }
        while let Some((vertex, position, edge)) = path.pop() {
            if lowest[vertex] == UNSEEN {
                lowest[vertex] = position;
                open.push(vertex);
            }
            match needs.get(vertex).get(edge) {
                Some(&next) if lowest[next] == UNSEEN => path.extend([(vertex, position, edge), (next, open.len(), 0)]),
                Some(&next) => {
                    lowest[vertex] = lowest[vertex].min(lowest[next]);
                    path.push((vertex, position, edge + 1));
                }
                None if lowest[vertex] == position => {
                    open[position..].iter().for_each(|&member| lowest[member] = DONE);
                    groups.push(open.drain(position..));
                }
                None => {}
            }
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_comes_after_what_it_needs_and_before_what_needs_it() {
        let mut needs = Lists::default();
        [&[1][..], &[2], &[1, 3], &[]].into_iter().for_each(|list| needs.push(list.iter().copied()));
        assert_eq!(groups_in_order(&needs).iter().collect::<Vec<_>>(), [&[3][..], &[1, 2], &[0]]);
    }

    #[test]
    fn in_every_graph_of_four_vertices_an_edge_is_on_a_cycle_if_a_path_leads_back() {
        let pairs = || (0..16).map(|pair| (pair / 4, pair % 4));
        for edges in 0..=u16::MAX {
            let has = move |from: usize, to: usize| edges >> (4 * from + to) & 1 == 1;
            let cycles = Cycles::of(&(0..4).map(|from| (0..4).filter(move |to| has(from, *to))).collect());
            let leads = |from, to| from == to || has(from, to);
            for (from, to) in pairs().filter(|&(from, to)| has(from, to)) {
                let returns = pairs().any(|(a, b)| leads(to, a) && leads(a, b) && leads(b, from));
                assert_eq!(cycles.contain(from, to), returns, "{edges:016b}");
            }
        }
    }
}

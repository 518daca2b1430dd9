//! Cartesian products, visited without being stored.

/// Visits each way to take one item from every list, with the last list changing fastest, until `visit` fails.
pub fn for_each_choice<T: Clone, E>(
    lists: &[impl AsRef<[T]>],
    visit: &mut dyn FnMut(&[T]) -> Result<(), E>,
) -> Result<(), E> {
    let Some(mut choice) = lists.iter().map(|list| list.as_ref().first().cloned()).collect::<Option<Vec<T>>>() else {
        return Ok(());
    };
    let mut positions = vec![0; lists.len()];
    loop {
        visit(&choice)?;
        let Some(turning) = (0..lists.len()).rfind(|&index| positions[index] + 1 < lists[index].as_ref().len()) else {
            return Ok(());
        };
        positions[turning] += 1;
        positions[turning + 1..].fill(0);
        for index in turning..lists.len() {
            choice[index] = lists[index].as_ref()[positions[index]].clone();
        }
    }
}

//! Cartesian products.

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

/// The same choices as a list, if there are at most so many.
pub fn all_choices<T: Clone>(lists: &[Vec<T>], most: usize) -> Option<Vec<Vec<T>>> {
    let count = lists.iter().map(Vec::len).fold(1, usize::saturating_mul);
    let mut all = Vec::with_capacity((count <= most).then_some(count)?);
    let Ok(()) = for_each_choice::<T, std::convert::Infallible>(lists, &mut |choice| {
        all.push(choice.to_vec());
        Ok(())
    });
    Some(all)
}

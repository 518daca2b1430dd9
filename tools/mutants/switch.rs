//! Compiled into the mutated crate. `MUTANT` names the one mutant that is on. Without it, the number of each mutant
//! that would have made a difference is appended to the file `REACHED`.

use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_OFF: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; 1 << 14];
static CHOSEN: LazyLock<Option<usize>> = LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());

#[inline(always)]
pub fn is_on(mutant: usize) -> bool {
    !IS_OFF[mutant].load(Relaxed) && look_up(mutant)
}

#[cold]
fn look_up(mutant: usize) -> bool {
    if *CHOSEN == Some(mutant) {
        return true;
    }
    IS_OFF[mutant].store(true, Relaxed);
    if let Some(path) = CHOSEN.is_none().then(|| std::env::var_os("REACHED")).flatten() {
        let mut file = std::fs::File::options().append(true).open(path).unwrap();
        file.write_all(format!("{mutant}\n").as_bytes()).unwrap();
    }
    false
}

#[inline(always)]
pub fn force(mutant: usize, forced: bool, value: bool) -> bool {
    value ^ (value != forced && is_on(mutant))
}

#[inline(always)]
pub fn take<I: IntoIterator>(mutant: usize, left: usize, items: I) -> Take<I::IntoIter> {
    Take { mutant, left, items: items.into_iter() }
}

#[derive(Clone)]
pub struct Take<I> {
    mutant: usize,
    left: usize,
    items: I,
}

impl<I: Iterator> Iterator for Take<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        let item = self.items.next().filter(|_| self.left > 0 || !is_on(self.mutant));
        self.left = self.left.saturating_sub(1);
        item
    }
}

//! The assertions, and the macros that state a question as a value.

/// Asserts that a condition holds in every reachable state.
///
/// Options of the [`Checker`](crate::Checker) may follow, as in `horizon = 20`. It panics with a run that breaks
/// the condition, and also if the verdict is Unknown.
///
/// ```
/// # use hybrid::prelude::*;
/// # automaton! { automaton Timer { clock x = 0; initial loc on { inv x <= 2; edge do x := 0 goto on; } } }
/// assert_safe!(Timer::default(), 0 <= x <= 2);
/// assert_safe!(Timer::default(), x <= 1, horizon = 1);
/// ```
#[macro_export]
macro_rules! assert_safe {
    ($model:expr, $($condition:tt)+) => {
        $crate::__private::question!($crate predicate [safe $model] $($condition)+)
    };
}

/// Asserts that some run reaches a state in which a condition holds.
///
/// Options of the [`Checker`](crate::Checker) may follow. It panics also if the verdict is Unknown.
///
/// ```
/// # use hybrid::prelude::*;
/// # automaton! { automaton Timer { clock x = 0; initial loc on { inv x <= 2; edge do x := 0 goto on; } } }
/// assert_reachable!(Timer::default(), x == 0 && time == 3);
/// ```
#[macro_export]
macro_rules! assert_reachable {
    ($model:expr, $($condition:tt)+) => {
        $crate::__private::question!($crate predicate [reachable $model] $($condition)+)
    };
}

/// Asserts that a property holds in every run in which time grows without bound.
///
/// A property joins conditions with `always`, `eventually`, `within`, `&&`, `||` and `=>`. Options of the
/// [`Checker`](crate::Checker) may follow. It panics also if the verdict is Unknown.
///
/// ```
/// # use hybrid::prelude::*;
/// # automaton! { automaton Timer { clock x = 0; initial loc on { inv x <= 2; edge do x := 0 goto on; } } }
/// assert_holds!(Timer::default(), always(x >= 1 => within(1, x == 0)));
/// ```
#[macro_export]
macro_rules! assert_holds {
    ($model:expr, $($property:tt)+) => {
        $crate::__private::question!($crate property [holds $model] $($property)+)
    };
}

/// Asserts that time can grow without bound from every reachable state.
///
/// Options of the [`Checker`](crate::Checker) may follow. It panics with a run into a timelock, and also if the
/// verdict is Unknown.
///
/// ```
/// # use hybrid::prelude::*;
/// # automaton! { automaton Timer { clock x = 0; initial loc on { inv x <= 2; edge do x := 0 goto on; } } }
/// assert_no_timelock!(Timer::default());
/// ```
#[macro_export]
macro_rules! assert_no_timelock {
    ($model:expr $(, $option:ident = $value:expr)* $(,)?) => {
        $crate::__private::assertions::no_timelock(&$crate::Checker::new(&$model)$(.$option($value))*)
    };
}

/// Asserts that no transition of [`hts!`](crate::hts) or [`ecml!`](crate::ecml) ever disables another that is due at
/// the same instant.
///
/// Options of the [`Checker`](crate::Checker) may follow. It panics with the two transitions and a run to where both
/// are due, and also if the verdict is Unknown.
#[macro_export]
macro_rules! assert_no_conflict {
    ($model:expr $(, $option:ident = $value:expr)* $(,)?) => {
        $crate::__private::assertions::no_conflict(&$crate::Checker::new(&$model)$(.$option($value))*)
    };
}

/// Asserts that some run enters each location, and that some run takes each edge.
///
/// Options of the [`Checker`](crate::Checker) may follow. It panics with the file and line of what is never
/// reached, and also if that cannot be decided.
///
/// ```
/// # use hybrid::prelude::*;
/// # automaton! { automaton Timer { clock x = 0; initial loc on { inv x <= 2; edge do x := 0 goto on; } } }
/// assert_all_reached!(Timer::default());
/// ```
#[macro_export]
macro_rules! assert_all_reached {
    ($model:expr $(, $option:ident = $value:expr)* $(,)?) => {
        $crate::__private::assertions::all_reached(&$crate::Checker::new(&$model)$(.$option($value))*)
    };
}

/// A condition on one state, as a [`Predicate`](crate::Predicate).
///
/// After `for Type:` the compiler checks the names. Otherwise they are checked when the question is asked.
///
/// ```
/// # use hybrid::prelude::*;
/// # automaton! { automaton Timer { clock x = 0; initial loc on { inv x <= 2; edge do x := 0 goto on; } } }
/// let limit = 2;
/// let in_time = predicate!(for Timer: x <= { limit });
/// assert!(Checker::new(&Timer::default()).check_safe(&in_time)?.is_safe());
/// # Ok::<(), hybrid::ModelError>(())
/// ```
#[macro_export]
macro_rules! predicate {
    (for $model:ty: $($condition:tt)+) => {
        $crate::__private::question!($crate predicate [for $model] $($condition)+)
    };
    ($($condition:tt)+) => { $crate::__private::question!($crate predicate [] $($condition)+) };
}

/// A number in one state, as a [`Quantity`](crate::Quantity). It is written like a [`predicate!`](crate::predicate).
///
/// ```
/// # use hybrid::prelude::*;
/// let gap = quantity!(leader.x - follower.x);
/// assert_eq!(gap.to_string(), "leader.x - follower.x");
/// ```
#[macro_export]
macro_rules! quantity {
    (for $model:ty: $($number:tt)+) => { $crate::__private::question!($crate quantity [for $model] $($number)+) };
    ($($number:tt)+) => { $crate::__private::question!($crate quantity [] $($number)+) };
}

/// A claim about runs, as a [`Property`](crate::Property). It is written like a [`predicate!`](crate::predicate).
///
/// ```
/// # use hybrid::prelude::*;
/// let recurs = property!(always(eventually(at(sealed))));
/// assert_eq!(recurs.to_string(), "always(eventually(at(sealed)))");
/// ```
#[macro_export]
macro_rules! property {
    (for $model:ty: $($claim:tt)+) => { $crate::__private::question!($crate property [for $model] $($claim)+) };
    ($($claim:tt)+) => { $crate::__private::question!($crate property [] $($claim)+) };
}

//! What may be written in place of what.

/// Replacements for an operator, a method, a function or a constant.
pub fn of_word(word: &str) -> &'static [&'static str] {
    const PAIRS: &[[&str; 2]] = &[
        ["<", "<="],
        [">", ">="],
        ["+", "-"],
        ["*", "/"],
        ["&", "|"],
        ["+=", "-="],
        ["&=", "|="],
        ["true", "false"],
        ["0", "1"],
        ["all", "any"],
        ["min", "max"],
        ["is_lt", "is_le"],
        ["is_gt", "is_ge"],
        ["is_some_and", "is_none_or"],
        ["before", "after"],
        ["near", "far"],
        ["Goal::all", "Goal::any"],
        ["Goal::at_least", "Goal::at_most"],
        ["Formula::all", "Formula::any"],
        ["Formula::TRUE", "Formula::FALSE"],
        ["N::ZERO", "N::ONE"],
        ["IBig::ZERO", "IBig::ONE"],
        ["Number::ZERO", "Number::ONE"],
        ["Direction::Forward", "Direction::Backward"],
    ];
    match word {
        "==" => &["<=", ">="],
        "!=" => &["<", ">"],
        "%" => &["/"],
        "continue" => &["break"],
        "|=" => &["&=", "="],
        "2" => &["1", "3"],
        "1" => &["0", "2"],
        "Number::ONE" => &["Number::ZERO", "Number::MINUS_ONE"],
        "Number::MINUS_ONE" => &["Number::ZERO", "Number::ONE"],
        "Bound::NonNegative" => &["Bound::Zero", "Bound::Positive"],
        "Bound::Zero" | "Bound::Positive" => &["Bound::NonNegative"],
        "Urgency::Lazy" => &["Urgency::WhenGuarded", "Urgency::WhenEnabled"],
        "Urgency::WhenEnabled" => &["Urgency::WhenGuarded"],
        "LOOSE" => &["Goal::constant(true)", "Goal::constant(false)"],
        _ => match PAIRS.iter().find(|pair| pair.contains(&word)) {
            Some(pair) if pair[0] == word => &pair[1..],
            Some(pair) => &pair[..1],
            None => &[],
        },
    }
}

/// What a function with this result may return at once.
pub fn of_result(result: &str) -> &'static [&'static str] {
    let is_fallible = ["Result<", "Checked<", "Fallible<"].iter().any(|it| result.starts_with(it));
    let success = if is_fallible { result.split_once('<').map_or("", |(_, rest)| rest) } else { result };
    match (is_fallible, success.split(['<', '>', ',']).next().unwrap_or("")) {
        (false, "") => &["()"],
        (false, "Goal") => &["Goal::constant(true)", "Goal::constant(false)"],
        (false, "Option" | "Vec") => &["Default::default()"],
        (true, "()" | "Option" | "Vec") => &["Ok(Default::default())"],
        (true, "bool") => &["Ok(true)", "Ok(false)"],
        _ => &[],
    }
}

/// The methods whose closure is a condition.
pub const TAKES_CONDITION: &[&str] =
    &["all", "any", "filter", "find", "is_none_or", "is_some_and", "partition", "position", "retain", "take_while"];

/// Calls that only count work or reserve memory, and functions that only measure.
pub const BOOKKEEPING: &[&str] = &["admit", "bytes", "charge", "cost", "with_capacity", "with_room"];

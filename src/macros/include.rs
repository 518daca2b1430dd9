//! The macro that makes a typed model of another tool's file.

#[cfg_attr(not(doctest), doc = include_str!("../manual/links.md"))]
#[doc = include_str!("../../docs/include.md")]
#[macro_export]
macro_rules! include_model {
    ($(#[$attribute:meta])* $visibility:vis $name:ident = $model:literal $(, $config:literal)? $(;)?) => {
        $crate::__private::include_model! { $crate { $(#[$attribute])* $visibility } $name $model $($config)? }
    };
}

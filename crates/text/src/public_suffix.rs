//! The Public Suffix List.
//!
//! `psl` is a hundred thousand lines of `#[inline]` functions, which an optimised build compiles again
//! for each unit that calls them. So only this module does.

/// The part of `name` under which anyone can register.
#[inline(never)]
pub fn suffix(name: &str) -> Option<psl::Suffix<'_>> {
    psl::suffix(name.as_bytes())
}

/// The suffix of `name` and the label before it.
#[inline(never)]
pub fn domain(name: &str) -> Option<&str> {
    psl::domain_str(name)
}

/// Whether the list has the suffix of `name`. Otherwise its last label is taken for one.
pub fn is_known(name: &str) -> bool {
    suffix(name).is_some_and(|suffix| suffix.is_known())
}

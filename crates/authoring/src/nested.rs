//! Entries that lie within each other, as an address does in its range and a host in its domain.
//!
//! Whether one covers another is then a look-up, however long the list is.

use std::hash::Hash;

use smokejumper_scan::internal::{Blocked, Listed};

/// What such an entry stands for. Two spellings of one entry are equal.
pub(crate) trait Nested: Eq + Hash + Sized {
    /// Every other entry that hits wherever this one does, from the narrowest.
    fn wider(&self) -> Vec<Self>;

    fn is_too_broad(&self) -> bool;
}

impl Nested for Listed {
    fn wider(&self) -> Vec<Self> {
        Listed::wider(self)
    }

    fn is_too_broad(&self) -> bool {
        Listed::is_too_broad(self)
    }
}

impl Nested for Blocked<'static> {
    fn wider(&self) -> Vec<Self> {
        Blocked::wider(self)
    }

    fn is_too_broad(&self) -> bool {
        Blocked::is_too_broad(self)
    }
}

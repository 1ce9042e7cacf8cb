//! What a list's [usage](crate::lists::usage) asks of a search.

use super::catalog::Compiled;
use crate::lists::Topic;
pub(super) use crate::lists::usage::{PROSE, Target};

/// WordPress also searches a comment undecoded, and without its tags.
pub(super) fn is_wordpress(list: &Compiled) -> bool {
    list.usage.searches_source
}

/// The whitelist is about links, so of the lists that search text it excuses only that of websites.
pub(super) fn can_be_excused(list: &Compiled) -> bool {
    matches!(list.usage.topic, Topic::Links | Topic::Websites)
}

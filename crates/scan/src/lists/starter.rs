//! The lists that are built in, for a first scan.

use super::{Format, List, ListFile};

const FILES: [(Format, &str); 5] = [
    (
        Format::BadKeywords,
        include_str!("../../starter/bad_keywords.txt"),
    ),
    (
        Format::BlacklistedUsernames,
        include_str!("../../starter/blacklisted_usernames.txt"),
    ),
    (
        Format::BlacklistedWebsites,
        include_str!("../../starter/blacklisted_websites.txt"),
    ),
    (
        Format::LinkKeywords,
        include_str!("../../starter/link-keywords.txt"),
    ),
    (
        Format::WatchedKeywords,
        include_str!("../../starter/watched_keywords.txt"),
    ),
];

/// Rules that an owner can turn on. They are not among the [`starter`] lists, since they hold good posts too.
pub const STARTER_RULES: &str = include_str!("../../starter/rules.yaml");

/// Small lists for the common kinds of spam, written to leave ordinary posts alone.
pub fn starter() -> Vec<List> {
    FILES
        .iter()
        .map(|&(format, text)| List::parse(format.file_name(), format, text).0)
        .collect()
}

/// The files of the [`starter`] lists, comments and all.
pub fn starter_files() -> Vec<ListFile> {
    FILES
        .iter()
        .map(|&(format, text)| ListFile::new(format.file_name(), Some(format), text))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_starter_list_has_entries_and_no_bad_line() {
        for (format, text) in FILES {
            let (list, problems) = List::parse(format.file_name(), format, text);
            assert_eq!(problems, []);
            assert!(!list.entries().is_empty(), "{format}");
        }
    }
}

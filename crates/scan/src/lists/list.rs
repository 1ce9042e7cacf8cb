//! A list and its entries.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Format, Problem, syntax};

/// The words that each `\L<NAME>` stands for, by name.
pub type NamedLists = BTreeMap<String, Vec<String>>;

/// The entries of one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    name: String,
    location: String,
    format: Format,
    entries: Vec<Entry>,
    named_lists: Arc<NamedLists>,
    pub(crate) is_on_trial: bool,
}

/// One thing to look for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The line of its file, from 1. Link keywords can share a line, and so can the names in a hosts file.
    pub line: u32,
    /// The entry as written, less its comment or columns, and trimmed as its own tool trims it.
    /// A blocked domain is its host, in lower case, and a rule is its lines of YAML.
    pub text: String,
    /// Whether letter case counts. It does in a rule, and Discourse's watched words can say so outside their text.
    pub is_case_sensitive: bool,
}

impl Entry {
    /// The entry `text` on `line`.
    pub fn new(line: u32, text: impl Into<String>) -> Self {
        Self {
            line,
            text: text.into(),
            is_case_sensitive: false,
        }
    }
}

impl List {
    /// Reads `text` as the file `name`. A bad line is a problem, and spoils no other line.
    ///
    /// A list that is refused as a whole comes back empty, with one problem that says why.
    /// Regexes are not checked until a scanner is built.
    pub fn parse(name: &str, format: Format, text: &str) -> (Self, Vec<Problem>) {
        let list_of = |entries| Self::new(name, name, format, entries);
        match syntax::parse(format.spec().parser, name, text) {
            Ok(parsed) => (list_of(parsed.entries), parsed.problems),
            Err(refusal) => (list_of(Vec::new()), vec![refusal]),
        }
    }

    /// Its hits then only make a post suspect, under reasons of their own.
    #[doc(hidden)]
    pub fn set_on_trial(&mut self, is_on_trial: bool) {
        self.is_on_trial = is_on_trial;
    }

    /// A list of entries that are already cut from their lines.
    pub fn new(location: &str, name: &str, format: Format, entries: Vec<Entry>) -> Self {
        Self {
            name: name.into(),
            location: location.into(),
            format,
            entries,
            named_lists: Arc::default(),
            is_on_trial: false,
        }
    }

    #[doc(hidden)]
    pub fn with_entries(&self, entries: Vec<Entry>) -> Self {
        Self {
            named_lists: Arc::clone(&self.named_lists),
            is_on_trial: false,
            ..Self::new(&self.location, &self.name, self.format, entries)
        }
    }

    /// The name of its file, which hits carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path of its file as it was given, for messages.
    pub fn location(&self) -> &str {
        &self.location
    }

    /// How it is written.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Its entries, in the order of the file.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// What `\L<NAME>` stands for in its entries: the `NAME.list` files beside it.
    pub fn named_lists(&self) -> &Arc<NamedLists> {
        &self.named_lists
    }

    /// Replaces what `\L<NAME>` stands for.
    pub fn set_named_lists(&mut self, named_lists: Arc<NamedLists>) {
        self.named_lists = named_lists;
    }
}

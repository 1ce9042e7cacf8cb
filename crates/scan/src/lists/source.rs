//! Where a user says that lists are.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::Format;

/// A file or a folder of lists, parsed from `PATH` or `FORMAT=PATH`.
///
/// `FORMAT` is a [short name](Format::name) or a [file name](Format::file_name), with or without its
/// extension. Parsing looks at the disk, so that a file really called `bad-keywords=old` is still a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub(super) path: PathBuf,
    pub(super) format: Option<Format>,
}

impl Source {
    /// A folder, or a file whose name or content tells its format.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            format: None,
        }
    }

    /// Parses `PATH` or `FORMAT=PATH`, with a relative path taken from `folder`.
    #[doc(hidden)]
    pub fn within(folder: &Path, text: &str) -> Self {
        if let Some((name, path)) = text.split_once('=')
            && let Some(format) = Format::named(name)
            && !path.is_empty()
            && !folder.join(text).exists()
        {
            return Self::with_format(format, folder.join(path));
        }
        Self::new(folder.join(text))
    }

    /// A file in `format`, whatever its name.
    pub fn with_format(format: Format, path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            format: Some(format),
        }
    }
}

impl FromStr for Source {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self::within(Path::new(""), text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_format_before_the_first_equals_sign_is_taken_for_one() {
        let cases = [
            (
                "bad-keywords=a=b.txt",
                Source::with_format(Format::BadKeywords, "a=b.txt"),
            ),
            (
                "bad_keywords.txt=a",
                Source::with_format(Format::BadKeywords, "a"),
            ),
            (
                "blockedexternaldomains=a",
                Source::with_format(Format::BlockedDomains, "a"),
            ),
            (
                "year=2020/bad_keywords.txt",
                Source::new("year=2020/bad_keywords.txt"),
            ),
            ("bad-keywords=", Source::new("bad-keywords=")),
        ];
        for (text, want) in cases {
            assert_eq!(text.parse(), Ok(want), "{text}");
        }
    }
}

//! Tells a list's format by its content, where its name does not.
//!
//! A wrong guess is costly: read as regexes, adblock rules hit every post. So each format says how
//! much a file looks like it, and a file is taken for one only if no other is as sure of it.

use smokejumper_post::decode::decode_all;

use super::Format;

/// How much of a file tells its format: some 50,000 domains.
const TELLING_BYTES: usize = 1 << 20;
/// Enough to see that a file is of another format than it is said to be. Every list is looked at so.
const GLANCED_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Unlikely,
    /// Worth suggesting.
    Likely,
    /// Beyond doubt, though another format can be asked for: bare domains serve as WordPress's keys too.
    Certain,
    /// Beyond doubt, and nonsense in a format that does not know it.
    Unmistakable,
}

impl Likeness {
    pub(super) fn likely_if(holds: bool) -> Self {
        if holds { Self::Likely } else { Self::Unlikely }
    }

    /// By how many of a file's lines are those of a format. Real lists have a few bad ones.
    pub(super) fn of_share(fitting: usize, all: usize) -> Self {
        match fitting {
            0 => Self::Unlikely,
            _ if 10 * fitting >= 9 * all => Self::Certain,
            _ => Self::likely_if(2 * fitting >= all),
        }
    }
}

/// The start of a file.
pub(super) struct Sample<'a> {
    /// In lower case.
    pub(super) name: &'a str,
    pub(super) text: &'a str,
}

impl Sample<'_> {
    /// By how many of its lines `fit`, less blank lines and comments. It is never more than likely.
    pub(super) fn likely_if_lines(&self, fit: impl Fn(&str) -> bool) -> Likeness {
        let lines = || {
            let lines = self.text.lines().map(str::trim);
            lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
        };
        let fitting = lines().filter(|line| fit(line)).count();
        Likeness::of_share(fitting, lines().count()).min(Likeness::Likely)
    }

    /// Those who share a block list often share its exceptions too, in the same form. Its name says so, or
    /// its title.
    pub(super) fn is_named_as_allowing(&self) -> bool {
        let title = self.text.lines().next().unwrap_or_default().to_lowercase();
        let in_title = ["allowlist", "whitelist"];
        let in_name = ["allow", "white", "exception", "unblock"];
        (title.starts_with('#') && in_title.iter().any(|word| title.contains(word)))
            || in_name.iter().any(|word| self.name.contains(word))
    }
}

/// A format that a file may be of.
struct Guess {
    format: Format,
    likeness: Likeness,
}

/// The formats that the first `most_bytes` of a file look like, from the likeliest.
fn guesses(name: &str, bytes: &[u8], most_bytes: usize) -> Vec<Guess> {
    let Ok(decoded) = decode_all(&bytes[..bytes.len().min(most_bytes)]) else {
        return Vec::new();
    };
    let text = decoded.text.trim_start_matches('\u{feff}');
    let text = match text.rsplit_once('\n') {
        Some((whole_lines, _)) if bytes.len() > most_bytes => whole_lines,
        _ => text,
    };
    let name = &name.to_lowercase();
    let sample = Sample { name, text };
    let at_most = if sample.is_named_as_allowing() {
        Likeness::Likely
    } else {
        Likeness::Unmistakable
    };
    let mut guesses = Vec::from_iter(Format::all().map(|format| Guess {
        format,
        likeness: (format.spec().likeness)(&sample).min(at_most),
    }));
    guesses.retain(|guess| guess.likeness > Likeness::Unlikely);
    guesses.sort_by_key(|guess| std::cmp::Reverse(guess.likeness));
    guesses
}

/// The formats that a file may be of, as the end of a sentence.
pub fn suggestion(likeliest: &[Format]) -> String {
    let names = Vec::from_iter(likeliest.iter().map(|format| format.name()));
    match names[..] {
        [] => String::new(),
        _ => format!("; it looks most like {}", names.join(" or ")),
    }
}

impl Format {
    /// The format that the content of the file `name` leaves no doubt of, or else the likeliest.
    #[doc(hidden)]
    pub fn of_content(name: &str, bytes: &[u8]) -> Result<Self, Vec<Self>> {
        let guesses = guesses(name, bytes, TELLING_BYTES);
        let is_sure = |guess: &&Guess| guess.likeness >= Likeness::Certain;
        match Vec::from_iter(guesses.iter().filter(is_sure))[..] {
            [only] => Ok(only.format),
            _ => Err(guesses.iter().map(|it| it.format).collect()),
        }
    }

    /// What to tell someone whose file was taken for this format by its content.
    #[doc(hidden)]
    pub fn recognition_note(self) -> String {
        format!("its name tells no format, so it is read as {self}, which its content shows")
    }
}

/// The format that a file plainly is of, if `claimed` would make nonsense of it.
pub(super) fn other_format(claimed: Format, bytes: &[u8]) -> Option<Format> {
    let guesses = guesses("", bytes, GLANCED_BYTES);
    let best = guesses.first()?;
    let is_possible = guesses.iter().any(|guess| guess.format == claimed);
    (best.likeness == Likeness::Unmistakable && !is_possible).then_some(best.format)
}

#[cfg(test)]
mod tests {
    use super::Format::*;
    use super::*;

    #[test]
    fn content_that_leaves_no_doubt_tells_the_format() {
        let cases = [
            (
                "hosts",
                "127.0.0.1 localhost\n0.0.0.0 a.example b.example",
                BlockedDomains,
            ),
            ("shops.txt", "# Shops\na.example\n*.b.com\n", BlockedDomains),
            (
                "filter.txt",
                "[Adblock Plus 2.0]\n/ad.js\n-ad-\n||a.example^",
                BlockedDomains,
            ),
            (
                "filter.txt",
                "! Title: Ads\n/ad.js\n-ad-\n||a.example^",
                BlockedDomains,
            ),
            (
                "domain_blocks.csv",
                "#domain,#severity\na.example,suspend",
                BlockedDomains,
            ),
            (
                "export.csv",
                "a.example,suspend,false\nb***.example,silence,true",
                BlockedDomains,
            ),
            (
                "blocks.json",
                r#"[{"domain": "a.example"}]"#,
                BlockedDomains,
            ),
            (
                "Throwaway_Emails.conf",
                "a.example\nb.com",
                BlockedEmailDomains,
            ),
            (
                "sheet.csv",
                "sep=;\nDomain;Severity\na.example;suspend",
                BlockedDomains,
            ),
            ("mail-hosts.txt", "0.0.0.0 a.example", BlockedDomains),
            (
                "level1.netset",
                "#\n192.0.2.0/24\n198.51.100.7\n2001:db8::/32",
                BlockedIps,
            ),
            ("drop.txt", "; DROP\n192.0.2.0/24 ; SBL1", BlockedIps),
        ];
        for (name, text, want) in cases {
            assert_eq!(
                Format::of_content(name, text.as_bytes()),
                Ok(want),
                "{text}"
            );
        }
    }

    #[test]
    fn any_other_content_gets_the_likeliest_formats() {
        let cases = [
            ("stop.txt", "easy money\nпишите нам", Some(BlockedWords)),
            ("old.txt", "cheap\\W*pills\n(?:a|b)c", Some(BadKeywords)),
            ("wiki.txt", "\\ba\\.example\\b", Some(SpamBlacklist)),
            ("tried.txt", "1600000000\tAnn\tpills", Some(WatchedKeywords)),
            (
                "allowlist.conf",
                "a.example\nb.example",
                Some(BlockedDomains),
            ),
            ("ok.txt", "# Our whitelist\na.example", Some(BlockedDomains)),
            ("page.txt", " #<pre>\na.example", Some(SpamWhitelist)),
            ("mixed.txt", "a.example\n192.0.2.0/24", Some(BlockedIps)),
            ("hosts", "192.0.2.7 printer.example", Some(BlockedDomains)),
            ("files.txt", "index.html\nnotes.txt", None),
            ("empty.txt", "# Nothing yet\n", None),
        ];
        for (name, text, want) in cases {
            let likeliest = Format::of_content(name, text.as_bytes()).unwrap_err();
            match want {
                Some(want) => assert!(likeliest.contains(&want), "{text}: {likeliest:?}"),
                None => assert_eq!(likeliest, [], "{text}"),
            }
        }
    }

    #[test]
    fn a_format_is_overruled_only_where_it_would_make_nonsense() {
        let cases = [
            (
                BadKeywords,
                "||a.example^\n||b.example^",
                Some(BlockedDomains),
            ),
            (BlockedIps, "0.0.0.0 a.example", Some(BlockedDomains)),
            (BlockedEmailDomains, "0.0.0.0 a.example", None),
            (DisallowedKeys, "a.example\nb.example", None),
            (BadKeywords, "! wow\npills", None),
        ];
        for (claimed, text, want) in cases {
            assert_eq!(other_format(claimed, text.as_bytes()), want, "{text}");
        }
    }
}

//! The lists of MediaWiki's SpamBlacklist extension: one regex a line, cut at the first `#`.

use percent_encoding::percent_decode_str;
use smokejumper_engine::Syntax;

use super::smokedetector::is_site_regex;
use crate::Field;
use crate::lists::edit::{Layout, Lines, remark_after_hash};
use crate::lists::reading::Notation;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, PHP_BLANKS, lines};
use crate::lists::usage::{LINKED, Target, Topic, Usage};
use crate::lists::{Entry, Format, Problem};

pub(super) const SPAM_BLACKLIST: Spec = Spec {
    name: "spam-blacklist",
    file_names: &["spam-blacklist.txt"],
    is_other_name: |name| is_saved_page(name, "spam-blacklist"),
    likeness,
    standing: Standing::Proven,
    parser: parse,
    usage: Usage::new(
        Topic::Links,
        Target::LinkBytes,
        LINKED,
        "blacklisted link in {}",
    ),
    notation: Notation {
        syntax: || Syntax::pcre().multi_line(),
        wrap: Some(wrap),
        ..Notation::REGEX
    },
    layout: |_| {
        Layout::Lines(Lines {
            with_remark: remark_after_hash,
            advice: |entry| entry.contains('#').then_some(HASH_ADVICE),
            ..Lines::PLAIN
        })
    },
    pasted,
};

pub(super) const SPAM_WHITELIST: Spec = Spec {
    name: "spam-whitelist",
    file_names: &["spam-whitelist.txt"],
    is_other_name: |name| is_saved_page(name, "spam-whitelist"),
    likeness: |sample| {
        let may_allow = sample.is_named_as_allowing() || is_wiki_page(sample);
        likeness(sample).min(Likeness::likely_if(may_allow))
    },
    usage: Usage::new(Topic::Links, Target::Whitelist, Field::ALL, ""),
    ..SPAM_BLACKLIST
};

pub(super) const SPAM_WATCHLIST: Spec = Spec {
    name: "spam-watchlist",
    file_names: &["spam-watchlist.txt"],
    is_other_name: |name| is_saved_page(name, "spam-watchlist"),
    likeness: |_| Likeness::Unlikely,
    standing: Standing::WatchlistOf(Format::SpamBlacklist),
    usage: SPAM_BLACKLIST
        .usage
        .with_reason("potentially bad link in {}"),
    ..SPAM_BLACKLIST
};

/// What MediaWiki puts before an entry; a `)` follows it.
const PREFIX: &str = r"(?:https?:)?//+[a-z0-9_\-.]*(";
const HASH_ADVICE: &str = r"put a space before a comment, or write `\x23` for the character `#`";
/// What backups and editors put after the title of a page.
const PAGE_ENDINGS: [&str; 5] = [".txt", ".mw", ".wiki", ".wikitext", ".mediawiki"];

/// Whether a file is named after the wiki's page `title`, as `MediaWiki:Spam-blacklist.mw` is, or after the
/// URL of that page's text. Where a name cannot hold `:` and `?`, other marks stand for them.
pub(super) fn is_saved_page(file_name: &str, title: &str) -> bool {
    let name = percent_decode_str(file_name).decode_utf8_lossy();
    let name = name.replace([' ', ':', '?', '@'], "-");
    let stem = PAGE_ENDINGS.iter().find_map(|it| name.strip_suffix(it));
    let name = stem.unwrap_or(&name);
    let page = name.split_once("title=").map_or(name, |(_, page)| page);
    let page = page.split('&').next().unwrap_or_default();
    let page = page.strip_suffix("-action=raw").unwrap_or(page);
    page.strip_prefix("mediawiki-").unwrap_or(page) == title
}

/// The header that MediaWiki gives each of its lists opens a `<pre>`.
pub(super) fn is_wiki_page(sample: &Sample<'_>) -> bool {
    sample.text.contains("<pre>")
}

fn likeness(sample: &Sample<'_>) -> Likeness {
    let by_lines = sample.likely_if_lines(is_site_regex);
    by_lines.max(Likeness::likely_if(is_wiki_page(sample)))
}

/// The pattern runs on bytes, so each byte of the entry becomes a character, as those of a link do.
fn wrap(entry: &Entry) -> String {
    let mut pieces: Vec<_> = entry.text.split('/').collect();
    // MediaWiki drops any backslashes before a slash. No slash follows the last piece.
    for piece in pieces.iter_mut().rev().skip(1) {
        *piece = piece.trim_end_matches('\\');
    }
    let widened = String::from_iter(pieces.join("/").bytes().map(char::from));
    format!("{PREFIX}{widened})")
}

fn pasted(line: &str) -> Pasted<'_> {
    // Without a space before it, a `#` may begin a URL's fragment, and the rest would block a whole page or site.
    match line.split_once('#') {
        Some((entry, _)) if entry.ends_with([' ', '\t']) => Pasted::cut_at("#", line),
        _ => Pasted::whole(line),
    }
}

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let regex = line
            .split_once('#')
            .map_or(line, |(regex, _)| regex)
            .trim_matches(PHP_BLANKS);
        match regex {
            "" => {}
            "0" => found.problem(
                number,
                "MediaWiki takes a lone `0` for an empty line; write `[0]`",
            )?,
            _ if !regex.ends_with('\\') => found.entry(number, regex)?,
            _ if line.contains(r"\#") => {
                found.problem(
                    number,
                    r"`#` starts a comment even after a backslash; write `\x23`",
                )?;
            }
            _ => found.problem(number, "the entry ends in a backslash")?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::{self, BlockedDomains, SpamBlacklist, SpamWhitelist};
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn a_page_is_known_by_its_title_or_its_url() {
        let cases = [
            ("MediaWiki:Spam-blacklist", Some(SpamBlacklist)),
            ("MediaWiki:Spam-whitelist.mw", Some(SpamWhitelist)),
            ("MediaWiki_Spam-blacklist.txt", Some(SpamBlacklist)),
            ("MediaWiki%3ASpam-blacklist?action=raw", Some(SpamBlacklist)),
            (
                "index.php?title=Spam_blacklist&action=raw&sb_ver=1",
                Some(SpamBlacklist),
            ),
            (
                "index.php@action=raw&title=MediaWiki%3aSpam-whitelist",
                Some(SpamWhitelist),
            ),
            (
                "MediaWiki:BlockedExternalDomains.json",
                Some(BlockedDomains),
            ),
            ("MediaWiki_talk:Spam-blacklist", None),
            ("MediaWiki:Spam-blacklist.html", None),
            ("MediaWiki:Email-blacklist", None),
        ];
        for (name, want) in cases {
            assert_eq!(Format::of_file(name), want, "{name}");
        }
    }

    #[test]
    fn any_hash_starts_a_comment() {
        let text = " #<pre>\n\t a\\/b  # c\n[d#]\ne\u{a0}\0";
        assert_parses(
            SpamBlacklist,
            text,
            &[(2, r"a\/b"), (3, "[d"), (4, "e\u{a0}")],
            &[],
        );
    }

    #[test]
    fn the_lines_that_mediawiki_skips_in_silence_are_named() {
        let problems = [
            (1, "ends in a backslash"),
            (2, "ends in a backslash"),
            (3, r"\x23"),
            (4, "`0`"),
        ];
        assert_parses(
            SpamBlacklist,
            "a\\\nb\\\\\nc\\#d\n0\ne",
            &[(5, "e")],
            &problems,
        );
    }
}

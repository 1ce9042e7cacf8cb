//! Faults that show in the text of an entry.

use smokejumper_scan::internal::Target;
use smokejumper_scan::lists::Topic;
use smokejumper_text::unicode::is_invisible;

use super::{Checked, Code, Diagnostic};

/// After one of these, a dot in a keyword is surely part of a name.
const COMMON_ENDINGS: &[&str] = &[
    "com", "net", "org", "info", "biz", "xyz", "example", "html", "php", "jpg", "png",
];
const SCHEMES: &[&str] = &[
    "http://",
    "https://",
    "https?://",
    "http(s)?://",
    "http(?:s)?://",
    "(?:https?:)?//",
];

pub(super) fn check(checked: Checked<'_>) -> Vec<Diagnostic> {
    let is_regex = checked.reading.is_regex(checked.entry);
    let is_mediawiki = matches!(checked.usage.target, Target::LinkBytes | Target::Whitelist);
    let mut found = Vec::new();
    // Only the digits of a number count.
    if checked.usage.target != Target::Number {
        found.extend(invisible(checked));
    }
    if is_regex {
        found.extend(unescaped_dot(checked));
    }
    if is_mediawiki {
        found.extend(start_of_link(checked));
        found.extend(unbounded_host(checked));
    }
    found
}

fn invisible(checked: Checked<'_>) -> Option<Diagnostic> {
    let text = &checked.entry.text;
    let is_unseen = |c: char| is_invisible(c) || c.is_control() || (c.is_whitespace() && c != ' ');
    // Emoji are built with joiners and selectors.
    let is_in_emoji = |at: usize, c| {
        matches!(c, '\u{200d}' | '\u{fe0f}')
            && text[..at]
                .ends_with(|before: char| before >= '\u{2190}' && !before.is_alphanumeric())
    };
    let (at, c) = text
        .char_indices()
        .find(|&(at, c)| (is_unseen(c) && !is_in_emoji(at, c)) || (at == 0 && c == ' '))?;
    let message = match c {
        ' ' => "the entry begins with a space, which must be there too".into(),
        _ => format!(
            "the entry has U+{:04X}, which cannot be seen but must be there too",
            c as u32
        ),
    };
    let advice = match c {
        ' ' => "delete it",
        _ => "delete it; an entry without invisible characters also catches text with them",
    };
    let diagnostic = checked.diagnose(Code::Invisible, message, advice);
    Some(diagnostic.at(at..at + c.len_utf8()))
}

fn unescaped_dot(checked: Checked<'_>) -> Option<Diagnostic> {
    let text = &checked.entry.text;
    let names_sites = matches!(checked.usage.topic, Topic::Links | Topic::Websites);
    let is_meant_literally = |&at: &usize| {
        let next_word = text[at + 1..]
            .split(|c: char| !c.is_ascii_alphanumeric())
            .next()
            .unwrap_or_default();
        let is_ending = COMMON_ENDINGS
            .iter()
            .any(|ending| ending.eq_ignore_ascii_case(next_word));
        text[..at].ends_with(|c: char| c.is_ascii_alphanumeric() || c == ')')
            && (is_ending || (names_sites && next_word.len() > 1))
    };
    let dots: Vec<_> = wildcards(text).filter(is_meant_literally).collect();
    let &first = dots.first()?;
    let mut mended = text.clone();
    for &at in dots.iter().rev() {
        mended.insert(at, '\\');
    }
    let message = "this `.` matches any character, not only a dot";
    let advice = format_args!("write `{mended}`");
    let diagnostic = checked.diagnose(Code::UnescapedDot, message, advice);
    Some(diagnostic.at(first..first + 1))
}

/// Where `regex` has a `.` that is not escaped, in a class or in a comment.
pub(super) fn wildcards(regex: &str) -> impl Iterator<Item = usize> {
    let mut is_escaped = false;
    let mut closer = None;
    regex.bytes().enumerate().filter_map(move |(at, byte)| {
        match (byte, closer) {
            _ if is_escaped => is_escaped = false,
            (b'\\', _) => is_escaped = true,
            (_, Some(_)) => closer = closer.filter(|&closer| closer != byte),
            (b'[', None) => closer = Some(b']'),
            (b'(', None) if regex[at..].starts_with("(?#") => closer = Some(b')'),
            (b'.', None) => return Some(at),
            _ => {}
        }
        None
    })
}

/// MediaWiki's entries are matched from within the host, after the `//`.
fn start_of_link(checked: Checked<'_>) -> Option<Diagnostic> {
    let text = &checked.entry.text;
    let body = text.trim_start_matches('^');
    let body = body.strip_prefix(r"\b").unwrap_or(body);
    let after_scheme = (1..=body.len().min(20))
        .filter_map(|len| body.split_at_checked(len))
        .find_map(|(start, rest)| {
            SCHEMES
                .contains(&&*start.replace('\\', "").to_ascii_lowercase())
                .then_some(rest)
        });
    let (code, rest, message) = match after_scheme {
        Some(rest) => (
            Code::Scheme,
            rest,
            "entries of this list are matched after the `http://`, so this misses the site",
        ),
        None => (
            Code::NeverMatches,
            text.strip_prefix('^')?,
            "entries of this list are matched after the `//`, where `^` never holds",
        ),
    };
    let advice = format_args!(r"write `\b{}`", rest.trim_start_matches(r"\b"));
    let diagnostic = checked.diagnose(code, message, advice);
    Some(diagnostic.at(0..text.len() - rest.len()))
}

/// MediaWiki lets any letters, digits, hyphens and dots come before an entry.
fn unbounded_host(checked: Checked<'_>) -> Option<Diagnostic> {
    let text = &checked.entry.text;
    let host = text
        .split('/')
        .next()?
        .trim_end_matches(r"\b")
        .replace(r"\.", ".");
    let is_label = |label: &str| {
        !label.is_empty() && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
    };
    if !host.starts_with(|c: char| c.is_ascii_alphanumeric())
        || !host.contains('.')
        || !host.split('.').all(is_label)
    {
        return None;
    }
    let message = format_args!("this also hits longer names, such as not{host}");
    Some(checked.diagnose(
        Code::UnboundedHost,
        message,
        format_args!(r"write `\b{text}`"),
    ))
}

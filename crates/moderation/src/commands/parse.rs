//! Tells commands from talk.

use crate::reports::FeedbackKind;

const PREFIXES: [&str; 2] = ["!!/", "sdc "];
/// A slip such as `sd 200k` must not judge a day's reports.
pub(super) const MOST_SHORTCUTS: usize = 20;
pub(super) const SKIP: &str = "-";
pub(super) const DELETIONS: [&str; 6] = ["delete", "delete-force", "del", "remove", "gone", "poof"];
const OTHER_REPLIES: [&str; 7] = [
    "why",
    "autoflagged",
    "postgone",
    "comment",
    "flag-spam",
    "flag-rude",
    "flag-abusive",
];

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Line<'a> {
    Command {
        name: String,
        is_silent: bool,
        argument: &'a str,
    },
    Reply {
        to: Target,
        word: &'a str,
        comment: Option<&'a str>,
    },
    /// One word for each of the bot's latest messages, newest first.
    Shortcuts(Vec<&'a str>),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Target {
    Report(i64),
    /// The one that the chat itself says was replied to.
    Replied,
}

pub(super) fn spelling(name: &str) -> String {
    name.to_lowercase().replace('_', "-")
}

/// Without the punctuation that people put after a word. A `-` stays, since it asks for silence.
pub(super) fn unpunctuated(word: &str) -> &str {
    word.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '-')
}

/// As the tables have it.
pub(super) fn bare(word: &str) -> String {
    spelling(word.trim_end_matches(|c: char| !c.is_alphanumeric()))
}

pub(super) fn is_reply_word(word: &str) -> bool {
    let word = bare(word);
    word.parse::<FeedbackKind>().is_ok()
        || DELETIONS.contains(&&*word)
        || OTHER_REPLIES.contains(&&*word)
}

/// `spam?` asks the room, and must not blacklist the author.
pub(super) fn is_doubt(word: &str) -> bool {
    word.contains('?') && !["why", "autoflagged"].contains(&&*bare(word))
}

fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

/// The rest keeps all but one of the spaces before it, since they may be part of an entry.
fn first_word(text: &str) -> (&str, &str) {
    text.trim_start()
        .split_once(char::is_whitespace)
        .unwrap_or((text.trim_start(), ""))
}

pub(super) fn line(text: &str, is_reply: bool) -> Option<Line<'_>> {
    let text = text.trim();
    if let Some(rest) = PREFIXES.iter().find_map(|prefix| after(text, prefix)) {
        let (name, argument) = first_word(rest);
        return Some(Line::Command {
            name: bare(name),
            is_silent: unpunctuated(name).ends_with('-'),
            argument,
        });
    }
    if let Some(rest) = after(text, "sd ") {
        let words = Vec::from_iter(
            rest.split_whitespace()
                .flat_map(repeated)
                .take(MOST_SHORTCUTS + 1),
        );
        // Or it is talk about SmokeDetector.
        return words
            .iter()
            .any(|word| is_reply_word(word))
            .then_some(Line::Shortcuts(words));
    }
    let (first, rest) = first_word(text);
    let numbered = first
        .strip_prefix('#')
        .and_then(|id| id.trim_end_matches(':').parse().ok());
    let (to, text) = numbered
        .map(|id| (Target::Report(id), rest))
        .or(is_reply.then_some((Target::Replied, text)))?;
    let (word, comment) = first_word(text);
    is_reply_word(word).then(|| Line::Reply {
        to,
        word,
        comment: Some(comment.trim()).filter(|comment| !comment.is_empty()),
    })
}

/// `2k` is `k k`.
fn repeated(shortcut: &str) -> impl Iterator<Item = &str> {
    let word = shortcut.trim_start_matches(|c: char| c.is_ascii_digit());
    let count = &shortcut[..shortcut.len() - word.len()];
    std::iter::repeat_n(
        word,
        if count.is_empty() {
            1
        } else {
            count.parse().unwrap_or(usize::MAX)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_are_told_from_talk() {
        let command = |name: &str, is_silent, argument| {
            Some(Line::Command {
                name: name.into(),
                is_silent,
                argument,
            })
        };
        let cases = [
            (
                "!!/Watch_Number- 555",
                false,
                command("watch-number", true, "555"),
            ),
            ("SDC watch  a b", false, command("watch", false, " a b")),
            (
                "sd 2k - f",
                false,
                Some(Line::Shortcuts(vec!["k", "k", "-", "f"])),
            ),
            (
                "#12 tpu- a bot",
                false,
                Some(Line::Reply {
                    to: Target::Report(12),
                    word: "tpu-",
                    comment: Some("a bot"),
                }),
            ),
            (
                "k",
                true,
                Some(Line::Reply {
                    to: Target::Replied,
                    word: "k",
                    comment: None,
                }),
            ),
            (
                "tp, obvious",
                true,
                Some(Line::Reply {
                    to: Target::Replied,
                    word: "tp,",
                    comment: Some("obvious"),
                }),
            ),
            ("!!/alive?", false, command("alive", false, "")),
            ("k", false, None),
            ("#12 looks odd", false, None),
            ("sd is slow today", false, None),
            ("sé", false, None),
        ];
        for (text, is_reply, want) in cases {
            assert_eq!(line(text, is_reply), want, "{text}");
        }
    }
}

//! One line of IRC.
//!
//! The tags and the source may be missing, and only the last parameter can hold spaces:
//!
//! ```text
//! @account=ann :nick!user@host PRIVMSG #room :sd k
//! tags         source          command params
//! ```
//!
//! A line has at most 512 bytes besides its tags, so a longer message is sent in parts.

/// Leaves room in 512 bytes for the prefix that the server adds, the command and the channel.
const LONGEST_TEXT: usize = 340;
/// A guess at what a channel puts up with. The rest of a longer text is dropped.
const MOST_PARTS: usize = 5;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Line<'a> {
    /// From the `account` tag.
    pub(super) account: Option<&'a str>,
    /// `nick!user@host`, or a server's name.
    pub(super) source: &'a str,
    pub(super) command: &'a str,
    params: Vec<&'a str>,
}

impl<'a> Line<'a> {
    pub(super) fn parse(text: &'a str) -> Self {
        let take = |text: &'a str, mark| {
            text.strip_prefix(mark)
                .and_then(|rest| rest.split_once(' '))
                .unwrap_or(("", text))
        };
        let (tags, text) = take(text, '@');
        let (source, text) = take(text, ':');
        let trailing = text.split_once(" :");
        let words = trailing.map_or(text, |(words, _)| words);
        let last = trailing.map(|(_, last)| last);
        let mut words = words.split(' ').filter(|word| !word.is_empty());
        Self {
            account: tags.split(';').find_map(|tag| tag.strip_prefix("account=")),
            source,
            command: words.next().unwrap_or_default(),
            params: words.chain(last).collect(),
        }
    }

    pub(super) fn param(&self, at: usize) -> &'a str {
        self.params.get(at).copied().unwrap_or_default()
    }

    pub(super) fn last(&self) -> &'a str {
        self.params.last().copied().unwrap_or_default()
    }

    pub(super) fn nick(&self) -> &'a str {
        nick_of(self.source)
    }
}

pub(super) fn nick_of(source: &str) -> &str {
    source.split('!').next().unwrap_or_default()
}

/// A later part begins with an ellipsis, so that no bot takes what follows for a command.
pub(super) fn parts(mut text: &str) -> Vec<String> {
    let mut parts = Vec::new();
    while !text.is_empty() && parts.len() < MOST_PARTS {
        let limit = text.floor_char_boundary(LONGEST_TEXT);
        let end = text[..limit]
            .rfind(' ')
            .filter(|space| limit < text.len() && *space > limit / 2)
            .unwrap_or(limit);
        let ellipsis = if parts.is_empty() { "" } else { "… " };
        parts.push(format!("{ellipsis}{}", &text[..end]));
        text = text[end..].trim_start();
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_servers_own_tag_names_an_account() {
        let line = Line::parse("@+account=eve;account=ann :a!b@c PRIVMSG #x :hi :there");
        assert_eq!(
            (line.account, line.nick(), line.param(0), line.last()),
            (Some("ann"), "a", "#x", "hi :there")
        );
        assert_eq!(
            Line::parse(":a!b@c PRIVMSG #x :@account=ann hi").account,
            None
        );
    }

    #[test]
    fn a_long_text_is_cut_between_characters() {
        let parts = parts(&"é".repeat(400));
        assert_eq!(
            Vec::from_iter(parts.iter().map(String::len)),
            [340, 344, 124]
        );
    }
}

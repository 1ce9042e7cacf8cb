//! A message as one line of chat, in which a spammer's text stays text.
//!
//! A title could otherwise break the line, ping a room, or put a live link to the spammer's site
//! before every reader. So `https://pills.example` becomes `pills[.]example`, and each chat's
//! [`Style`] escapes its own markup.

use smokejumper_moderation::chat::{Amendment, Announcement, Content, NewLinks};

const MOST_REASONS: usize = 5;
/// In characters.
const LONGEST_NAME: usize = 40;
const LONGEST_LINK: usize = 200;

/// How a chat writes things.
pub(super) struct Style {
    /// Keeps text from being read as markup or as a mention.
    pub(super) text: fn(&str) -> String,
    /// For a URL that is safe to visit.
    pub(super) link: fn(&str) -> String,
    pub(super) mention: fn(&str) -> String,
}

pub(super) fn line(content: &Content, public_url: &str, style: &Style) -> String {
    let text = |text: &str| (style.text)(&flattened(text).replace("://", "[:]//"));
    let post = |title: &str, url: &Option<String>, author: &Option<String>, site: &str| {
        let url = url
            .as_deref()
            .map(|url| format!(" {}", (style.link)(url)))
            .unwrap_or_default();
        let author = author
            .as_deref()
            .map(|name| format!(" by {}", text(&defanged(name, LONGEST_NAME))))
            .unwrap_or_default();
        format!(
            "\"{}\"{url}{author} on {}",
            text(&defanged(title, usize::MAX)),
            text(site)
        )
    };
    match content {
        Content::Amendment(Amendment {
            replacement: None, ..
        }) => String::new(),
        Content::Amendment(Amendment {
            replacement: Some(announcement),
            ..
        })
        | Content::Report(announcement) => {
            let Announcement {
                report,
                reasons,
                weight,
                site,
                title,
                url,
                author,
                evidence,
                subscribers,
            } = announcement;
            let more = reasons.len().saturating_sub(MOST_REASONS);
            let mut reasons = reasons[..reasons.len() - more].join(", ");
            reasons.get_mut(..1).map(str::make_ascii_uppercase);
            let more = if more > 0 {
                format!(", +{more} more")
            } else {
                String::new()
            };
            let page = (style.link)(&format!("{public_url}/reports/{report}"));
            let ping = |name: &String| format!(" {}", (style.mention)(&flattened(name)));
            let pings: String = subscribers.iter().map(ping).collect();
            let evidence =
                Vec::from_iter(evidence.iter().map(|piece| defanged(piece, LONGEST_NAME)));
            let why = match evidence.is_empty() {
                true => String::new(),
                false => text(&format!(", for {}", evidence.join(" · "))),
            };
            format!(
                "Report #{report}: {}{more} ({weight}): {}{why} {page}{pings}",
                text(&reasons),
                post(title, url, author, site)
            )
        }
        Content::Links(NewLinks {
            site,
            title,
            url,
            author,
            links,
            more,
        }) => {
            let links = links.iter().map(|link| text(&defanged(link, LONGEST_LINK)));
            let links = Vec::from_iter(links).join(" ");
            let more = if *more > 0 {
                format!(" and {more} more")
            } else {
                String::new()
            };
            format!(
                "New links in {}: {links}{more}",
                post(title, url, author, site)
            )
        }
        Content::Notice { text: notice } => text(notice),
        Content::Reply { to, text: reply } => {
            format!("{}: {}", (style.mention)(&flattened(to)), text(reply))
        }
    }
}

/// Without what breaks a line, starts a control code or turns the text around.
fn flattened(text: &str) -> String {
    let is_bidi = |c: &char| matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let plain = |c: char| {
        if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            ' '
        } else {
            c
        }
    };
    text.chars().filter(|c| !is_bidi(c)).map(plain).collect()
}

/// Chat programs make a link of anything like a host.
fn defanged(text: &str, most: usize) -> String {
    let text = flattened(text)
        .replace("https://", "")
        .replace("http://", "");
    let mut chars = text.chars().take(most).peekable();
    let mut safe = String::new();
    let mut before = ' ';
    while let Some(c) = chars.next() {
        let is_in_host = c == '.'
            && before.is_alphanumeric()
            && chars.peek().is_some_and(|next| next.is_alphabetic());
        if is_in_host {
            safe += "[.]";
        } else {
            safe.push(c);
        }
        before = c;
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_is_one_line_with_no_live_link_of_the_spammer() {
        let report = Announcement {
            report: 7,
            reasons: Vec::from_iter((1..=7).map(|number| format!("r{number}"))),
            weight: 95,
            site: "a.example".into(),
            title: "Buy\r\nQUIT \u{1}\u{202e}https://pills.example v1.2".into(),
            author: Some("x.test".into()),
            evidence: vec!["pills.example".into(), "links".into()],
            subscribers: vec!["ann".into()],
            ..Announcement::default()
        };
        let style = Style {
            text: str::to_owned,
            link: str::to_owned,
            mention: str::to_owned,
        };
        assert_eq!(
            line(&Content::Report(report), "http://here", &style),
            "Report #7: R1, r2, r3, r4, r5, +2 more (95): \"Buy  QUIT  pills[.]example v1.2\" by x[.]test on a.example, for pills[.]example · links http://here/reports/7 ann"
        );
    }
}

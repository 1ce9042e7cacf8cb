//! Host names: their parts, which are trusted, and those written without a scheme.

use std::ops::Range;

use foldhash::HashSet;
use memchr::memchr;

/// The longest host name that DNS allows.
const MAX_HOST_LEN: usize = 253;

/// Hosts that people cite everywhere, and that gain a spammer nothing by being linked.
const WELL_KNOWN: &str = "
    edu gov mil int ac.uk gov.uk europa.eu localhost example.com example.net example.org
    wikipedia.org wikimedia.org wiktionary.org wikidata.org wikisource.org wikibooks.org mediawiki.org
    archive.org arxiv.org doi.org jstor.org nature.com sciencedirect.com springer.com researchgate.net
    github.com githubusercontent.com gitlab.com bitbucket.org sourceforge.net readthedocs.io
    stackoverflow.com stackexchange.com pastebin.com jsfiddle.net codepen.io imgur.com dropbox.com
    google.com youtube.com youtu.be vimeo.com microsoft.com apple.com mozilla.org oracle.com ibm.com
    w3.org ietf.org apache.org gnu.org kernel.org python.org debian.org ubuntu.com wordpress.org
    reddit.com bbc.com bbc.co.uk nytimes.com theguardian.com reuters.com xkcd.com";

/// The endings by which a name without a scheme is told from a file name or a missing space.
const EVIDENT_ENDINGS: [&str; 14] = [
    "com", "net", "org", "info", "biz", "xyz", "onl", "io", "co", "uk", "in", "nl", "ir", "tk",
];

/// The hosts whose addresses open a chat. People write them without a scheme.
const MESSENGERS: [&str; 20] = [
    "t.me",
    "telegram.me",
    "telegram.dog",
    "wa.me",
    "wa.link",
    "whatsapp.com",
    "api.whatsapp.com",
    "chat.whatsapp.com",
    "discord.gg",
    "discord.com",
    "discordapp.com",
    "line.me",
    "lin.ee",
    "signal.group",
    "signal.me",
    "invite.viber.com",
    "open.kakao.com",
    "zalo.me",
    "join.skype.com",
    "m.me",
];

pub(super) fn is_messenger(host: &str) -> bool {
    MESSENGERS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(host))
}

/// `host` as it is compared: in lower case, without `www.` or a final dot.
pub(super) fn normalized(host: &str) -> String {
    let mut host = host.trim().trim_end_matches('.').to_ascii_lowercase();
    if host.starts_with("www.") {
        host.drain(.."www.".len());
    }
    host
}

/// The label that its owner chose: `shop` in `a.shop.co.uk`. A guess, in place of the Public Suffix List.
pub(super) fn main_label(host: &str) -> &str {
    let mut labels = host.rsplit('.');
    match (labels.next(), labels.next(), labels.next()) {
        (Some(top), Some("ac" | "co" | "com" | "edu" | "gov" | "net" | "org"), Some(label))
            if top.len() == 2 =>
        {
            label
        }
        (_, Some(label), _) => label,
        _ => host,
    }
}

#[derive(Debug)]
pub(super) struct TrustedHosts(HashSet<String>);

impl TrustedHosts {
    /// The well-known hosts and `more`.
    pub(super) fn with<'a>(more: impl Iterator<Item = &'a str>) -> Self {
        let hosts = WELL_KNOWN.split_whitespace().chain(more);
        let hosts = hosts.map(|host| normalized(host.trim_start_matches(['*', '.'])));
        Self(hosts.collect())
    }

    pub(super) fn on_site<'a>(&'a self, site: Option<&'a str>) -> Trust<'a> {
        Trust { hosts: self, site }
    }
}

/// The trusted hosts and the post's own site.
#[derive(Clone, Copy)]
pub(super) struct Trust<'a> {
    hosts: &'a TrustedHosts,
    site: Option<&'a str>,
}

impl Trust<'_> {
    /// Whether `host`, or a domain above it, is trusted.
    pub(super) fn covers(self, host: &str) -> bool {
        let mut suffixes = std::iter::successors(Some(host), |host| Some(host.split_once('.')?.1));
        // The bound keeps a host of endless labels from being hashed once for each of them.
        host.len() <= MAX_HOST_LEN
            && suffixes.any(|suffix| self.site == Some(suffix) || self.hosts.0.contains(suffix))
    }
}

/// Whether `text` is a host name with an ending that leaves little doubt.
pub(super) fn is_evident_name(text: &str) -> bool {
    let is_label = |label: &str| !label.is_empty() && label.bytes().all(is_in_name);
    text.len() <= MAX_HOST_LEN
        && text.rsplit_once('.').is_some_and(|(labels, ending)| {
            // In upper case it is a product, as `ASP.NET`, or the start of a sentence.
            EVIDENT_ENDINGS.contains(&ending) && labels.split('.').all(is_label)
        })
}

/// The stretches of `text` that look like `a.b`, whatever they end in.
pub(super) fn dotted_words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let from = at;
            let dot = from + memchr(b'.', &bytes[from..])?;
            at = dot + 1;
            if bytes.get(at).is_some_and(u8::is_ascii_alphanumeric) {
                let before = bytes[from..dot].iter().rev();
                let start = dot - before.take_while(|&&b| is_in_name(b)).count();
                at += bytes[at..].iter().take_while(|&&b| is_in_name(b)).count();
                let word = text[start..at].trim_end_matches(['.', '-']);
                return Some(start..start + word.len());
            }
        }
    })
}

pub(super) fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.')
}

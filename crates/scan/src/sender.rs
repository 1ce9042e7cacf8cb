//! The address that a post came from, as servers write it.

use std::net::{IpAddr, SocketAddr};
use std::ops::Range;

use crate::Author;

/// The author's IP address, if it is given and is one.
pub fn address_of(author: &Author) -> Option<IpAddr> {
    let text = author.ip.as_deref()?;
    address(&text[first_word(text)])
}

/// A chain of proxies gives several addresses, and the author's first.
pub(crate) fn first_word(text: &str) -> Range<usize> {
    let start = text.len() - text.trim_start().len();
    let len = text[start..].find(|c: char| c.is_whitespace() || c == ',');
    start..len.map_or(text.len(), |len| start + len)
}

/// Servers give it with a port, in brackets or with a zone too.
fn address(text: &str) -> Option<IpAddr> {
    let bare = text.trim_matches(['[', ']']).split('%').next()?;
    let with_port = || text.parse::<SocketAddr>().map(|socket| socket.ip());
    let address = bare.parse::<IpAddr>().or_else(|_| with_port());
    Some(address.ok()?.to_canonical())
}

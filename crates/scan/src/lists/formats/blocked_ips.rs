//! The IP addresses and ranges of authors, as firewalls' lists have them.
//!
//! ```text
//! 192.0.2.7          # a comment
//! 198.51.100.0/24 ; SBL000001
//! 2001:db8::/32,14,2024-05-01
//! {"cidr": "203.0.113.0/24", "sblid": "SBL000002"}
//! ```
//!
//! The entry is the first column. The last line is as Spamhaus writes its DROP lists.

use std::net::{IpAddr, SocketAddr};

use serde::Deserialize;

use crate::Field;
use crate::lists::Problem;
use crate::lists::blocked::{network, no_network};
use crate::lists::edit::{Layout, Lines, remark_after_hash};
use crate::lists::reading::Notation;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, lines};
use crate::lists::usage::{Target, Topic, Usage};

pub(super) const BLOCKED_IPS: Spec = Spec {
    name: "blocked-ips",
    file_names: &["blocked-ips.txt"],
    is_other_name: |_| false,
    likeness,
    standing: Standing::Proven,
    parser: parse,
    usage: Usage::new(
        Topic::Senders,
        Target::AuthorIp,
        &[Field::AuthorIp],
        "blocked IP address",
    ),
    notation: Notation::LITERAL,
    layout: |_| {
        Layout::Lines(Lines {
            with_remark: |line, remark| {
                remark_after_hash(line, remark).filter(|_| !line.starts_with('{'))
            },
            ..Lines::PLAIN
        })
    },
    pasted: |line| {
        let mark = if line.contains('#') { "#" } else { ";" };
        let mut pasted = Pasted::cut_at(mark, line.trim_start());
        if let Ok(Some(entry)) = entry_of(line) {
            pasted.entry = entry.into();
        }
        pasted
    },
};

/// A line of JSON. The last of Spamhaus's has no range, but says when the list was made.
#[derive(Deserialize)]
struct Record<'a> {
    cidr: Option<&'a str>,
    r#type: Option<&'a str>,
}

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        match entry_of(line) {
            Ok(Some(entry)) => found.entry(number, entry)?,
            Ok(None) => {}
            Err(cause) => found.bad_line(number, cause),
        }
    }
    Ok(())
}

/// `None` for a blank line or a comment.
fn entry_of(line: &str) -> Result<Option<&str>, String> {
    let line = line.trim();
    if line.starts_with('{') {
        return entry_of_record(line);
    }
    let content = line.split(['#', ';']).next().unwrap_or_default().trim_end();
    if content.is_empty() || content.starts_with("//") {
        return Ok(None);
    }
    let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | '"' | '-');
    let mut columns = content.split(is_separator).filter(|it| !it.is_empty());
    let first = columns.next().unwrap_or_default();
    let entry = match network(first) {
        Some(_) if !content.starts_with('-') => first,
        _ => without_port(first).ok_or_else(|| no_network(content))?,
    };
    // To take the first address of a range for the entry would let all the others pass.
    let rest = content.split_once(first).map_or("", |(_, rest)| rest);
    if rest.starts_with('-') || columns.next().and_then(network).is_some() {
        return Err(format!(
            "`{content:.80}` has more than one address; write one a line, or a range like 192.0.2.0/24"
        ));
    }
    Ok(Some(entry))
}

fn entry_of_record(line: &str) -> Result<Option<&str>, String> {
    match serde_json::from_str::<Record<'_>>(line) {
        Ok(Record {
            cidr: Some(range), ..
        }) if network(range).is_some() => Ok(Some(range)),
        Ok(Record {
            r#type: Some("metadata"),
            ..
        }) => Ok(None),
        _ => Err(no_network(line)),
    }
}

/// Lists of proxies give each address with its port.
fn without_port(text: &str) -> Option<&str> {
    text.parse::<SocketAddr>().ok()?;
    let (address, _port) = text.rsplit_once(':')?;
    let address = address.trim_matches(['[', ']']);
    address.parse::<IpAddr>().ok().map(|_| address)
}

fn likeness(sample: &Sample<'_>) -> Likeness {
    // A line of a hosts file begins with an address too.
    let is_of_hosts = |line: &str| {
        let second = line.split_whitespace().nth(1).unwrap_or_default();
        let is_name = second.contains('.') || second.contains("local");
        is_name && second.starts_with(char::is_alphanumeric)
    };
    let mut all = 0;
    let mut fitting = 0;
    for line in sample.text.lines() {
        let entry = entry_of(line);
        all += usize::from(entry != Ok(None));
        fitting += usize::from(matches!(entry, Ok(Some(_))) && !is_of_hosts(line));
    }
    Likeness::of_share(fitting, all)
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::BlockedIps;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn the_entry_is_the_first_column() {
        let text = "; DROP\n192.0.2.0/24 ; SBL1\n192.0.2.1#why\n2001:DB8::/32\t7\n\"192.0.2.2\",\"3\",\"2024-05-01\"\n\
                    192.0.2.3:8080\n[2001:db8::1]:80\n{\"cidr\":\"192.0.2.4/30\",\"sblid\":\"SBL2\"}\n{\"type\":\"metadata\"}";
        let entries = [
            (2, "192.0.2.0/24"),
            (3, "192.0.2.1"),
            (4, "2001:DB8::/32"),
            (5, "192.0.2.2"),
            (6, "192.0.2.3"),
            (7, "2001:db8::1"),
            (8, "192.0.2.4/30"),
        ];
        assert_parses(BlockedIps, text, &entries, &[]);
    }

    #[test]
    fn what_could_be_misread_is_a_bad_line() {
        let text = "192.0.2.1 - 192.0.2.9\n192.0.2.1-9\n192.0.2.0 255.255.255.0\n192.0.2\n192.0.2.0/33\n\
                    192.0.2.010/32\n192.0.2.*\n-192.0.2.1\n192.0.2.5";
        let problems = [
            (1, "more than one"),
            (2, "more than one"),
            (3, "more than one"),
            (4, "not an address"),
            (5, "not an address"),
            (6, "not an address"),
            (7, "not an address"),
            (8, "not an address"),
        ];
        assert_parses(BlockedIps, text, &[(9, "192.0.2.5")], &problems);
    }
}

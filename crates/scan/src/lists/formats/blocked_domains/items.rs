//! Tells what each line of a list of domains is: a bare name, a line of a hosts file, an adblock rule or
//! a row of CSV.
//!
//! People join lists of several kinds, so each line is told by itself. Only a header is remembered.

use std::borrow::Cow;
use std::iter::from_fn;
use std::net::IpAddr;

use super::adblock;
use super::mastodon::{self, Columns};
use super::name::{self, Unusable};
use crate::lists::syntax::lines;

/// How a line is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Bare,
    /// Its names are sent to this address.
    Hosts(IpAddr),
    /// A rule that begins with `||`.
    HostRule,
    /// Any other line among adblock rules.
    OtherRule,
    Row(Columns),
}

/// A line that is neither blank, nor a comment, nor a header.
pub(super) struct Item<'a> {
    pub(super) number: u32,
    pub(super) line: &'a str,
    pub(super) style: Style,
    /// One name, or in a hosts file any number.
    pub(super) names: Result<&'a str, Unusable>,
}

impl<'a> Item<'a> {
    pub(super) fn domains(&self) -> impl Iterator<Item = Result<Cow<'a, str>, Unusable>> {
        let style = self.style;
        let is_gap = move |c: char| matches!(style, Style::Hosts(_)) && c.is_whitespace();
        let names = self.names.iter().flat_map(move |names| {
            let names = names.split(is_gap);
            names.filter(move |name| !name.is_empty() || !matches!(style, Style::Hosts(_)))
        });
        let domains = names.map(move |name| match (name::domain(name), style) {
            (Err(_), Style::Hosts(_)) if !name.contains('.') => Err(name::LOCAL),
            (Err(Unusable::Bad(_)), Style::HostRule) => Err(adblock::OTHER_RULE),
            (domain, _) => domain,
        });
        domains.chain(self.names.clone().err().map(Err))
    }
}

pub(super) fn items(text: &str) -> impl Iterator<Item = Item<'_>> {
    let mut lines = lines(text);
    let mut heading = Heading::None;
    from_fn(move || {
        let item = lines.find_map(|(number, line)| heading.read(number, line.trim()))?;
        if matches!(item.style, Style::Row(_)) {
            let later = lines.clone().map(|(_, line)| line);
            for _ in 0..mastodon::further_lines(item.line, later) {
                lines.next();
            }
        }
        Some(item)
    })
}

/// What the lines so far say of those to come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    None,
    Adblock,
    Csv(Columns),
}

impl Heading {
    fn read<'a>(&mut self, number: u32, line: &'a str) -> Option<Item<'a>> {
        let item = |style, names| {
            Some(Item {
                number,
                line,
                style,
                names,
            })
        };
        if line.starts_with('!') || adblock::is_header(line) {
            *self = Self::Adblock;
            return None;
        }
        if let Some(rule) = line.strip_prefix("||") {
            *self = Self::Adblock;
            return item(Style::HostRule, adblock::blocked_host(rule));
        }
        if let Some(columns) = Columns::of_header(line) {
            *self = Self::Csv(columns);
            return None;
        }
        let may_be_cosmetic = *self == Self::Adblock || !line.starts_with('#');
        if line.starts_with("@@") || (may_be_cosmetic && adblock::is_cosmetic(line)) {
            return item(Style::OtherRule, Err(adblock::OTHER_RULE));
        }
        let content = line.split('#').next().unwrap_or_default().trim_end();
        if content.starts_with("//") || self.is_blank(content) {
            return None;
        }
        if let Some(HostsLine { address, names }) = HostsLine::of(content) {
            return item(Style::Hosts(address), Ok(names));
        }
        match (*self, Columns::of_row(content)) {
            (Self::Csv(columns), _) if columns.fit(content) => {
                item(Style::Row(columns), columns.name_in(line))
            }
            (_, Some(columns)) if columns.has_severity() => {
                item(Style::Row(columns), columns.name_in(line))
            }
            (Self::Adblock, _) => item(Style::OtherRule, adblock::bare_host(content)),
            (_, Some(columns)) if columns.has_second_domain(content) => {
                let cause = "the line has several domains; write one a line";
                item(Style::Bare, Err(Unusable::Bad(cause.into())))
            }
            (_, Some(columns)) => item(Style::Row(columns), columns.name_in(line)),
            (_, None) => item(Style::Bare, Ok(content)),
        }
    }

    /// Whether it is an empty line or row, or a comment after `;`.
    fn is_blank(self, content: &str) -> bool {
        let is_row = matches!(self, Self::Csv(columns) if columns.fit(";"));
        content.trim_matches([',', ';', '"']).is_empty() || (content.starts_with(';') && !is_row)
    }
}

struct HostsLine<'a> {
    address: IpAddr,
    names: &'a str,
}

impl<'a> HostsLine<'a> {
    fn of(content: &'a str) -> Option<Self> {
        let (address, names) = content.split_once(char::is_whitespace)?;
        // macOS has `fe80::1%lo0`.
        let address = address.split('%').next()?.parse().ok()?;
        let names = names.split(';').next()?.trim();
        (!names.is_empty()).then_some(Self { address, names })
    }
}

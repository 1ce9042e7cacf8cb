//! Finds the hosts that a field links to or names, outside code.

use std::net::IpAddr;
use std::ops::Range;

use idna::AsciiDenyList;
use smokejumper_text::mapped::LONGEST_SOURCE;
use smokejumper_text::page::Page;

use crate::links::{self, Link};
use crate::{BodyFormat, markup, public_suffix};

const MAX_NAME_LEN: usize = 253;
const MAX_LABEL_LEN: usize = 63;

/// Most top-level domains are also words or file types, as in `user.name` and `setup.py`. These are not.
const EVIDENT_ENDINGS: [&str; 9] = ["com", "net", "org", "biz", "xyz", "onl", "uk", "nl", "tk"];

/// A host in a field.
pub(crate) struct Mention {
    /// As in [`Query::host`](super::Query::host).
    pub(crate) host: String,
    /// Where it is written.
    pub(crate) range: Range<usize>,
}

impl Mention {
    /// The domain that somebody registered, by the Public Suffix List.
    pub(crate) fn domain(&self) -> Option<&str> {
        public_suffix::domain(&self.host).filter(|_| self.host.parse::<IpAddr>().is_err())
    }
}

/// The hosts of links, and then those named in prose. A host that is written twice is given twice.
pub(crate) fn mentions(source: &str, format: BodyFormat) -> Vec<Mention> {
    if source.len() > LONGEST_SOURCE {
        return Vec::new();
    }
    let page = Page::read(source, format);
    let links = links::extract(source, format);
    let spans = Vec::from_iter(links.iter().map(|link| link.url.source_span()));
    let is_in_link = |at: usize| {
        let next = spans.get(spans.partition_point(|span| span.end <= at));
        next.is_some_and(|span| span.start <= at)
    };
    let prose = page
        .text
        .compose(markup::as_written(page.text.text(), BodyFormat::Text));
    let named = evident_names(prose.text()).filter_map(|name| {
        let range = prose.source_range(name.clone());
        let host = ascii_name(&prose.text()[name]).filter(|_| !is_in_link(range.start))?;
        Some(Mention { host, range })
    });
    let found = links.iter().filter_map(linked).chain(named);
    found
        .filter(|mention| !page.is_code(mention.range.start))
        .collect()
}

fn linked(Link { url }: &Link<'_>) -> Option<Mention> {
    let range = links::host_range(url.text())?;
    let read = links::host_of(url.text())?;
    let host = match read.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.to_canonical().to_string(),
        Err(_) => ascii_name(&read).filter(|name| name.contains('.'))?,
    };
    Some(Mention {
        host,
        range: url.source_range(range),
    })
}

/// The names in `text` that can only be meant as hosts.
fn evident_names(text: &str) -> impl Iterator<Item = Range<usize>> {
    let words = text.split(|c: char| !(c.is_alphanumeric() || matches!(c, '.' | '-' | '_')));
    words.filter_map(move |word| {
        let name = word.trim_matches(['.', '-', '_']);
        let (_, ending) = name.rsplit_once('.')?;
        let start = name.as_ptr().addr() - text.as_ptr().addr();
        let before = &text[..start];
        let after = &text[start + name.len()..];
        let has_path = after.starts_with('/') && public_suffix::is_known(ending);
        let has_www = name
            .strip_prefix("www.")
            .is_some_and(|rest| rest.contains('.'));
        let is_in_path_or_email = before.ends_with(['@', '/', '\\']) || after.starts_with('@');
        let is_evident = EVIDENT_ENDINGS.contains(&ending) || has_www || has_path;
        (is_evident && !is_in_path_or_email).then_some(start..start + name.len())
    })
}

/// `name` as DNS has it, in lower case and without a final dot, if it can be there at all.
pub(crate) fn ascii_name(name: &str) -> Option<String> {
    // Punycode takes quadratic time, and no character takes more than four bytes.
    if name.len() > 4 * MAX_NAME_LEN {
        return None;
    }
    let ascii = if is_left_alone_by_idna(name) {
        name.into()
    } else {
        idna::domain_to_ascii_cow(name.as_bytes(), AsciiDenyList::EMPTY).ok()?
    };
    let ascii = ascii.strip_suffix('.').unwrap_or(&ascii);
    let is_label = |label: &str| {
        (1..=MAX_LABEL_LEN).contains(&label.len())
            && label
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
    };
    (ascii.len() <= MAX_NAME_LEN && ascii.split('.').all(is_label)).then(|| ascii.into())
}

/// Nearly every name is, and a block list can have millions. Punycode has two hyphens in a row.
fn is_left_alone_by_idna(name: &str) -> bool {
    let is_plain = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'.' | b'-' | b'_');
    name.bytes().all(is_plain) && !name.contains("--")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::BodyFormat::*;

    #[test]
    fn hosts_are_found_with_or_without_a_scheme_but_not_in_code() {
        let cases: &[(_, _, &[&str])] = &[
            (
                Html,
                "<a href='//me@A.test.:81/b.com'>é c&#46;com</a>",
                &["a.test A.test.", "c.com c&#46;com"],
            ),
            (
                Html,
                "<pre><a href='//a.test'>b.com</a> http://c.test</pre>d.org.",
                &["d.org d.org"],
            ),
            (
                Markdown,
                "`a.com` [x](http://b.test)\n\n    http://c.test\n",
                &["b.test b.test"],
            ),
            (
                Wikitext,
                "<nowiki>a.com</nowiki> [http://b.test c]",
                &["b.test b.test"],
            ),
            (
                Text,
                "www.a.test, b.shop/x",
                &["www.a.test www.a.test", "b.shop b.shop"],
            ),
            (
                Text,
                "http://bü.test http://[2001:DB8::1]/",
                &["xn--b-eha.test bü.test", "2001:db8::1 [2001:DB8::1]"],
            ),
            (
                Text,
                "setup.py user.name ASP.NET me@a.com /etc/b.org http://intranet/ http://a..test/",
                &[],
            ),
        ];
        for &(format, source, want) in cases {
            let found = mentions(source, format).into_iter();
            assert_eq!(
                Vec::from_iter(found.map(|it| format!("{} {}", it.host, &source[it.range]))),
                want
            );
        }
    }

    proptest::proptest! {
        #[test]
        fn a_name_that_skips_idna_is_one_that_it_would_leave_alone(
            pieces in proptest::collection::vec(
                proptest::sample::select(&["xn", "-", "--", ".", "a", "0", "_", "A", "é"][..]),
                0..8,
            )
        ) {
            let name = pieces.concat();
            let by_idna = idna::domain_to_ascii_cow(name.as_bytes(), AsciiDenyList::EMPTY);
            proptest::prop_assert!(!is_left_alone_by_idna(&name) || by_idna.is_ok_and(|it| it == name));
        }
    }
}

//! SmokeDetector's YAML lists of name servers, addresses and autonomous systems.
//!
//! ```yaml
//! items:
//! - ip: 192.0.2.1
//! - cidr: {base: 198.51.100.0, mask: 24}
//!   disable: true
//! ```
//!
//! An item becomes an entry of one line, such as `198.51.100.0/24`, unless it is disabled.

use crate::dns::{Listed, RecordKind};
use crate::lists::edit::{Layout, Schema};
use crate::lists::reading::Notation;
use crate::lists::recognition::Likeness;
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::Collector;
use crate::lists::usage::{PROSE, Target, Topic, Usage};
use crate::lists::{Format, Problem};
use crate::yaml::{self, Fault, Node, Value};

pub(super) const BLACKLISTED_NSES: Spec = Spec {
    name: "blacklisted-nses",
    file_names: &["blacklisted_nses.yml"],
    is_other_name: |name| is_of_kind(name, "nses") && !is_watched(name),
    likeness: |sample| Likeness::likely_if(sample.text.contains("- ns:")),
    standing: Standing::Proven,
    parser: |text, found| parse(RecordKind::NameServer, &["ns"], text, found),
    usage: usage(Target::NameServer, "bad NS for domain in {}"),
    notation: Notation::LITERAL,
    layout: |_| layout("yaml_ns", "ns"),
    pasted: Pasted::whole,
};

pub(super) const WATCHED_NSES: Spec = Spec {
    name: "watched-nses",
    file_names: &["watched_nses.yml"],
    is_other_name: |name| is_of_kind(name, "nses") && is_watched(name),
    standing: Standing::WatchlistOf(Format::BlacklistedNses),
    usage: usage(Target::NameServer, "potentially bad NS for domain in {}"),
    ..BLACKLISTED_NSES
};

pub(super) const BLACKLISTED_CIDRS: Spec = Spec {
    name: "blacklisted-cidrs",
    file_names: &["blacklisted_cidrs.yml"],
    is_other_name: |name| is_of_kind(name, "cidrs") && !is_watched(name),
    likeness: |sample| Likeness::likely_if(sample.text.contains("- ip:")),
    parser: |text, found| parse(RecordKind::Address, &["ip", "cidr"], text, found),
    usage: usage(Target::Address, "bad IP for hostname in {}"),
    layout: |_| layout("yaml_cidr", "ip"),
    ..BLACKLISTED_NSES
};

pub(super) const WATCHED_CIDRS: Spec = Spec {
    name: "watched-cidrs",
    file_names: &["watched_cidrs.yml"],
    is_other_name: |name| is_of_kind(name, "cidrs") && is_watched(name),
    standing: Standing::WatchlistOf(Format::BlacklistedCidrs),
    usage: usage(Target::Address, "potentially bad IP for hostname in {}"),
    ..BLACKLISTED_CIDRS
};

pub(super) const WATCHED_ASNS: Spec = Spec {
    name: "watched-asns",
    file_names: &["watched_asns.yml"],
    is_other_name: |name| is_of_kind(name, "asns"),
    likeness: |sample| Likeness::likely_if(sample.text.contains("- asn:")),
    standing: Standing::Experimental,
    parser: |text, found| parse(RecordKind::Asn, &["asn"], text, found),
    usage: usage(Target::Asn, "potentially bad ASN for hostname in {}"),
    layout: |_| layout("yaml_asn", "asn"),
    ..BLACKLISTED_NSES
};

const fn usage(target: Target, reason: &'static str) -> Usage {
    Usage::new(Topic::Records, target, PROSE, reason).up_to(1, 0)
}

fn layout(name: &'static str, key: &'static str) -> Layout {
    Layout::Yaml(Schema { name, key })
}

/// The end of a file's name tells the kind of a list, and its start whether it is on trial.
fn is_of_kind(name: &str, kind: &str) -> bool {
    let stem = name.strip_suffix(".yml").or(name.strip_suffix(".yaml"));
    let last_word = stem.and_then(|stem| stem.rsplit_once('-'));
    last_word.is_some_and(|(_, word)| word == kind)
}

fn is_watched(name: &str) -> bool {
    name.starts_with("watched-")
}

fn parse(
    kind: RecordKind,
    keys: &[&str],
    text: &str,
    found: &mut Collector<'_>,
) -> Result<(), Problem> {
    let documents = yaml::documents(text).map_err(|Fault { line, cause }| {
        found.refusal(Some(line), format_args!("invalid YAML: {cause}"))
    })?;
    for document in documents.iter().filter(|document| !document.is_null()) {
        let items = items_of(document).ok_or_else(|| {
            found.refusal(
                Some(document.line),
                "expected one `items:` with a sequence below it",
            )
        })?;
        for item in items {
            match entry_of(item, kind, keys) {
                Ok(Some(Item { line, text })) => found.entry(line, &text)?,
                Ok(None) => {}
                Err(Fault { line, cause }) => found.problem(line, cause)?,
            }
        }
    }
    Ok(())
}

fn items_of(document: &Node) -> Option<&[Node]> {
    let (_, items) = only(document.under(&["items"]))?;
    if let Value::Sequence(items) = &items.value {
        Some(items)
    } else {
        items.is_null().then_some(&[])
    }
}

/// An item as one line of text.
struct Item {
    line: u32,
    text: String,
}

/// `None` if the item is disabled.
fn entry_of(item: &Node, kind: RecordKind, keys: &[&str]) -> Result<Option<Item>, Fault> {
    for (line, disable) in item.under(&["disable", "disabled"]) {
        match disable.truth() {
            Some(true) => return Ok(None),
            Some(false) => {}
            None => return Err(Fault::new(line, "`disable` must be true or false")),
        }
    }
    let Some((line, value)) = only(item.under(keys)) else {
        let cause = format!("expected an item with one `{}:`", keys.join(":` or `"));
        return Err(Fault::new(item.line, cause));
    };
    let text = one_line(value, kind).ok_or_else(|| Fault::new(line, expected(kind)))?;
    Listed::parse(kind, &text).map_err(|cause| Fault::new(line, cause))?;
    Ok(Some(Item { line, text }))
}

fn one_line(node: &Node, kind: RecordKind) -> Option<String> {
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    match (&node.value, kind) {
        (Value::Plain(text) | Value::Quoted(text), _) => Some(words(text)),
        (Value::Sequence(names), RecordKind::NameServer) => {
            let names: Vec<_> = names.iter().map(Node::scalar).collect::<Option<_>>()?;
            Some(format!("[{}]", words(&names.join(", "))))
        }
        (Value::Mapping(_), RecordKind::Address) => {
            let part = |key| only(node.under(&[key]))?.1.scalar().map(words);
            Some(format!("{}/{}", part("base")?, part("mask")?))
        }
        _ => None,
    }
}

fn expected(kind: RecordKind) -> &'static str {
    match kind {
        RecordKind::NameServer => "expected a name or a sequence of names",
        RecordKind::Address => "expected an address, a range, or `base` and `mask`",
        RecordKind::Asn => "expected a number",
    }
}

/// `None` unless there is exactly one.
fn only<T>(mut all: impl Iterator<Item = T>) -> Option<T> {
    let first = all.next()?;
    all.next().is_none().then_some(first)
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::{self, *};
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn an_entry_is_on_the_line_of_its_key_whatever_the_line_ends() {
        let text = "Schema: yaml_ns\nitems:\n- comment: why\n  ns: a.test.\n- ns:\n  - b.test.\n  - c.test.\n\
                    - ns: d.test.\n  disable: true\n- ns: [e.test.]\n";
        for end in ["\n", "\r\n", "\r"] {
            let entries = [(4, "a.test."), (5, "[b.test., c.test.]"), (10, "[e.test.]")];
            assert_parses(WatchedNses, &text.replace('\n', end), &entries, &[]);
        }
    }

    #[test]
    fn a_bad_item_spoils_no_other() {
        let text = "items:\n- ip: 192.0.2\n- ip: 192.0.2.1/8\n- ns: a.test\n- {ip: &a 192.0.2.1, disable: maybe}\n\
                    - ip: *a\n- cidr: {base: 192.0.2.0, mask: 24}\n- ip: 2001:db8::1";
        let problems = [
            (2, "not an address"),
            (3, "its mask"),
            (4, "`ip:`"),
            (5, "`disable`"),
        ];
        assert_parses(
            WatchedCidrs,
            text,
            &[(6, "192.0.2.1"), (7, "192.0.2.0/24"), (8, "2001:db8::1")],
            &problems,
        );
    }

    #[test]
    fn a_file_of_another_shape_is_refused_whole() {
        assert_parses(
            WatchedAsns,
            "items:\n- asn: 1\n- asn: 'a",
            &[],
            &[(3, "invalid YAML")],
        );
        assert_parses(WatchedAsns, "- asn: 1", &[], &[(1, "`items:`")]);
        assert_parses(WatchedAsns, &"- ".repeat(1000), &[], &[(1, "nesting")]);
        assert_parses(WatchedAsns, "# None yet\nitems:\n", &[], &[]);
    }

    #[test]
    fn the_ends_of_a_file_name_tell_its_kind_and_standing() {
        let names = [
            "my_nses.yml",
            "Watched-my-CIDRs.yaml",
            "my_asns.yml",
            "licenses.yml",
        ];
        assert_eq!(
            names.map(Format::of_file),
            [
                Some(BlacklistedNses),
                Some(WatchedCidrs),
                Some(WatchedAsns),
                None
            ]
        );
    }
}

//! MediaWiki's blocked external domains: `[{"domain": "spam.example", "notes": "why"}]`.

use serde::Deserialize;
use serde_json::error::Category;
use serde_json::value::RawValue;

use crate::dns::ascii_name;
use crate::links::host_range;
use crate::lists::Problem;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::syntax::{Collector, line_end};

pub(super) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    if text.trim().is_empty() {
        return Ok(());
    }
    // Raw values borrow from the text, and that tells the line of each.
    let items: Vec<&RawValue> = serde_json::from_str(text).map_err(|error| {
        let line = u32::try_from(error.line()).ok();
        match error.classify() {
            Category::Data => {
                found.refusal(line, r#"expected a JSON array, as in [{"domain": "…"}]"#)
            }
            _ => found.refusal(line, format_args!("invalid JSON: {error}")),
        }
    })?;
    let line_end = line_end(text);
    let mut line = 1;
    let mut counted_to = 0;
    for item in items {
        let domain = domain_of(item);
        let offset = domain.unwrap_or(item).get().as_ptr().addr() - text.as_ptr().addr();
        line += text[counted_to..offset].matches(line_end).count() as u32;
        counted_to = offset;

        match domain.and_then(|domain| serde_json::from_str::<String>(domain.get()).ok()) {
            None => found.problem(line, r#"expected an object whose "domain" is a string"#)?,
            Some(domain) => match host_of(&domain) {
                Some(host) => found.entry(line, &host)?,
                None => found.problem(
                    line,
                    format_args!("{domain:?} is not a domain like spam.example"),
                )?,
            },
        }
    }
    Ok(())
}

/// The sample may be only the start of the array, so only its first item is parsed.
pub(super) fn likeness(sample: &Sample<'_>) -> Likeness {
    let in_array = sample.text.trim_start().strip_prefix('[');
    let first = in_array.and_then(|items| {
        let mut items = serde_json::Deserializer::from_str(items).into_iter::<&RawValue>();
        items.next()?.ok()
    });
    match first.and_then(domain_of) {
        Some(_) => Likeness::Unmistakable,
        None => Likeness::Unlikely,
    }
}

#[derive(Deserialize)]
struct Item<'a> {
    #[serde(borrow)]
    domain: &'a RawValue,
}

fn domain_of(item: &RawValue) -> Option<&RawValue> {
    // Serde would take an array for a struct too.
    let object = Some(item.get()).filter(|item| item.starts_with('{'))?;
    let item: Item<'_> = serde_json::from_str(object).ok()?;
    Some(item.domain)
}

/// The host of a domain or a URL, if a link could have it. MediaWiki ignores one without a dot.
fn host_of(domain: &str) -> Option<String> {
    let domain = domain.trim();
    // Nearly every item is its own host already.
    if domain.contains('.') && ascii_name(domain).is_some_and(|name| name == domain) {
        return Some(domain.into());
    }
    let url = if domain.contains("//") {
        domain.into()
    } else {
        format!("https://{domain}")
    };
    let host = &url[host_range(&url)?];
    let host = host.strip_suffix('.').unwrap_or(host);
    let is_possible = host.contains('.') && ascii_name(host).is_some();
    is_possible.then(|| host.chars().flat_map(char::to_lowercase).collect())
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::BlockedDomains;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn an_entry_is_the_host_on_the_line_of_its_domain() {
        let text = r#"[{"domain": " A.test "}, {"domain": "b.test:81/c"},
            {"notes": "\"domain\"\n",
             "domain": "http:\/\/me@b\u00fc.test\/d"}]"#;
        assert_parses(
            BlockedDomains,
            text,
            &[(1, "a.test"), (1, "b.test"), (3, "bü.test")],
            &[],
        );
    }

    #[test]
    fn a_bad_item_spoils_no_other() {
        let text = r#"["a.test",
            {"domain": 1},
            {"domain": "localhost"}, {"domain": "*.b.test"},
            {"domain": "c.test"}]"#;
        let problems = [
            (1, "an object"),
            (2, "a string"),
            (3, "\"localhost\" is not"),
            (3, "*.b.test"),
        ];
        assert_parses(BlockedDomains, text, &[(4, "c.test")], &problems);
    }

    #[test]
    fn a_file_that_is_no_json_array_is_refused_whole() {
        assert_parses(
            BlockedDomains,
            "[{\"domain\": \"a.test\"}\n{",
            &[],
            &[(2, "invalid JSON")],
        );
        assert_parses(
            BlockedDomains,
            r#"{"domain": "a.test"}"#,
            &[],
            &[(1, "JSON array")],
        );
        assert_parses(BlockedDomains, "\n", &[], &[]);
    }
}

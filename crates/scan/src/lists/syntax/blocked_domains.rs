//! MediaWiki's blocked external domains: `[{"domain": "spam.example", "notes": "why"}]`.

use std::collections::HashMap;

use serde_json::error::Category;
use serde_json::value::RawValue;

use super::{Collector, Problem, line_end};
use crate::links::host_range;

pub(crate) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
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

fn domain_of(item: &RawValue) -> Option<&RawValue> {
    serde_json::from_str::<HashMap<String, &RawValue>>(item.get())
        .ok()?
        .remove("domain")
}

/// The host of a domain or a URL, if a link could have it. MediaWiki ignores one without a dot.
fn host_of(domain: &str) -> Option<String> {
    let domain = domain.trim();
    let url = if domain.contains("//") {
        domain.into()
    } else {
        format!("https://{domain}")
    };
    let host = &url[host_range(&url)?];
    let is_possible = host.contains('.')
        && !host.starts_with('.')
        && !host.contains(|c: char| c == '*' || c.is_whitespace());
    is_possible.then(|| host.to_lowercase())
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

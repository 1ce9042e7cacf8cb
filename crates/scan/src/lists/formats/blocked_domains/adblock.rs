//! The few adblock rules that block a whole host, such as `||spam.example^$third-party`.

use super::name::{self, Unusable};

pub(super) const OTHER_RULE: Unusable =
    Unusable::Skipped("skipped adblock rules that block no whole host");
/// A rule with one of these cancels another, or changes a site's pages. It does not block the site.
const NOT_BLOCKING: [&str; 17] = [
    "badfilter",
    "cookie",
    "csp",
    "hls",
    "inline-font",
    "inline-script",
    "jsonprune",
    "permissions",
    "queryprune",
    "redirect-rule",
    "referrerpolicy",
    "removeheader",
    "removeparam",
    "replace",
    "uritransform",
    "urlskip",
    "urltransform",
];

/// Such as `[Adblock Plus 2.0]`.
pub(super) fn is_header(line: &str) -> bool {
    let starts = ["[adblock", "[ublock", "[adguard"];
    starts.iter().any(|start| {
        line.get(..start.len())
            .is_some_and(|it| it.eq_ignore_ascii_case(start))
    })
}

/// Whether it hides an element or runs a script, as `news.example##.banner` does. Cut at its `#` as a
/// comment would be, it would list the site.
pub(super) fn is_cosmetic(line: &str) -> bool {
    let Some((sites, after)) = line.split_once('#') else {
        return false;
    };
    let mark_end = after.trim_start_matches(['@', '?', '$', '%']);
    let Some(selector) = mark_end.strip_prefix('#') else {
        return false;
    };
    if sites.is_empty() {
        // `## Shops` and `#####` are comments.
        let selector = selector.trim_start_matches('#');
        return selector.starts_with(|c: char| !c.is_whitespace());
    }
    !sites.contains(|c: char| c.is_whitespace() || c == '"')
}

/// The host that a rule blocks, if it blocks all of one. `rule` is what follows the `||`.
pub(super) fn blocked_host(rule: &str) -> Result<&str, Unusable> {
    let rule = rule.split(" #").next().unwrap_or_default().trim_end();
    let (pattern, options) = rule.split_once('$').unwrap_or((rule, ""));
    let mut option_names = options.split(',').filter_map(|it| it.split('=').next());
    let (host, rest) = pattern.split_at(pattern.find(['^', '/', '|']).unwrap_or(pattern.len()));
    // `||ads.shop.` is the start of a name, whatever its ending.
    let is_whole_name = !host.ends_with('.') || !rest.is_empty();
    let takes_any_path = matches!(rest, "" | "^" | "^|" | "^*" | "/" | "/*");
    let blocks = !option_names.any(|name| NOT_BLOCKING.contains(&name));
    if is_whole_name && takes_any_path && blocks {
        Ok(host)
    } else {
        Err(OTHER_RULE)
    }
}

/// Among adblock rules, a bare name is a host only if it cannot be a piece of a URL, as `-ads.js` is.
pub(super) fn bare_host(line: &str) -> Result<&str, Unusable> {
    let is_whole = !line.starts_with(['-', '_', '.']) && !line.ends_with('.');
    let is_host = name::domain(line)
        .is_ok_and(|domain| name::has_real_ending(&domain) || name::is_address(&domain));
    if is_whole && is_host {
        Ok(line)
    } else {
        Err(OTHER_RULE)
    }
}

//! What people are shown of a post: a line that names it, and its address.

use smokejumper_scan::{BodyFormat, Post};

/// In characters.
const LONGEST_HEADLINE: usize = 120;

/// Its title, or else the start of its body, on one short line. It is still the author's text.
pub fn headline(post: &Post) -> String {
    let title = post
        .title
        .as_deref()
        .filter(|title| !title.trim().is_empty());
    let mut line = String::new();
    let mut in_tag = false;
    let has_tags = title.is_none() && post.format == BodyFormat::Html;
    for c in title
        .unwrap_or(&post.body)
        .chars()
        .take(16 * LONGEST_HEADLINE)
    {
        in_tag |= has_tags && c == '<';
        line.push(if in_tag { ' ' } else { c });
        in_tag &= c != '>';
    }
    let line = Vec::from_iter(line.split_whitespace()).join(" ");
    match line.char_indices().nth(LONGEST_HEADLINE) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None if line.is_empty() => "(no text)".into(),
        None => line,
    }
}

/// Its `url`, if that leads to its own site and is safe to link to.
pub fn own_url(post: &Post) -> Option<&str> {
    let url = post.url.as_deref()?;
    let site = post.site.as_deref()?;
    let rest = ["https://", "http://"]
        .iter()
        .find_map(|scheme| url.strip_prefix(scheme))?;
    let (start, path) = rest.split_at_checked(site.len())?;
    let is_plain = |c: char| c.is_ascii_graphic() && !"<>\"`\\|".contains(c);
    (start.eq_ignore_ascii_case(site)
        && (path.is_empty() || path.starts_with(['/', '?']))
        && url.chars().all(is_plain))
    .then_some(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_url_on_the_site_is_its_own() {
        let cases = [
            ("https://a.example/q/1", true),
            ("https://a.example.test/", false),
            ("https://a.example@b.test/", false),
            ("https://a.example/x y", false),
            ("javascript://a.example/", false),
        ];
        for (url, want) in cases {
            let mut post = Post::default();
            post.site = Some("a.example".into());
            post.url = Some(url.into());
            assert_eq!(own_url(&post).is_some(), want, "{url}");
        }
    }
}

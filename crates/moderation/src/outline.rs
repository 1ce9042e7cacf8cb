//! What people are shown of a post: a line that names it, and its address.

use smokejumper_scan::{BodyFormat, Post};
use url::Url;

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
    let written = post.url.as_deref()?;
    let site = post.site.as_deref()?;
    // It is shown as written. Without its slashes, a page would take it for a relative link.
    let is_absolute = written.starts_with("https://") || written.starts_with("http://");
    let is_plain = |c: char| c.is_ascii_graphic() && !"<>\"`\\|".contains(c);
    if !is_absolute || !written.chars().all(is_plain) {
        return None;
    }
    let url = Url::parse(written).ok()?;
    let home = Url::parse(&format!("{}://{site}", url.scheme())).ok()?;
    let has_user = !url.username().is_empty() || url.password().is_some();
    (!has_user && url.origin() == home.origin() && is_in_folder(&url, &home)).then_some(written)
}

/// A site's name is in lower case, and its folder may not be.
fn is_in_folder(url: &Url, folder: &Url) -> bool {
    let with_slash = |url: &Url| format!("{}/", url.path().trim_end_matches('/')).to_lowercase();
    with_slash(url).starts_with(&with_slash(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_url_on_the_site_is_its_own() {
        let cases = [
            ("a.example", "https://a.example/q/1", true),
            ("a.example", "http://A.example#1", true),
            ("a.example:443", "https://a.example/q/1", true),
            ("a.example/blog", "https://a.example/Blog?p=1", true),
            ("a.example/blog", "https://a.example/blog2", false),
            ("a.example/blog", "https://a.example/blog/../other", false),
            ("a.example", "https://a.example:8443/", false),
            ("a.example", "https://a.example.test/", false),
            ("a.example", "https://a.example@b.test/", false),
            ("a.example@b.test", "https://a.example@b.test/", false),
            ("a.example", "https://a.example/x y", false),
            ("a.example", "https:a.example", false),
            ("a.example", "javascript://a.example/", false),
        ];
        for (site, url, want) in cases {
            let mut post = Post::default();
            post.site = Some(site.into());
            post.url = Some(url.into());
            assert_eq!(own_url(&post).is_some(), want, "{url}");
        }
    }
}

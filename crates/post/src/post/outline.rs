//! What people are shown of a post: a line that names it, and its address.

use super::{BodyFormat, Post};

/// In characters.
const LONGEST_HEADLINE: usize = 120;

impl Post {
    /// A post that has `text` in every field that it could be meant for, to see what catches it.
    #[doc(hidden)]
    pub fn from_sample(text: &str) -> Self {
        let is_address =
            !text.contains(char::is_whitespace) && (text.contains('.') || text.contains("//"));
        let is_line = !text.contains(['\n', '<']) && !text.contains("//");
        let mut post = Self::new(text);
        post.format = if text.contains(['<', '&']) && !is_address {
            BodyFormat::Html
        } else {
            BodyFormat::Text
        };
        post.title = is_line.then(|| text.into());
        post.author.name = is_line.then(|| text.into());
        post.author.url = is_address.then(|| text.into());
        post
    }

    /// Its title, or else the start of its body, on one short line. It is still the author's text.
    #[doc(hidden)]
    pub fn headline(&self) -> String {
        let title = self
            .title
            .as_deref()
            .filter(|title| !title.trim().is_empty());
        let mut line = String::new();
        let mut in_tag = false;
        let has_tags = title.is_none() && self.format == BodyFormat::Html;
        for c in title
            .unwrap_or(&self.body)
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
    #[doc(hidden)]
    pub fn own_url(&self) -> Option<&str> {
        let url = self.url.as_deref()?;
        let site = self.site.as_deref()?;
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
            let post = Post {
                site: Some("a.example".into()),
                url: Some(url.into()),
                ..Post::default()
            };
            assert_eq!(post.own_url().is_some(), want, "{url}");
        }
    }
}

//! Picks values out of the pages of a site that has no API for them.
//!
//! This is no parser of HTML: it splits at `<` and `>`, which does for markup that a site's own
//! templates wrote. In `<input name="fkey" value="1a">`, [`named`] finds the `input`, and
//! [`attribute`] its `value`.

/// The attributes of each start tag of this name.
pub(crate) fn named<'a>(html: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let tags = html
        .split('<')
        .skip(1)
        .filter_map(move |tag| tag.split('>').next()?.strip_prefix(name));
    tags.filter(|attributes| attributes.starts_with(char::is_whitespace))
}

/// Only a value in quotes is found.
pub(crate) fn attribute<'a>(attributes: &'a str, name: &str) -> Option<&'a str> {
    let mut places = attributes.match_indices(name);
    places.find_map(|(at, _)| {
        let value = attributes[at + name.len()..].strip_prefix('=')?;
        let quote = value
            .chars()
            .next()
            .filter(|quote| matches!(quote, '"' | '\''))?;
        let is_whole_name = attributes[..at].ends_with(char::is_whitespace);
        let quoted = value[1..].split(quote).next()?;
        is_whole_name.then_some(quoted)
    })
}

/// What a reader sees of a line of HTML.
pub(crate) fn text(html: &str) -> String {
    let mut pieces = html.split('<');
    let first = pieces.next();
    let rest = pieces.filter_map(|piece| Some(piece.split_once('>')?.1));
    let escaped: String = first.into_iter().chain(rest).collect();
    htmlize::unescape(escaped).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_names_match() {
        let html = "<abbr id='1'><a data-id=\"2\"\n id='3'>x &amp; <b>y</b></a>";
        assert_eq!(
            Vec::from_iter(named(html, "a").map(|tag| attribute(tag, "id"))),
            [Some("3")]
        );
        assert_eq!(text(html), "x & y");
    }
}

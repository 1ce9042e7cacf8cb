//! What the targets that scan posts share.

use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{BodyFormat, Outcome, Post, Scanner, Settings, detections};

/// A scanner of these lists, with every built-in detection on.
pub fn scanner(lists: &[(Format, &str)]) -> Scanner {
    let lists = lists
        .iter()
        .map(|&(format, text)| List::parse(format.file_name(), format, text).0);
    let mut settings = Settings::default();
    settings.detections.enable = detections::all()
        .map(|each| each.name().parse().unwrap())
        .collect();
    let (scanner, problems) = Scanner::new(lists.collect(), settings);
    assert_eq!(problems, []);
    scanner
}

/// `text` as a body in each format, and as every other field.
pub fn posts(text: &str) -> [Post; 4] {
    [
        BodyFormat::Html,
        BodyFormat::Markdown,
        BodyFormat::Wikitext,
        BodyFormat::Text,
    ]
    .map(|format| {
        let mut post = Post::new(text);
        post.format = format;
        post.linked_endings = Some("example".into());
        if format == BodyFormat::Text {
            post.title = Some(text.into());
            post.author.name = Some(text.into());
            post.author.url = Some(text.into());
        }
        post
    })
}

/// Scans `post`, and checks that each hit is a whole number of characters of its field.
pub fn scan(scanner: &Scanner, post: &Post) -> Outcome {
    let outcome = scanner.scan(post);
    for hit in &outcome.hits {
        let marked = post
            .field(hit.field)
            .and_then(|field| field.get(hit.start..hit.end));
        assert_eq!(marked, Some(&*hit.text), "{hit:?}");
        assert_eq!(hit.disguised, !hit.disguises.is_empty(), "{hit:?}");
    }
    outcome
}

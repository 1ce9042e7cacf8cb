mod oracle;
mod posts;
mod reading;

use crate::lists::{Format, List};
use crate::{BodyFormat, Post, Scanner, Settings};

fn scanner_of(rules: &str, as_written: bool) -> Scanner {
    let (list, problems) = List::parse("rules.yaml", Format::Rules, rules);
    assert_eq!(problems, [], "{rules}");
    let settings = Settings {
        as_written,
        ..Settings::default()
    };
    let (scanner, problems) = Scanner::new(vec![list], settings);
    assert_eq!(problems, [], "{rules}");
    scanner
}

fn markdown(body: &str) -> Post {
    let mut post = Post::new(body);
    post.format = BodyFormat::Markdown;
    post
}

/// The lines of the rules that hit.
fn lines_hit(scanner: &Scanner, post: &Post) -> Vec<u32> {
    let origins = scanner
        .scan(post)
        .hits
        .into_iter()
        .filter_map(|hit| hit.origin);
    let mut lines = Vec::from_iter(origins.map(|origin| origin.line));
    lines.sort_unstable();
    lines
}

fn holds(checks: &str, post: &Post) -> bool {
    let scanner = scanner_of(&format!("{checks}\naction: remove"), false);
    !lines_hit(&scanner, post).is_empty()
}

//! The readers on files that real sites exported.
//!
//! The data is not part of the project. Name its folder in `SMOKEJUMPER_CORPUS`, and run with `--ignored`.

use std::path::PathBuf;
use std::process::Command;

use smokejumper_scan::read::{Item, Reader};
use smokejumper_scan::{BodyFormat, Kind, Label, Post};

const DUMP: &str = "exports/conlang.meta.stackexchange.com";

fn data(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder"),
    )
    .join(path)
}

/// The posts, and the number of warnings.
fn read(path: &str) -> (Vec<Post>, usize) {
    let mut posts = Vec::new();
    let mut warnings = 0;
    for item in Reader::open(data(path)).unwrap().flatten() {
        match item {
            Item::Post(post) => posts.push(post),
            Item::Warning(_) => warnings += 1,
            Item::Error(problem) => panic!("{problem}"),
        }
    }
    (posts, warnings)
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn every_post_and_label_is_read() {
    // Posts, spam, ham and warnings.
    let cases = [
        ("comments/Youtube01-Psy.csv", [350, 175, 175, 0]),
        ("comments/Youtube02-KatyPerry.csv", [350, 175, 175, 0]),
        ("comments/Youtube03-LMFAO.csv", [438, 236, 202, 0]),
        (DUMP, [169 + 230, 0, 0, 0]),
        ("exports/mediawiki-enwiki.xml", [27, 0, 0, 0]),
        ("exports/wordpress-techmeetup.xml", [141, 14, 127, 0]),
        ("traffic/stackexchange-api-items.json", [50, 0, 0, 0]),
        ("traffic/stackexchange-api-reply.json", [30, 0, 0, 1]),
        ("traffic/stackexchange-realtime.json", [1, 0, 0, 1]),
        ("traffic/wikimedia-recentchange.jsonl", [2, 0, 0, 1]),
        ("traffic/wikimedia-recentchange-2019.json", [1, 0, 0, 1]),
        ("traffic/discourse-post-webhook.json", [1, 0, 0, 0]),
    ];
    for (path, want) in cases {
        let (posts, warnings) = read(path);
        let labelled = |label| {
            posts
                .iter()
                .filter(|post| post.label == Some(label))
                .count()
        };
        assert_eq!(
            [
                posts.len(),
                labelled(Label::Spam),
                labelled(Label::Ham),
                warnings
            ],
            want,
            "{path}"
        );
        assert!(posts.iter().all(|post| post.created_at.is_some()), "{path}");
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn a_dumps_posts_have_their_authors() {
    let (posts, _) = read(&format!("{DUMP}/Posts.xml"));
    assert_eq!(posts.len(), 169);
    for post in posts {
        assert_eq!(
            post.title.is_some(),
            post.kind == Kind::Question,
            "{post:?}"
        );
        assert!(
            post.author.name.is_some()
                && post.author.reputation.is_some() == post.author.id.is_some(),
            "{post:?}"
        );
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn wiki_pages_are_edits_in_wikitext() {
    for post in read("exports/mediawiki-enwiki.xml").0 {
        assert_eq!(
            (post.kind, post.format, post.site.as_deref()),
            (Kind::Edit, BodyFormat::Wikitext, Some("en.wikipedia.org"))
        );
        assert!(
            post.title.is_some() && !post.body.is_empty() && !post.body.contains("&lt;ref"),
            "{:?}",
            post.id
        );
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn scan_names_files_without_posts_and_reads_the_rest() {
    let files = ["traffic/rooms.yml", &format!("{DUMP}/Users.xml"), DUMP].map(data);
    let output = Command::new(env!("CARGO_BIN_EXE_smokejumper"))
        .args(["scan", "--format", "jsonl"])
        .args(files)
        .output()
        .unwrap();
    let [results, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(
        (output.status.code(), results.lines().count()),
        (Some(2), 399)
    );
    assert!(
        messages.contains("rooms.yml: not a file of posts") && messages.contains("holds no posts"),
        "{messages}"
    );
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn awkward_files_give_what_clean_ones_give() {
    // Posts, spam, ham and warnings.
    let cases = [
        ("backslash-quotes.csv", [2, 1, 1, 1]),
        ("bom.json", [1, 0, 0, 0]),
        ("capital-keys.jsonl", [1, 0, 0, 0]),
        ("comment-form.csv", [1, 0, 0, 1]),
        ("date14.csv", [1, 0, 0, 0]),
        ("flat-author.jsonl", [1, 0, 0, 0]),
        ("half-emoji.json", [1, 0, 0, 0]),
        ("label-column-category.csv", [2, 1, 1, 0]),
        ("label-number.jsonl", [1, 1, 0, 0]),
        ("lines.txt", [1, 0, 0, 1]),
        ("no-header.csv", [4, 2, 2, 1]),
        ("posts.xlsx", [1, 0, 0, 0]),
        ("text-key.jsonl", [1, 0, 0, 0]),
        ("us-dates.csv", [2, 0, 0, 1]),
        ("wp-comments-table.csv", [1, 1, 0, 1]),
        ("wrapper.json", [1, 0, 0, 0]),
        ("wxr-php-notice.xml", [2, 1, 1, 1]),
        ("wxr-prefix.xml", [1, 0, 0, 0]),
    ];
    for (name, want) in cases {
        let (posts, warnings) = read(&format!("awkward/{name}"));
        let labelled = |label| {
            posts
                .iter()
                .filter(|post| post.label == Some(label))
                .count()
        };
        assert_eq!(
            [
                posts.len(),
                labelled(Label::Spam),
                labelled(Label::Ham),
                warnings
            ],
            want,
            "{name}"
        );
        assert!(
            posts
                .iter()
                .all(|post| !post.body.is_empty() && !post.body.contains('\\')),
            "{name}"
        );
    }
    let last = |name: &str| read(&format!("awkward/{name}")).0.pop().unwrap();
    assert!(last("capital-keys.jsonl").title.is_some());
    assert!(
        last("comment-form.csv").author.url.is_some()
            && last("flat-author.jsonl").author.url.is_some()
    );
    assert_eq!(
        last("date14.csv").created_at,
        "2024-03-15T18:00:00Z".parse().ok()
    );
    assert_eq!(
        last("us-dates.csv").created_at,
        "2024-03-04T18:00:00Z".parse().ok()
    );
}

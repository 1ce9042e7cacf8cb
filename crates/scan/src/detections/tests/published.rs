//! Keeps the table of `docs/detections.md` true.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use super::*;
use crate::Label;
use crate::detections::detection::Place;
use crate::detections::{Detection, Preset};
use crate::read::{Item, Reader};

const TABLE_HEADING: &str = "## The detections\n";

const LABELLED: [&str; 5] = [
    "judol",
    "stackexchange",
    "telegram-ru",
    "wordpress",
    "youtube",
];

fn posts(name: &str) -> Vec<Post> {
    let data =
        env::var("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the folder of test data");
    let items = Reader::open(Path::new(&data).join(name)).unwrap().flatten();
    items
        .map(|item| {
            if let Item::Post(post) = item {
                post
            } else {
                panic!("{name} has a bad post")
            }
        })
        .collect()
}

fn count(detections: &Detections, posts: &[Post]) -> usize {
    posts
        .iter()
        .filter(|post| !run(detections, post).is_empty())
        .count()
}

fn describe(detection: &Detection) -> String {
    let places = detection.places.iter().map(|place| match place {
        Place::Title => "title",
        Place::Body => "body",
        Place::Composed => "composed",
        Place::Opening => "opening",
        Place::Reply => "reply",
        Place::Remark => "remark",
        Place::Author => "author",
        Place::Honeypot => "honeypot",
    });
    format!(
        "| `{}` | {} | {} | {} | {}/{} | {}",
        detection.name(),
        detection.explanation(),
        detection.reason(),
        places.collect::<Vec<_>>().join(", "),
        detection.limits().reputation,
        detection.limits().score,
        if detection.is_on_by_default() {
            "on"
        } else {
            "off"
        },
    )
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn the_docs_have_the_table_and_ordinary_posts_are_spared() {
    let ordinary = posts("posts/ordinary.jsonl");
    let reported = posts("posts/reported.jsonl");
    let labelled = LABELLED
        .iter()
        .flat_map(|name| posts(&format!("spam/{name}.jsonl")));
    let (spam, ham): (Vec<_>, Vec<_>) = labelled.partition(|post| post.label == Some(Label::Spam));
    let columns = [&ordinary, &reported, &ham, &spam];
    let defaults = Detections::new(&Settings::default());
    let preset = Detections::new(&Settings {
        preset: Some(Preset::StackExchange),
        ..Settings::default()
    });
    let counts = |of: &Detections| {
        columns
            .map(|posts| count(of, posts).to_string())
            .join(" | ")
            + " |"
    };

    let mut tables = format!(
        "\n| Posts | Ordinary | Reported | Not spam | Spam |\n| --- | ---: | ---: | ---: | ---: |\n| All | {} |\n\
         | Hit by the defaults | {}\n| Hit with the Stack Exchange preset | {}\n\n\
         | Name | Looks for | Reason | Reads | Limits | Default | Ordinary | Reported | Not spam | Spam |\n\
         | --- | --- | --- | --- | --- | --- | ---: | ---: | ---: | ---: |\n",
        columns.map(|posts| posts.len().to_string()).join(" | "),
        counts(&defaults),
        counts(&preset),
    );
    for detection in all() {
        let alone = chosen(|name| name == detection.name());
        writeln!(tables, "{} | {}", describe(detection), counts(&alone)).unwrap();
    }
    for detections in [defaults, preset] {
        assert!(
            count(&detections, &ordinary) * 100 <= ordinary.len() * 2,
            "over 2%:\n{tables}"
        );
    }

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/detections.md");
    let doc = fs::read_to_string(&path).unwrap();
    let (prose, published) = doc.split_once(TABLE_HEADING).unwrap();
    if env::var_os("UPDATE_DOCS").is_some_and(|value| value == "1") {
        fs::write(&path, [prose, TABLE_HEADING, &tables].concat()).unwrap();
    } else {
        assert_eq!(
            published, tables,
            "run with UPDATE_DOCS=1 to rewrite the table"
        );
    }
}

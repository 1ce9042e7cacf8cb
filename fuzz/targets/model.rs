//! A text, which a model judges and explains.

#![no_main]

use std::sync::LazyLock;

use smokejumper_fuzz::posts;
use smokejumper_learn::testing::archive;
use smokejumper_learn::{Aim, Class, Example, Model, Place, learn};
use smokejumper_scan::Post;

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let example = |post: &Post| Example::new(post, Class::of_label(post.label));
    let examples = Vec::from_iter(archive(10, 60).iter().map(example));
    learn(&examples, Aim::default()).unwrap().model
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let half = &text[..text.floor_char_boundary(text.len() / 2)];
    for mut post in posts(text) {
        for before in [None, Some(half.to_owned())] {
            post.previous_body = before;
            let learned = MODEL.assess(&post).learned;
            assert!((0.0..=1.0).contains(&learned.score));
            for piece in learned.evidence {
                if let Some(Place { field, start, end }) = piece.place {
                    assert_eq!(post.field(field).unwrap()[start..end], piece.text);
                }
            }
        }
    }
});

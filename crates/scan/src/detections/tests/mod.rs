mod cases;
mod formats;
mod honest_writing;
mod published;
mod settings;

use smokejumper_text::View;

use super::{Detected, Detections, Settings, all};
use crate::{BodyFormat, Field, Kind, Post};

fn run(detections: &Detections, post: &Post) -> Vec<Detected> {
    let mut hits = Vec::new();
    for view in Field::ALL.iter().filter_map(|&field| View::of(post, field)) {
        detections.for_post(post).run(&view, &mut hits);
    }
    hits
}

/// The detections whose names pass `test`.
fn chosen(test: impl Fn(&str) -> bool) -> Detections {
    let mut settings = Settings::default();
    for name in all().map(|detection| detection.name()) {
        let names = if test(name) {
            &mut settings.enable
        } else {
            &mut settings.disable
        };
        names.push(name.parse().unwrap());
    }
    Detections::new(&settings)
}

/// What the named detection first points at in `post`.
fn found<'a>(name: &str, post: &'a Post) -> Option<&'a str> {
    let hit = run(&chosen(|other| other == name), post)
        .into_iter()
        .next()?;
    Some(&post.field(hit.field).unwrap()[hit.range])
}

fn written(kind: Kind, format: BodyFormat, body: &str) -> Post {
    let mut post = Post::new(body);
    post.kind = kind;
    post.format = format;
    post
}

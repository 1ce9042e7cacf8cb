//! Made-up posts in a made-up language, which no list or detection catches. A number always gives the same post.

use smokejumper_scan::{BodyFormat, Kind, Label, Post};

const SYLLABLES: [&str; 12] = [
    "ba", "ke", "lo", "mi", "nu", "pa", "re", "si", "to", "vu", "da", "fe",
];

/// One of 1,728.
pub fn word(number: usize) -> String {
    let places = [1, 12, 144].map(|place| SYLLABLES[number / place % 12]);
    places.concat()
}

/// Twelve to twenty of the first 300 words.
pub fn ordinary(number: u64) -> Post {
    post(number, Label::Ham, |random| word(random.usize(..300)))
}

/// Half of its words are among twenty that only spam has.
pub fn spam(number: u64) -> Post {
    pitch(number, 0)
}

/// The same, with other words for each `campaign`.
pub fn pitch(number: u64, campaign: usize) -> Post {
    let mut is_pitch = false;
    post(
        number + 1_000_000 * (campaign as u64 + 1),
        Label::Spam,
        |random| {
            is_pitch = !is_pitch;
            match is_pitch {
                true => format!(
                    "{}x{}",
                    word(random.usize(..20) * 85),
                    word(campaign * 157 + 11)
                ),
                false => word(random.usize(..300)),
            }
        },
    )
}

/// So many of each, with the spam spread evenly.
pub fn archive(spam_count: u64, ordinary_count: u64) -> Vec<Post> {
    let spam = (0..spam_count).map(|number| (number * ordinary_count, spam(number)));
    let ordinary = (0..ordinary_count).map(|number| (number * spam_count, ordinary(number)));
    let mut all = Vec::from_iter(spam.chain(ordinary));
    all.sort_by_key(|&(place, _)| place);
    all.into_iter().map(|(_, post)| post).collect()
}

fn post(
    number: u64,
    label: Label,
    mut next_word: impl FnMut(&mut fastrand::Rng) -> String,
) -> Post {
    let mut random = fastrand::Rng::with_seed(number);
    let words = Vec::from_iter((0..random.usize(12..=20)).map(|_| next_word(&mut random)));
    let mut post = Post::new(words.join(" "));
    post.id = Some(number.to_string());
    post.site = Some("blog.example".into());
    post.kind = Kind::Comment;
    post.format = BodyFormat::Text;
    post.author.id = Some(format!("u{number}"));
    post.label = Some(label);
    post
}

//! Invents posts. Every host ends in `.example`, and every number is one that is kept for fiction.

use smokejumper_scan::{Kind, Post};

const SITES: [&str; 3] = [
    "baking.demo.example",
    "bicycles.demo.example",
    "gardening.demo.example",
];
const THINGS: [&str; 8] = [
    "rye loaf",
    "rear brake",
    "tomato bed",
    "sourdough starter",
    "chain",
    "compost heap",
    "pie crust",
    "apple tree",
];
const TROUBLES: [&str; 5] = [
    "changed after the frost",
    "has not been right since spring",
    "looks fine but smells odd",
    "needs care every week",
    "got worse overnight",
];

/// A title and a body, in which `{}` is a thing.
const SPAM: [(&str, &str); 7] = [
    (
        "Glowmira cream: an honest review",
        "<p>I tried everything until I found <a href=\"https://glowmira.example/offer\">Glowmira</a>. Order today and get a second jar free.</p>",
    ),
    (
        "Need a paper about your {}?",
        "<p>Our essay writing service delivers by morning. Buy essays at https://quillforge.example/order and relax.</p>",
    ),
    (
        "How I got my savings back",
        "<p>Wallet Wizard is a crypto recovery expert who can recover stolen bitcoin. Just message me on WhatsApp: +1 202 555 0143.</p>",
    ),
    (
        "Lucky Orchid welcome bonus",
        "<p>Forget the {}! Play online casino games at <a href=\"https://orchid-bets.example/\">Lucky Orchid</a>, with free spins.</p>",
    ),
    (
        "Printer customer care number",
        "<p>For your {} or your printer, call the toll free helpline number 1-202-555-0178 at any hour.</p>",
    ),
    (
        "This fixed my {}",
        "<p>Nothing helped my {} until I took Zorblax drops. See https://drops.example/zorblax for a discount.</p>",
    ),
    (
        "A tip about the {}",
        "<p>Good question. Also try Z\u{43e}rblax, and <a href=\"https://shop.example/buy-viagra\">this shop</a> ships fast.</p>",
    ),
];
/// Nothing hits it.
const NEW_SPAM: (&str, &str) = (
    "What finally helped my {}",
    "<p>My neighbour swears by Moonpetal tonic, and now so do I. Ask for it at https://moonpetal.example/ and thank me later.</p>",
);
/// Good posts that some entry hits.
const LOOK_ALIKES: [(&str, &str); 2] = [
    (
        "Why are the buds of my lucky orchid falling?",
        "<p>A friend gave me a lucky orchid, and it stands beside the {}. Too much water?</p>",
    ),
    (
        "Club ride on Sunday",
        "<p>We can look at your {} before we leave. If you are late, message me on WhatsApp.</p>",
    ),
];

/// Seeded, so that every demo is the same.
#[derive(Default)]
pub(super) struct Writer {
    state: u64,
    posts: u64,
    pub(super) has_new_spam: bool,
}

impl Writer {
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(super) fn ordinary(&mut self) -> Post {
        let body = format!(
            "<p>My {{}} {}. What should I try first?</p>",
            self.pick(&TROUBLES)
        );
        let author = self.below(300);
        self.post(
            ("What is wrong with my {}?", &body),
            format!("Demo member {author}"),
            1 + author as i64 * 7,
        )
    }

    /// With whether it is spam.
    pub(super) fn suspicious(&mut self) -> (Post, bool) {
        let is_spam = self.below(12) > 0;
        let text = if is_spam && self.has_new_spam && self.below(6) == 0 {
            NEW_SPAM
        } else if is_spam {
            self.pick(&SPAM)
        } else {
            self.pick(&LOOK_ALIKES)
        };
        let number = self.below(900);
        let name = match text.0 {
            _ if !is_spam => format!("Demo newcomer {number}"),
            title if title.contains("care") => format!("Helpline{number}"),
            _ => format!("Demo spammer {number}"),
        };
        (self.post(text, name, 1), is_spam)
    }

    fn post(&mut self, (title, body): (&str, &str), author: String, reputation: i64) -> Post {
        let thing = self.pick(&THINGS);
        let mut post = Post::new(body.replace("{}", thing));
        self.posts += 1;
        post.id = Some(format!("demo-{}", self.posts));
        post.site = Some(self.pick(&SITES).into());
        post.kind = Kind::Question;
        post.title = Some(title.replace("{}", thing));
        post.author.id = Some(author.to_lowercase().replace(' ', "-"));
        post.author.name = Some(author);
        post.author.reputation = Some(reputation);
        post
    }
}

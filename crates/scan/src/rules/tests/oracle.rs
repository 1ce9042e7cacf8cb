//! Holds a book of rules to a slow and obvious evaluator, which has no engine, no gates and no short cuts.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{lines_hit, scanner_of};
use crate::{AuthorRole, BodyFormat, Kind, Post};

const WORDS: &[&str] = &["cat", "concat", "CAT", "dog", "c++", "cat_x", "a.test", "-"];
const HOSTS: &[&str] = &["a.test", "x.a.test", "xa.test", "dog.test"];
const FIELDS: &[&str] = &["title", "body", "domain", "url"];
const METHODS: &[&str] = &[
    "",
    "includes",
    "includes-word",
    "starts-with",
    "ends-with",
    "full-exact",
];

#[derive(Clone, Debug)]
enum Check {
    Search {
        is_negated: bool,
        fields: Vec<&'static str>,
        method: &'static str,
        values: Vec<&'static str>,
    },
    IsComment(bool),
    MoreLinksThan(usize),
    KarmaUnder(i64),
    IsTrusted(bool),
    Any(Vec<Vec<Check>>),
}

#[derive(Clone, Debug)]
struct Sample {
    title: Option<String>,
    words: String,
    hosts: Vec<&'static str>,
    is_comment: bool,
    reputation: Option<i64>,
    role: Option<AuthorRole>,
}

impl Sample {
    fn body(&self) -> String {
        let links = self.hosts.iter().map(|host| format!(" http://{host}/cat"));
        self.words.clone() + &String::from_iter(links)
    }

    fn post(&self) -> Post {
        let mut post = Post::new(self.body());
        post.format = BodyFormat::Text;
        post.title.clone_from(&self.title);
        post.kind = if self.is_comment {
            Kind::Comment
        } else {
            Kind::Post
        };
        post.author.reputation = self.reputation;
        post.author.role = self.role;
        post
    }

    fn text(&self, field: &str, host: Option<&str>) -> Option<String> {
        match field {
            "title" => self.title.clone().filter(|_| !self.is_comment),
            "body" => Some(self.body()),
            "domain" => host.map(String::from),
            _ => host.map(|host| format!("http://{host}/cat")),
        }
    }

    fn is_hit_by(&self, rule: &[Check]) -> bool {
        let mut tries = Vec::from_iter(self.hosts.iter().copied().map(Some));
        if tries.is_empty() {
            tries.push(None);
        }
        let holds = |host| rule.iter().all(|check| self.meets(check, host));
        self.role != Some(AuthorRole::Moderator) && tries.into_iter().any(holds)
    }

    fn meets(&self, check: &Check, host: Option<&str>) -> bool {
        match check {
            Check::Search {
                is_negated,
                fields,
                method,
                values,
            } => {
                let method = match (*method, &fields[..]) {
                    ("", ["domain"]) => "domain",
                    ("", ["url"]) => "includes",
                    ("", _) => "includes-word",
                    (given, _) => given,
                };
                let texts = Vec::from_iter(fields.iter().filter_map(|it| self.text(it, host)));
                let has_any = |text: &String| values.iter().any(|value| has(text, method, value));
                !texts.is_empty() && texts.iter().any(has_any) != *is_negated
            }
            Check::IsComment(wanted) => self.is_comment == *wanted,
            Check::MoreLinksThan(count) => self.hosts.len() > *count,
            Check::KarmaUnder(bound) => self.reputation.is_some_and(|own| own < *bound),
            Check::IsTrusted(wanted) => self
                .role
                .is_some_and(|it| (it == AuthorRole::Trusted) == *wanted),
            Check::Any(groups) => groups
                .iter()
                .any(|all| all.iter().all(|it| self.meets(it, host))),
        }
    }
}

fn has(text: &str, method: &str, value: &str) -> bool {
    let text = text.to_lowercase();
    let value = value.to_lowercase();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_edge = |at: usize| !(text[..at].ends_with(is_word) && text[at..].starts_with(is_word));
    let is_word_at =
        |at: usize| text[at..].starts_with(&value) && is_edge(at) && is_edge(at + value.len());
    match method {
        "includes" => text.contains(&value),
        "includes-word" => (0..text.len()).any(is_word_at),
        "starts-with" => text.starts_with(&value),
        "ends-with" => text.ends_with(&value),
        "full-exact" => text == value,
        _ => text == value || text.ends_with(&format!(".{value}")),
    }
}

/// As a flow mapping, less its braces.
fn yaml_of(checks: &[Check]) -> String {
    let pairs = checks.iter().enumerate().map(|(n, check)| match check {
        Check::Search {
            is_negated,
            fields,
            method,
            values,
        } => {
            let tilde = if *is_negated { "~" } else { "" };
            format!("'{tilde}{}#{n} ({method})': {values:?}", fields.join("+"))
        }
        Check::IsComment(true) => format!("type#{n}: comment"),
        Check::IsComment(false) => format!("type#{n}: submission"),
        Check::MoreLinksThan(count) => format!("links#{n}: '> {count}'"),
        Check::KarmaUnder(bound) => format!("author#{n}: {{post_karma: '< {bound}'}}"),
        Check::IsTrusted(wanted) => format!("author#{n}: {{is_contributor: {wanted}}}"),
        Check::Any(groups) => {
            let groups = groups.iter().map(|group| format!("{{{}}}", yaml_of(group)));
            format!("any#{n}: [{}]", Vec::from_iter(groups).join(", "))
        }
    });
    Vec::from_iter(pairs).join(", ")
}

fn some_of(all: &'static [&'static str], most: usize) -> impl Strategy<Value = Vec<&'static str>> {
    prop::collection::vec(select(all), 1..=most)
}

fn check() -> impl Strategy<Value = Check> {
    let search = (
        any::<bool>(),
        some_of(FIELDS, 2),
        select(METHODS),
        some_of(WORDS, 3),
    );
    let plain = prop_oneof![
        6 => search.prop_map(|(is_negated, fields, method, values)| Check::Search { is_negated, fields, method, values }),
        1 => any::<bool>().prop_map(Check::IsComment),
        1 => (0..3_usize).prop_map(Check::MoreLinksThan),
        1 => (0..4_i64).prop_map(Check::KarmaUnder),
        1 => any::<bool>().prop_map(Check::IsTrusted),
    ];
    plain.prop_recursive(2, 6, 2, |inner| {
        prop::collection::vec(prop::collection::vec(inner, 1..3), 1..3).prop_map(Check::Any)
    })
}

prop_compose! {
    fn sample()(
        title in prop::option::of(some_of(WORDS, 2)),
        words in some_of(WORDS, 3),
        hosts in prop::collection::vec(select(HOSTS), 0..3),
        is_comment: bool,
        reputation in prop::option::of(0..4_i64),
        role in prop::option::of(select(&[AuthorRole::Member, AuthorRole::Trusted, AuthorRole::Moderator][..])),
    ) -> Sample {
        Sample { title: title.map(|it| it.join(" ")), words: words.join(" "), hosts, is_comment, reputation, role }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rules_hit_what_the_obvious_evaluator_says(
        rules in prop::collection::vec(prop::collection::vec(check(), 1..4), 1..6),
        samples in prop::collection::vec(sample(), 12),
    ) {
        let pieces = rules.iter().map(|rule| format!("{{{}, action: remove}}\n---\n", yaml_of(rule)));
        let text = String::from_iter(pieces);
        let scanner = scanner_of(&text, true);
        for sample in samples {
            let hit = (1..).step_by(2).zip(&rules).filter(|(_, rule)| sample.is_hit_by(rule));
            let want = Vec::from_iter(hit.map(|(line, _)| line));
            prop_assert_eq!(lines_hit(&scanner, &sample.post()), want, "{}{:?}", text, sample);
        }
    }
}

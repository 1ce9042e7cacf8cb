//! The review queue of the stand-in for Discourse: what a flag scores, and what it hides.
//!
//! The numbers follow Discourse's `ReviewableScore`, `Reviewable`, `PostActionCreator` and `AutoSilence`.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};

pub const SPAM: u64 = 8;
const PAGE: usize = 10;
/// A post's review has the post's id and this much.
pub const FIRST_REVIEW: u64 = 1_000_000;

pub struct Queue {
    /// The rest have trust level 2, and have never flagged.
    pub users: HashMap<String, User>,
    pub flags: Vec<Flag>,
    pub threshold: f64,
    pub spam_priority: f64,
    pub flaggers_to_silence: usize,
    /// Whether it has a settled review, of no post that a test knows.
    pub has_past: bool,
    /// Older releases cannot list one user's flags.
    pub knows_flagged_by: bool,
    pub is_key_of_admin: bool,
}

#[derive(Clone, Copy)]
pub struct User {
    pub trust_level: u64,
    /// Moderators have disagreed with none.
    pub agreed: u32,
}

pub struct Flag {
    pub by: String,
    pub post: u64,
    pub author: String,
    pub kind: u64,
}

impl Default for Queue {
    fn default() -> Self {
        Self {
            users: HashMap::from([(
                "regular".into(),
                User {
                    trust_level: 3,
                    agreed: 0,
                },
            )]),
            flags: Vec::new(),
            threshold: 8.33,
            spam_priority: 0.0,
            flaggers_to_silence: 3,
            has_past: true,
            knows_flagged_by: true,
            is_key_of_admin: true,
        }
    }
}

pub fn user_id(name: &str) -> u64 {
    name.bytes()
        .fold(0, |id, byte| (id * 31 + u64::from(byte)) % 1_000_003)
}

impl Queue {
    pub fn user(&self, name: &str) -> User {
        self.users.get(name).copied().unwrap_or(User {
            trust_level: 2,
            agreed: 0,
        })
    }

    pub fn set_user(&mut self, name: &str, trust_level: u64, agreed: u32) {
        self.users.insert(
            name.into(),
            User {
                trust_level,
                agreed,
            },
        );
    }

    pub fn score_of_post(&self, post: u64) -> f64 {
        let score = |flag: &Flag| {
            let user = self.user(&flag.by);
            let bonus = if user.agreed > 5 {
                5.0 * f64::from(user.agreed).log(4.0)
            } else {
                0.0
            };
            1.0 + user.trust_level as f64 + bonus + self.spam_priority
        };
        self.flags
            .iter()
            .filter(|flag| flag.post == post)
            .map(score)
            .sum()
    }

    pub fn hides(&self, post: &Value) -> bool {
        let on_author = self
            .flags
            .iter()
            .filter(|flag| flag.kind == SPAM && post["username"] == flag.author);
        let flaggers = BTreeSet::from_iter(on_author.map(|flag| &flag.by));
        let is_silenced = post["trust_level"] == 0 && flaggers.len() >= self.flaggers_to_silence;
        is_silenced || self.score_of_post(post["id"].as_u64().unwrap()) >= self.threshold
    }

    pub fn review_of(&self, post: u64) -> Option<u64> {
        self.flags
            .iter()
            .any(|flag| flag.post == post)
            .then_some(FIRST_REVIEW + post)
    }

    pub fn settings(&self) -> Value {
        let kinds = json!([{"id": 3, "reviewable_priority": 10}, {"id": SPAM, "reviewable_priority": self.spam_priority}]);
        json!({"reviewable_settings": {"id": -1}, "reviewable_score_types": kinds})
    }

    pub fn explain(&self, review: u64) -> Value {
        let total = if review > FIRST_REVIEW {
            self.score_of_post(review - FIRST_REVIEW)
        } else {
            20.0
        };
        json!({"reviewable_explanation": {"id": review, "total_score": total, "hide_post_score": self.threshold}})
    }

    pub fn list(&self, query: &HashMap<String, String>) -> Value {
        let flagger = query.get("flagged_by").filter(|_| self.knows_flagged_by);
        let author = query.get("username");
        let is_wanted = |flag: &&Flag| {
            flagger.is_none_or(|name| *name == flag.by)
                && author.is_none_or(|name| *name == flag.author)
        };
        let posts = BTreeSet::from_iter(self.flags.iter().filter(is_wanted).map(|flag| flag.post));
        let page = Vec::from_iter(posts.iter().take(PAGE).copied());
        let mut reviews =
            Vec::from_iter(page.iter().map(|post| json!({"id": FIRST_REVIEW + post})));
        let on_page = self.flags.iter().filter(|flag| page.contains(&flag.post));
        let mut scores = Vec::from_iter(on_page.map(|flag| self.score(&flag.by, flag.kind, 0)));

        let is_past_listed =
            query.get("status").is_some_and(|status| status == "all") && author.is_none();
        match flagger {
            Some(name) if is_past_listed && self.user(name).agreed > 0 => {
                reviews.push(json!({"id": 1}));
                scores.push(self.score(name, SPAM, 1));
            }
            None if is_past_listed && self.has_past => {
                reviews.push(json!({"id": 1}));
                scores.push(self.score("someone", SPAM, 1));
            }
            _ => {}
        }
        let more = (posts.len() > PAGE).then_some("/review?offset=10");
        json!({"reviewables": reviews, "reviewable_scores": scores, "meta": {"load_more_reviewables": more}})
    }

    fn score(&self, by: &str, kind: u64, status: u64) -> Value {
        let record = json!({"agreed": self.user(by).agreed, "disagreed": 0, "ignored": 0});
        json!({"user_id": user_id(by), "score_type_id": kind, "status": status, "agree_stats": record})
    }
}

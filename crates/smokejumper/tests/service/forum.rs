//! A stand-in for Discourse, in the folder `/forum`.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::forum_actions::Staff;
use crate::forum_reviews::{Flag, Queue, user_id};
use crate::peer::{Peer, Request, hang_while, response};
use crate::platforms::{Faults, query};

pub const KEY: &str = "the-key-of-every-user";
pub const SECRET: &str = "the-secret-of-the-webhook";

#[derive(Default)]
pub struct Content {
    pub posts: BTreeMap<u64, Value>,
    pub reviews: BTreeMap<u64, Value>,
    pub queue: Queue,
    pub staff: Staff,
    /// The answer to a flag in place of the usual one, and whether the flag counts all the same.
    pub flag_fault: Option<(String, bool)>,
    pub is_key_revoked: bool,
    is_hanging: Arc<AtomicBool>,
}

pub struct Forum {
    pub peer: Peer,
    pub url: String,
    pub faults: Faults,
    content: Arc<Mutex<Content>>,
}

/// The first of its topic, which has the same id.
pub fn post(id: u64, raw: &str) -> Value {
    json!({
        "id": id, "topic_id": id, "post_number": 1, "post_type": 1, "version": 1, "raw": raw,
        "username": format!("user{id}"), "user_id": id, "trust_level": 0, "hidden": false, "deleted_at": null,
        "created_at": "2020-01-01T00:00:00.000Z", "updated_at": "2020-01-01T00:00:00.000Z",
        "topic_title": "A topic of the forum", "category_id": 1,
    })
}

pub fn with(mut post: Value, key: &str, value: impl Into<Value>) -> Value {
    post[key] = value.into();
    post
}

pub fn error(status: &str, kind: &str) -> String {
    response(status, json!({"errors": ["No."], "error_type": kind}))
}

impl Forum {
    pub fn start() -> Self {
        let faults = Faults::default();
        let content = Arc::<Mutex<Content>>::default();
        let shared = (faults.clone(), Arc::clone(&content));
        let peer = Peer::start(move |request| {
            let is_hanging = Arc::clone(&shared.1.lock().unwrap().is_hanging);
            hang_while(&is_hanging);
            shared
                .0
                .take()
                .unwrap_or_else(|| shared.1.lock().unwrap().answer(request))
        });
        Self {
            url: format!("{}/forum", peer.url),
            peer,
            faults,
            content,
        }
    }

    pub fn settings(&self) -> Value {
        json!({"url": self.url, "api_key": KEY, "webhook_secret": SECRET, "poll_seconds": "1", "skip_categories": "7, 9"})
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Content) -> T) -> T {
        change(&mut self.content.lock().unwrap())
    }

    /// It takes requests meanwhile, and answers them afterwards.
    pub fn hang_while(&self, flag: Arc<AtomicBool>) {
        self.change(|content| content.is_hanging = flag);
    }

    pub fn add(&self, posts: impl IntoIterator<Item = Value>) {
        self.change(|content| {
            content.posts.extend(
                posts
                    .into_iter()
                    .map(|post| (post["id"].as_u64().unwrap(), post)),
            )
        });
    }
}

impl Content {
    fn answer(&mut self, request: &Request) -> String {
        if self.is_key_revoked || request.headers["api-key"] != KEY {
            return error("403 Forbidden", "invalid_access");
        }
        let user = request.headers["api-username"].as_str();
        let query = query(request);
        let path = request
            .path
            .strip_prefix("/forum/")
            .unwrap()
            .split(".json")
            .next()
            .unwrap();
        let path = Vec::from_iter(path.split('/'));
        if let Some(answer) = self.staff.answer(request, &path, &mut self.posts) {
            return answer;
        }
        let found = match path[..] {
            ["post_actions"] => return self.flag(user, &request.body),
            ["posts"] => Some(self.latest(query.get("before").map(|id| id.parse().unwrap()))),
            ["posts", id] | ["posts", "by_number", id, "1"] => {
                self.shown(id.parse().unwrap(), user)
            }
            ["t", id] => self.posts.get(&id.parse().unwrap()).map(topic),
            ["review", ..] if user != "system" => return error("403 Forbidden", "invalid_access"),
            ["review", "settings"] if !self.queue.is_key_of_admin => {
                return error("403 Forbidden", "invalid_access");
            }
            ["review", "settings"] => Some(self.queue.settings()),
            ["review"] => Some(self.queue.list(&query)),
            ["review", id, "explain"] => Some(self.queue.explain(id.parse().unwrap())),
            ["review", id] => self.reviews.get(&id.parse().unwrap()).cloned(),
            ["session", "current"] => {
                let level = self.queue.user(user).trust_level;
                Some(
                    json!({"current_user": {"id": user_id(user), "admin": false, "moderator": user == "moderator", "trust_level": level}}),
                )
            }
            ["user_actions"] => {
                let own = self
                    .posts
                    .values()
                    .filter(|post| post["username"] == query["username"]);
                Some(json!({"user_actions": Vec::from_iter(own.map(topic))}))
            }
            _ => None,
        };
        found.map_or_else(
            || error("404 Not Found", "not_found"),
            |body| response("200 OK", body),
        )
    }

    /// A window of 50 ids, newest first.
    fn latest(&self, before: Option<u64>) -> Value {
        let last = before.or(self.posts.keys().max().copied()).unwrap_or(0);
        let window = self.posts.range(last.saturating_sub(49)..=last).rev();
        json!({"latest_posts": Vec::from_iter(window.map(|(_, post)| post).filter(|post| post["deleted_at"].is_null()))})
    }

    fn shown(&self, id: u64, user: &str) -> Option<Value> {
        let mut post = self.posts.get(&id).filter(|_| user != "outsider")?.clone();
        let own = self
            .queue
            .flags
            .iter()
            .find(|flag| flag.by == user && flag.post == id);
        post["actions_summary"] = match own {
            Some(flag) => json!([{"id": flag.kind, "acted": true}]),
            None if user == "newcomer" => json!([]),
            None => json!([{"id": 4, "can_act": true}, {"id": 8, "can_act": true}]),
        };
        if user == "system" && post["reviewable_id"].is_null() {
            post["reviewable_id"] = json!(self.queue.review_of(id));
        }
        Some(with(post, "topic_title", Value::Null))
    }

    fn flag(&mut self, user: &str, form: &str) -> String {
        let form: BTreeMap<String, u64> = serde_urlencoded::from_str(form).unwrap();
        let post = self.posts.get_mut(&form["id"]).unwrap();
        let (answer, counts) = self
            .flag_fault
            .take()
            .unwrap_or_else(|| (response("200 OK", &post), true));
        if counts {
            let author = post["username"].as_str().unwrap().into();
            self.queue.flags.push(Flag {
                by: user.into(),
                post: form["id"],
                author,
                kind: form["post_action_type_id"],
            });
            post["hidden"] = json!(self.queue.hides(post));
        }
        answer
    }
}

fn topic(post: &Value) -> Value {
    json!({
        "topic_id": post["topic_id"], "post_number": 1, "title": post["topic_title"],
        "archetype": post["topic_archetype"], "category_id": post["category_id"],
    })
}

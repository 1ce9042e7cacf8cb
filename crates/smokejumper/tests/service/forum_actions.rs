//! What the stand-in for Discourse does when its staff queue, delete, recover and silence.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Value, json};

use crate::forum::error;
use crate::peer::{Request, response};

/// The id of a post's review is its own and this.
const REVIEWS: u64 = 9000;

#[derive(Default)]
pub struct Staff {
    pub silenced: Vec<u64>,
    /// Each change that was made.
    pub log: Vec<String>,
    pub is_key_read_only: bool,
}

impl Staff {
    /// `None` for a request that is about something else.
    pub fn answer(
        &mut self,
        request: &Request,
        path: &[&str],
        posts: &mut BTreeMap<u64, Value>,
    ) -> Option<String> {
        let form: HashMap<String, String> = serde_urlencoded::from_str(&request.body).unwrap();
        let forbidden = || Some(error("403 Forbidden", "invalid_access"));
        let number = |id: &str| id.parse::<u64>().unwrap();
        let method = request.method.as_str();
        if method != "GET" && self.is_key_read_only {
            return forbidden();
        }
        match (method, path) {
            ("POST", ["post_actions"]) if form.contains_key("queue_for_review") => {
                let id = number(&form["id"]);
                let post = posts.get_mut(&id).unwrap();
                post["hidden"] = json!(true);
                post["reviewable_id"] = json!(id + REVIEWS);
            }
            ("GET", ["review", id]) if id.parse().is_ok_and(|id: u64| id > REVIEWS) => {
                return Some(response(
                    "200 OK",
                    json!({"reviewable": {"status": 0, "version": 7}}),
                ));
            }
            ("PUT", ["review", id, "perform", "disagree_and_restore"]) => {
                if form["version"] != "7" {
                    return Some(error("409 Conflict", "conflict"));
                }
                posts.get_mut(&(number(id) - REVIEWS)).unwrap()["hidden"] = json!(false);
            }
            ("DELETE", [noun, id]) | ("PUT", [noun, id, "recover"]) => {
                let post = posts.get_mut(&number(id)).unwrap();
                // A first post goes and comes only with its topic.
                let is_meant = (*noun == "t") == (post["post_number"] == 1);
                if !is_meant || post["deleted_at"].is_null() != (method == "DELETE") {
                    return forbidden();
                }
                post["deleted_at"] =
                    json!((method == "DELETE").then_some("2020-01-02T00:00:00.000Z"));
            }
            ("GET", ["admin", "users", id]) => {
                let until = self
                    .silenced
                    .contains(&number(id))
                    .then_some("3000-01-01T00:00:00.000Z");
                return Some(response("200 OK", json!({"silenced_till": until})));
            }
            ("PUT", ["admin", "users", id, "silence"]) => {
                if !form.contains_key("silenced_till") || !form.contains_key("reason") {
                    return Some(error("400 Bad Request", "invalid_parameters"));
                }
                self.silenced.push(number(id));
            }
            ("PUT", ["admin", "users", id, "unsilence"]) => {
                self.silenced.retain(|&other| other != number(id))
            }
            _ => return None,
        }
        self.log.push(format!("{method} {}", path.join("/")));
        Some(response("200 OK", "{}"))
    }
}

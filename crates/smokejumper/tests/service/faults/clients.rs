//! Clients that send each request until it is acknowledged, and keep a record of those that were.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::Duration;
use std::{fmt, thread};

use fastrand::Rng;
use serde_json::{Value, json};

use super::world::{BLOG, World};
use crate::flagging::{api_post, forum_post};
use crate::harness::{ADMIN, eventually};

pub const WATCHLIST: &str = "watched_keywords.txt";

#[derive(Clone, Default)]
pub struct Acknowledged {
    /// By id, each with its report.
    pub posts: BTreeMap<String, Option<i64>>,
    pub verdicts: BTreeMap<i64, &'static str>,
    /// Each with whether it is to stay on the list.
    pub entries: BTreeMap<String, bool>,
}

impl fmt::Display for Acknowledged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            posts,
            verdicts,
            entries,
        } = self;
        write!(
            f,
            "{} posts, {} verdicts, {} entries",
            posts.len(),
            verdicts.len(),
            entries.len()
        )
    }
}

pub struct Clients<'a> {
    world: &'a World,
    acknowledged: Mutex<Acknowledged>,
    serial: AtomicU64,
    answers: AtomicU64,
    refusals: AtomicU64,
    is_over: AtomicBool,
}

pub struct StopOnDrop<'a>(&'a AtomicBool);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, SeqCst);
    }
}

impl<'a> Clients<'a> {
    pub fn new(world: &'a World) -> Self {
        let [serial, answers, refusals] = Default::default();
        Self {
            world,
            acknowledged: Mutex::default(),
            serial,
            answers,
            refusals,
            is_over: false.into(),
        }
    }

    pub fn stop_on_drop(&self) -> StopOnDrop<'_> {
        StopOnDrop(&self.is_over)
    }

    pub fn acknowledged(&self) -> Acknowledged {
        self.acknowledged.lock().unwrap().clone()
    }

    pub fn wait_for_progress(&self) {
        let goal = self.answers.load(SeqCst) + 20;
        eventually(|| (self.answers.load(SeqCst) >= goal).then_some(()));
    }

    pub fn wait_for_refusals(&self) {
        // Large posts soon use up the room that the database has set aside.
        let goal = self.refusals.load(SeqCst) + 8;
        let mut rng = Rng::with_seed(0);
        eventually(|| {
            let mut post = blog_post(self.serial.fetch_add(1, SeqCst).to_string(), "Hello");
            post["author"]["user_agent"] =
                json!(String::from_iter((0..200_000).map(|_| rng.alphanumeric())));
            if let Some((200, result)) =
                attempt(&self.world.address(&mut rng), "POST", "/posts", &post)
            {
                self.note_post(&result);
            }
            (self.refusals.load(SeqCst) >= goal).then_some(())
        });
    }

    pub fn work(&self, mut rng: Rng) {
        while !self.is_over.load(SeqCst) {
            let rng = &mut rng;
            let serial = self.serial.fetch_add(1, SeqCst);
            match rng.u8(..20) {
                0 => self.change_list(rng, serial),
                1 => self.post_on_forum(rng),
                2..6 => self.judge(rng, serial),
                6..8 => {
                    let posts = Vec::from_iter(
                        (0..8).map(|part| blog_post(format!("{serial}-{part}"), "Hi")),
                    );
                    self.send(rng, "POST", "/posts/batch", &json!(posts))
                        .map(|results| {
                            results["items"]
                                .as_array()
                                .unwrap()
                                .iter()
                                .for_each(|result| self.note_post(result));
                        })
                }
                _ => self
                    .submit(rng, &blog_post(serial.to_string(), "Hello"))
                    .map(drop),
            };
            thread::sleep(Duration::from_millis(10));
        }
    }

    fn submit(&self, rng: &mut Rng, post: &Value) -> Option<Value> {
        self.send(rng, "POST", "/posts", post)
            .inspect(|result| self.note_post(result))
    }

    fn note_post(&self, result: &Value) {
        let id = result["id"]
            .as_str()
            .unwrap_or_else(|| panic!("{result}"))
            .into();
        self.acknowledged
            .lock()
            .unwrap()
            .posts
            .insert(id, result["report"].as_i64());
    }

    fn judge(&self, rng: &mut Rng, serial: u64) -> Option<()> {
        let report = self.submit(rng, &blog_post(serial.to_string(), "quibblex"))?["report"]
            .as_i64()
            .unwrap();
        let kind = if rng.u8(..4) == 0 { "fp" } else { "tp" };
        self.send(
            rng,
            "POST",
            &format!("/reports/{report}/feedback"),
            &json!({"kind": kind}),
        )?;
        self.acknowledged
            .lock()
            .unwrap()
            .verdicts
            .insert(report, kind);
        Some(())
    }

    /// Half of them race the feed through the API.
    fn post_on_forum(&self, rng: &mut Rng) -> Option<()> {
        let id = self.world.forum.change(|content| {
            let id = content.posts.len() as u64 + 1;
            content.posts.insert(id, forum_post(id));
            id
        });
        if rng.bool() {
            return self.submit(rng, &api_post(&self.world.forum, id)).map(drop);
        }
        Some(())
    }

    fn change_list(&self, rng: &mut Rng, serial: u64) -> Option<()> {
        let entry = format!("frobnitz{serial}x");
        let stays = rng.bool();
        self.send(
            rng,
            "POST",
            "/entries",
            &json!({"list": WATCHLIST, "entry": entry}),
        )?;
        if !stays {
            self.send(
                rng,
                "DELETE",
                &format!("/entries?list={WATCHLIST}&entry={entry}"),
                &json!({}),
            )?;
        }
        self.acknowledged
            .lock()
            .unwrap()
            .entries
            .insert(entry, stays);
        Some(())
    }

    /// `None` if the run ends first.
    fn send(&self, rng: &mut Rng, method: &str, path: &str, body: &Value) -> Option<Value> {
        // A fork, so that the number of attempts does not change what is sent later.
        let mut rng = rng.fork();
        let mut is_repeat = false;
        while !self.is_over.load(SeqCst) {
            match attempt(&self.world.address(&mut rng), method, path, body) {
                // An earlier attempt removed it, and its answer was lost.
                Some((404, answer)) if method == "DELETE" && is_repeat => return Some(answer),
                Some((200, answer)) => {
                    self.answers.fetch_add(1, SeqCst);
                    return Some(answer);
                }
                Some((503, _)) => drop(self.refusals.fetch_add(1, SeqCst)),
                Some((status, answer)) => panic!("{method} {path}: {status} {answer}"),
                None => {}
            }
            is_repeat = true;
            thread::sleep(Duration::from_millis(50));
        }
        None
    }
}

/// Of no account, so that they make no wave, and outside the volunteers' terms, so that an fp suspends nobody.
fn blog_post(id: String, word: &str) -> Value {
    let body = format!("{word}, this is {id}. {}", "It fills the disk. ".repeat(50));
    json!({"site": BLOG, "id": format!("blog-{id}"), "body": body, "author": {"reputation": 3}})
}

/// `None` if no whole answer came.
fn attempt(address: &str, method: &str, path: &str, body: &Value) -> Option<(u16, Value)> {
    let config = ureq::Agent::config_builder()
        .proxy(None)
        .http_status_as_error(false);
    let request = ureq::http::Request::builder()
        .method(method)
        .uri(format!("http://{address}/api/v1{path}"))
        .header("Authorization", format!("Bearer {ADMIN}"));
    let mut response = config
        .build()
        .new_agent()
        .run(request.body(body.to_string()).unwrap())
        .ok()?;
    let answer = serde_json::from_str(&response.body_mut().read_to_string().ok()?).ok()?;
    Some((response.status().as_u16(), answer))
}

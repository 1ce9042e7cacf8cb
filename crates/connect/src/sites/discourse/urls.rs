//! Finds the posts that a URL means. Only its numbers, or a user's name, reach the forum.
//!
//! So `/t/cheap-pills/12/3` is asked for as `/posts/by_number/12/3.json`, and whoever types a URL
//! cannot have the connector's key used on another route.

use serde::Deserialize;
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use super::Forum;
use super::posts::{ForumPost, Topic};

/// Each costs a call, of 60 a minute.
const MOST_OF_A_USER: usize = 20;
/// New topics and replies. Private messages have other numbers.
const OWN_POSTS: &str = "4,5";

#[derive(Deserialize)]
struct Activity {
    user_actions: Vec<Written>,
}

#[derive(Deserialize)]
struct Written {
    topic_id: u64,
    post_number: u64,
    #[serde(flatten)]
    topic: Topic,
}

impl Forum {
    pub(super) fn post_at(&self, url: &str) -> Result<Post> {
        let path =
            api_path(&self.steps(url)?).ok_or_else(|| Error::invalid("that URL names no post"))?;
        let missing = || Error::not_found("such post on that forum, or it is private");
        let post: ForumPost = self.api.get(&path)?.ok_or_else(missing)?;
        let topic = self
            .api
            .get(&format!("/t/{}.json", post.topic_id))?
            .ok_or_else(missing)?;
        self.readable(post.in_topic(topic)).ok_or_else(missing)
    }

    pub(super) fn posts_of_user_at(&self, url: &str) -> Result<Vec<Post>> {
        let name = match &self.steps(url)?[..] {
            [kind, name, ..] if kind == "u" || kind == "users" => name.clone(),
            _ => return Err(Error::invalid("that URL is no user's profile")),
        };
        let query =
            serde_urlencoded::to_string([("username", name.as_str()), ("filter", OWN_POSTS)]);
        let query = query.map_err(Error::internal)?;
        let activity = self.api.get(&format!("/user_actions.json?{query}"))?;
        let Activity { user_actions } =
            activity.ok_or_else(|| Error::not_found("such user on that forum"))?;
        let mut posts = Vec::new();
        for written in user_actions.into_iter().take(MOST_OF_A_USER) {
            let path = by_number(written.topic_id, written.post_number);
            let post: Option<ForumPost> = self.api.get(&path)?;
            posts.extend(post.and_then(|post| self.readable(post.in_topic(written.topic))));
        }
        Ok(posts)
    }

    /// The steps of its path, after the folder that the forum may be in.
    fn steps(&self, url: &str) -> Result<Vec<String>> {
        let address = &self.api.address;
        let folder = address.place(&address.url)?.path;
        let path = address.place(url)?.path;
        let steps = path.strip_prefix(&folder).unwrap_or_default().split('/');
        Ok(steps
            .filter(|step| !step.is_empty())
            .map(String::from)
            .collect())
    }
}

fn by_number(topic: u64, number: u64) -> String {
    format!("/posts/by_number/{topic}/{number}.json")
}

/// For `/p/POST` and `/t/SLUG/TOPIC/NUMBER`, whose slug and number may be left out.
fn api_path(steps: &[String]) -> Option<String> {
    let (kind, rest) = steps.split_first()?;
    let numbers = Vec::from_iter(rest.iter().map(|step| step.parse::<u64>().ok()));
    match (kind.as_str(), &numbers[..]) {
        ("p", &[Some(id), ..]) => Some(format!("/posts/{id}.json")),
        ("t", &([Some(topic)] | [None, Some(topic)])) => Some(by_number(topic, 1)),
        ("t", &([Some(topic), Some(number)] | [_, Some(topic), Some(number)])) => {
            Some(by_number(topic, number))
        }
        _ => None,
    }
}

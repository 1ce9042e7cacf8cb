//! The forum's posts, which look much the same in a webhook and in the API.
//!
//! So one type reads both. Nearly every field is optional, since what the forum gives depends on
//! the route and on who asks.

use jiff::Timestamp;
use serde::Deserialize;
use smokejumper_scan::{BodyFormat, Post};

use super::Forum;
use super::users::Rank;

/// Not a whisper, nor a notice such as "closed".
const REGULAR_POST: u64 = 1;

#[derive(Clone, Deserialize)]
pub(super) struct ForumPost {
    pub(super) id: u64,
    pub(super) topic_id: u64,
    post_number: u64,
    post_type: Option<u64>,
    pub(super) version: Option<u64>,
    /// Left out if the post is hidden from whoever asks.
    pub(super) raw: Option<String>,
    pub(super) created_at: Option<Timestamp>,
    /// An edit changes it even if it makes no new version.
    pub(super) updated_at: Option<Timestamp>,
    /// Only staff are told, and only if the post was ever flagged.
    pub(super) reviewable_id: Option<u64>,
    pub(super) username: Option<String>,
    user_id: Option<i64>,
    #[serde(flatten)]
    pub(super) rank: Rank,
    pub(super) hidden: Option<bool>,
    deleted_at: Option<String>,
    user_deleted: Option<bool>,
    pub(super) actions_summary: Option<Vec<Action>>,
    topic_title: Option<String>,
    topic_archetype: Option<String>,
    category_id: Option<u64>,
}

/// What whoever asks has done to a post, or can do.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Action {
    pub(super) id: u64,
    pub(super) acted: bool,
    pub(super) can_act: bool,
}

/// What a post that is asked for alone does not say.
#[derive(Deserialize)]
pub(super) struct Topic {
    title: String,
    archetype: Option<String>,
    category_id: Option<u64>,
}

impl ForumPost {
    pub(super) fn is_deleted(&self) -> bool {
        self.deleted_at.is_some() || self.user_deleted == Some(true)
    }

    /// Its author deleted it.
    pub(super) fn is_withdrawn(&self) -> bool {
        self.user_deleted == Some(true)
    }

    /// A topic's first post can be deleted and recovered only with its topic.
    pub(super) fn deletable_path(&self) -> String {
        match self.post_number {
            1 => format!("/t/{}", self.topic_id),
            _ => format!("/posts/{}", self.id),
        }
    }

    pub(super) fn in_topic(self, topic: Topic) -> Self {
        Self {
            topic_title: Some(topic.title),
            topic_archetype: topic.archetype,
            category_id: topic.category_id,
            ..self
        }
    }
}

impl Forum {
    /// `None` for what is not read: private messages, whispers, skipped categories, and the forum's bots.
    pub(super) fn readable(&self, from: ForumPost) -> Option<Post> {
        let is_private = from.topic_archetype.as_deref() == Some("private_message");
        let is_irregular = from.post_type.is_some_and(|kind| kind != REGULAR_POST);
        let is_skipped = from
            .category_id
            .is_some_and(|id| self.skipped_categories.contains(&id));
        let is_by_bot = from.user_id.is_some_and(|id| id < 0);
        if from.is_deleted() || is_private || is_irregular || is_skipped || is_by_bot {
            return None;
        }
        // The HTML changes after posting, as previews of other sites are put in.
        let mut post = Post::new(from.raw?);
        let address = &self.api.address;
        post.id = Some(from.id.to_string());
        post.site = Some(address.host.clone());
        post.format = BodyFormat::Markdown;
        post.linked_endings = Some(LINKED_ENDINGS.into());
        post.created_at = from.created_at;
        post.url = Some(format!(
            "{}/t/{}/{}",
            address.url, from.topic_id, from.post_number
        ));
        post.title = from.topic_title.filter(|_| from.post_number == 1);
        post.author.id = from.user_id.map(|id| id.to_string());
        let user = from.user_id.zip(from.username.as_deref());
        post.author.created_at = user.and_then(|(id, name)| self.joined_at(id, name, from.rank));
        post.author.name = from.username;
        post.author.reputation = from.rank.reputation();
        post.author.role = from.rank.role();
        Some(post)
    }
}

/// The default of the forum's setting `markdown_linkify_tlds`.
const LINKED_ENDINGS: &str = "com|net|org|io|onion|co|tv|ru|cn|us|uk|me|de|fr|fi|gov";

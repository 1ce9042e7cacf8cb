//! What the owner of a site allows to be done there, and what that means for a post.

use serde::{Deserialize, Serialize};
use smokejumper_scan::Verdict;
use utoipa::ToSchema;

/// What happens to a site's spam.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum SiteMode {
    /// It is watched until it first asks before saving a post, and is protected from then on.
    #[default]
    Unchosen,
    /// It is from before there were modes: spam is refused if the site asks, and nothing else is done.
    Legacy,
    /// Posts are reported, and left alone.
    Watch,
    /// Suspects are held, spam is refused or removed, and verdicts are carried out.
    Protect,
}

impl SiteMode {
    pub fn name(self) -> &'static str {
        ["unchosen", "legacy", "watch", "protect"][self as usize]
    }
}

/// What the owner of a site allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Mandate {
    /// Only `watch` and `protect` can be chosen.
    pub mode: SiteMode,
    /// Whether spam is removed without a person even where the platform cannot bring it back.
    #[serde(default)]
    pub allows_final_removal: bool,
    /// Whether the verdict `tpu` also stops the author on the site.
    #[serde(default)]
    pub stops_authors: bool,
    /// Whether the verdict `tpu` also removes the author's other posts.
    #[serde(default)]
    pub clears_authors: bool,
}

/// What a site that asks before saving can do with a post, besides publishing and refusing it.
#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Asker {
    /// It can keep a post back for review.
    pub can_hold: bool,
    /// It keeps what is refused in a spam folder, from which it can be restored.
    pub keeps_spam: bool,
}

/// What a site is to do with a post that it has not saved yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    Allow,
    Hold,
    Refuse,
}

/// What decides the answer to a check.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub(crate) mode: SiteMode,
    pub(crate) has_fallen_back: bool,
    pub(crate) asker: Asker,
    pub(crate) verdict: Verdict,
    /// A moderator or a trusted member wrote it.
    pub(crate) is_by_trusted: bool,
}

impl Question {
    pub(crate) fn answer(self) -> Answer {
        let Asker {
            can_hold,
            keeps_spam,
        } = self.asker;
        let is_spam = self.verdict == Verdict::Spam;
        match self.mode {
            SiteMode::Watch => Answer::Allow,
            SiteMode::Legacy if is_spam => Answer::Refuse,
            SiteMode::Legacy => Answer::Allow,
            _ if self.is_by_trusted || self.verdict == Verdict::Clean => Answer::Allow,
            _ if is_spam && !self.has_fallen_back => Answer::Refuse,
            _ if can_hold => Answer::Hold,
            // Its spam folder is the only place where it can hold a post.
            _ if is_spam && keeps_spam => Answer::Refuse,
            _ => Answer::Allow,
        }
    }
}

//! Rules on the links that an edit would add, before it is saved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smokejumper_scan::{AuthorRole, BodyFormat, Field, Kind, Origin, Post, Verdict};
use utoipa::ToSchema;

use crate::connectors::Connectors;
use crate::gate::Gate;
use crate::intake::Intake;
use crate::judging::Judge;
use crate::lists::Lists;
use crate::mandate::{Answer, Asker, SiteMode};
use crate::sites::{Site, Sites};
use crate::{Actor, Error, Result, Role};

/// Enough to act on, and few enough to look up.
const MOST_REFUSALS: usize = 20;

#[derive(Clone, Debug, Deserialize, ToSchema)]
pub struct AddedLinks {
    pub site: Option<String>,
    /// As the site's own parser found them, less those that the page had already.
    pub links: Vec<String>,
    /// The title of the page. Like `url` and `author`, it is for the report, and refuses nothing.
    pub title: Option<String>,
    pub url: Option<String>,
    /// The editor's name.
    pub author: Option<String>,
    /// `member`, `trusted` or `moderator`. In the mode `protect`, only a member's edit is refused.
    pub author_role: Option<String>,
    /// Whether the wiki can also send what the edit adds to `/check`.
    #[serde(default)]
    pub offers_text: bool,
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct LinkRuling {
    /// Empty if the edit may be saved. Each entry names the first link that it hits; at most 20 are given.
    pub refused: Vec<RefusedLink>,
    /// The report of an edit with a listed link, whether or not the site's mode refuses it.
    pub report: Option<i64>,
    /// Only if text was offered, and the site's mode has a use for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wants_text: Option<WantedText>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct RefusedLink {
    pub link: String,
    pub list: String,
    pub entry: String,
    /// Why the entry was listed, if that is known.
    pub reason: Option<String>,
}

/// Which edits a wiki is to send to `/check` too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum WantedText {
    All,
    /// Only those that `/scan` calls spam. A feed brings the others once they are saved, and they must not count twice.
    Spam,
}

/// Answers a wiki that asks before it saves.
pub struct LinkChecks {
    pub(crate) sites: Arc<Sites>,
    pub(crate) connectors: Arc<Connectors>,
    pub(crate) judge: Arc<Judge>,
    pub(crate) intake: Arc<Intake>,
    pub(crate) gate: Arc<Gate>,
    pub(crate) lists: Arc<Lists>,
}

impl AddedLinks {
    fn to_post(&self) -> Result<Post> {
        let is_wrong = |link: &String| link.is_empty() || link.contains([' ', '\n']);
        if self.links.iter().any(is_wrong) {
            return Err(Error::invalid(
                "a link is one URL, without spaces or line breaks",
            ));
        }
        // In brackets, a link keeps its final punctuation and needs no scheme.
        let lines = self.links.iter().map(|link| format!("[{link}]"));
        let mut post = Post::new(Vec::from_iter(lines).join("\n"));
        post.site.clone_from(&self.site);
        post.kind = Kind::Edit;
        post.format = BodyFormat::Wikitext;
        post.title.clone_from(&self.title);
        post.url.clone_from(&self.url);
        post.author.name.clone_from(&self.author);
        post.author.role = self.author_role.as_deref().and_then(AuthorRole::named);
        Ok(post)
    }
}

fn wanted_text(mode: SiteMode, has_feed: bool) -> Option<WantedText> {
    match mode {
        // A wiki from before there were modes has agreed to lose only edits with listed links.
        SiteMode::Legacy | SiteMode::Unchosen => None,
        SiteMode::Watch if has_feed => None,
        SiteMode::Protect if has_feed => Some(WantedText::Spam),
        SiteMode::Watch | SiteMode::Protect => Some(WantedText::All),
    }
}

impl LinkChecks {
    /// Only an entry can refuse a link, so that the editor always has something to appeal against.
    pub fn check_links(&self, actor: &Actor, edit: AddedLinks) -> Result<LinkRuling> {
        let post = edit.to_post()?;
        let site = self.asking_site(actor, edit.site.as_deref())?;
        let mode = site.as_ref().map(|site| site.acting.mode);
        let mode = mode.unwrap_or_default();
        let has_feed = site.is_some_and(|site| self.has_feed(&site));
        // The edit will be saved, and is then reported under its revision's number.
        if mode == SiteMode::Watch && has_feed {
            return Ok(LinkRuling::default());
        }
        let listed = self.listed_links(actor, &post, &edit.links)?;
        if listed.is_empty() {
            return Ok(LinkRuling {
                wants_text: wanted_text(mode, has_feed).filter(|_| edit.offers_text),
                ..LinkRuling::default()
            });
        }
        let scanned = self.intake.prepare(actor, post)?;
        let checked = self.gate.check_scanned(scanned, Asker::default())?;
        Ok(LinkRuling {
            refused: match checked.answer {
                Answer::Refuse => listed,
                Answer::Allow | Answer::Hold => Vec::new(),
            },
            report: checked.judgement.report,
            wants_text: None,
        })
    }

    /// Somebody who only tries links out sets no mode.
    fn asking_site(&self, actor: &Actor, name: Option<&str>) -> Result<Option<Site>> {
        match self.sites.site_of(actor, name)? {
            Some(site) if matches!(actor.role, Role::Site | Role::Admin) => {
                self.sites.note_asking(site).map(Some)
            }
            other => Ok(other),
        }
    }

    fn has_feed(&self, site: &Site) -> bool {
        let connectors = self.connectors.live_connectors();
        connectors.iter().any(|it| it.serves(&site.host))
    }

    /// Empty unless they make the edit spam. `post` has one of `links` on each line.
    fn listed_links(
        &self,
        actor: &Actor,
        post: &Post,
        links: &[String],
    ) -> Result<Vec<RefusedLink>> {
        let outcome = self.judge.scan(actor, post)?.outcome;
        if outcome.verdict != Verdict::Spam {
            return Ok(Vec::new());
        }
        let hits = outcome
            .hits
            .into_iter()
            .filter(|hit| hit.field == Field::Body && !hit.experimental);
        let mut refused = Vec::new();
        for (start, origin) in hits
            .filter_map(|hit| Some((hit.start, hit.origin?)))
            .take(MOST_REFUSALS)
        {
            let line = post
                .body
                .bytes()
                .take(start)
                .filter(|&byte| byte == b'\n')
                .count();
            let reason = self.lists.grounds_of(&origin)?;
            let Origin { list, entry, .. } = origin;
            refused.extend(links.get(line).map(|link| RefusedLink {
                link: link.clone(),
                list,
                entry,
                reason,
            }));
        }
        Ok(refused)
    }
}

//! Rules on the links that an edit would add, before it is saved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smokejumper_scan::{BodyFormat, Field, Kind, Origin, Post, Verdict};
use utoipa::ToSchema;

use crate::intake::Intake;
use crate::judging::Judge;
use crate::lists::Lists;
use crate::{Actor, Error, Result};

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
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct LinkRuling {
    /// Empty if the edit may be saved. Each entry names the first link that it hits; at most 20 are given.
    pub refused: Vec<RefusedLink>,
    /// The report of a refused edit.
    pub report: Option<i64>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct RefusedLink {
    pub link: String,
    pub list: String,
    pub entry: String,
    /// Why the entry was listed, if that is known.
    pub reason: Option<String>,
}

/// Answers a wiki that asks before it saves.
pub struct LinkChecks {
    pub(crate) judge: Arc<Judge>,
    pub(crate) intake: Arc<Intake>,
    pub(crate) lists: Arc<Lists>,
}

impl LinkChecks {
    /// Only an entry can refuse a link, so that the editor always has something to appeal against.
    pub fn check_links(&self, actor: &Actor, edit: AddedLinks) -> Result<LinkRuling> {
        let AddedLinks {
            site,
            links,
            title,
            url,
            author,
        } = edit;
        if links
            .iter()
            .any(|link| link.is_empty() || link.contains([' ', '\n']))
        {
            return Err(Error::invalid(
                "a link is one URL, without spaces or line breaks",
            ));
        }
        // In brackets, a link keeps its final punctuation and needs no scheme.
        let mut post =
            Post::new(Vec::from_iter(links.iter().map(|link| format!("[{link}]"))).join("\n"));
        post.site = site;
        post.kind = Kind::Edit;
        post.format = BodyFormat::Wikitext;
        post.title = title;
        post.url = url;
        post.author.name = author;

        let outcome = self.judge.scan(actor, &post)?.outcome;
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
        if outcome.verdict != Verdict::Spam || refused.is_empty() {
            return Ok(LinkRuling::default());
        }
        Ok(LinkRuling {
            refused,
            report: self.intake.submit(actor, post)?.report,
        })
    }
}

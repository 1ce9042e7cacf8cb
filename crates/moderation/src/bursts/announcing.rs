//! Tells people of a burst, with an entry that would catch it.

use serde::Serialize;
use smokejumper_authoring::suggest;
use smokejumper_scan::lists::{Entry, Format, List};
use smokejumper_scan::{Post, Scanner};
use smokejumper_store::posts::PostRow;
use utoipa::ToSchema;

use super::Bursts;
use crate::{Actor, Page, Paging, Result, Role, Time};

const POSTS_TO_DRAFT_FROM: i64 = 50;
const ORDINARY_TO_DRAFT_FROM: i64 = 1000;
const MOST_BACKTESTS: usize = 8;

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = NoticedWave)]
pub struct Burst {
    pub id: i64,
    pub noticed_at: Time,
    pub reports: i64,
    /// A watchlist, and the entry that was drafted for it. Null until it is announced, or if none was safe.
    pub list: Option<String>,
    pub entry: Option<String>,
}

/// An entry for a watchlist.
struct Watch {
    format: Format,
    entry: String,
}

impl Watch {
    /// For an entry that was drafted for a list of this format.
    fn new(format: Format, entry: String) -> Self {
        let format = match format.watchlist().unwrap_or(format) {
            format @ (Format::WatchedNumbers | Format::SpamWatchlist) => format,
            _ => Format::WatchedKeywords,
        };
        Self { format, entry }
    }

    /// The chat command that adds it.
    fn command(&self) -> String {
        let name = match self.format {
            Format::WatchedNumbers => "watch-number",
            Format::SpamWatchlist => "watch-link",
            _ => "watch",
        };
        format!("!!/{name} {}", self.entry)
    }
}

impl Bursts {
    /// Newest first.
    pub fn bursts(&self, actor: &Actor, paging: Paging) -> Result<Page<Burst>> {
        actor.require(Role::Reviewer)?;
        let rows = self
            .store
            .read(|db| db.bursts(paging.cursor.unwrap_or(i64::MAX), paging.limit() + 1))?;
        let bursts = rows.into_iter().map(|row| Burst {
            id: row.id,
            noticed_at: Time(row.noticed_at),
            reports: row.reports,
            list: row.list,
            entry: row.entry,
        });
        Ok(Page::of(bursts.collect(), paging, |burst| burst.id))
    }

    /// Announces the oldest burst that is not announced yet. Call it every second or so.
    pub fn announce_burst(&self) -> Result<()> {
        let Some(burst) = self.store.read(|db| db.next_unannounced_burst())? else {
            return Ok(());
        };
        let rows = self
            .store
            .read(|db| db.posts_of_burst(burst, POSTS_TO_DRAFT_FROM))?;
        let first = rows
            .first()
            .and_then(|row| row.report_id)
            .unwrap_or_default();
        let posts = self.with_sites(rows);
        let draft = self.draft_watch(&posts)?;
        let advice = match &draft {
            Some(watch) => format!(
                "This entry hits the wave and no ordinary post: `{}`",
                watch.command()
            ),
            None => "No entry was found that hits the wave and no ordinary post.".into(),
        };
        let text = format!(
            "Noticed a wave: {} near-identical posts from new accounts, starting with report {first}. {advice}",
            posts.len()
        );
        let list = draft.as_ref().map(|watch| watch.format.file_name());
        let entry = draft.as_ref().map(|watch| watch.entry.as_str());
        self.store.write(|db| {
            if db.mark_burst_announced(burst, list, entry)? {
                self.outbox.announce(db, text)
            } else {
                Ok(())
            }
        })
    }

    /// The best draft that hits three quarters of the posts and, by a backtest, nothing good.
    fn draft_watch(&self, posts: &[Post]) -> Result<Option<Watch>> {
        let ordinary = self
            .store
            .read(|db| db.good_posts_before(i64::MAX, ORDINARY_TO_DRAFT_FROM))?;
        for draft in suggest::draft(posts, &self.with_sites(ordinary))
            .into_iter()
            .take(MOST_BACKTESTS)
        {
            let watch = Watch::new(draft.format, draft.entry);
            let name = watch.format.file_name();
            let list = List::new(name, name, watch.format, vec![Entry::new(1, &watch.entry)]);
            let (scanner, _) = Scanner::new(vec![list.clone()], (*self.scan).clone());
            let is_hit = |post: &&Post| {
                scanner
                    .scan(post)
                    .hits
                    .iter()
                    .any(|hit| hit.origin.is_some())
            };
            if 4 * posts.iter().filter(is_hit).count() < 3 * posts.len() {
                continue;
            }
            let found = self.backtests.evidence(&list)?;
            if found.complete && found.ordinary + found.fp == 0 {
                return Ok(Some(watch));
            }
        }
        Ok(None)
    }

    fn with_sites(&self, rows: Vec<PostRow>) -> Vec<Post> {
        let with_site = |mut row: PostRow| {
            row.post.site = Some(self.sites.host_of_site(row.site_id));
            row.post
        };
        rows.into_iter().map(with_site).collect()
    }
}

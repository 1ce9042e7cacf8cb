//! Finds the posts whose webhook never came.
//!
//! Only a repository can be asked for its changed comments, and a forge may have thousands. So they are
//! read in rounds, a few pages of them at each poll, for all that changed since the last round began.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Result, Time};

use super::Forge;
use super::api::is_impossible;
use super::authors::Account;
use super::novelty::Novelty;
use super::posts::Writing;
use super::repositories::Repository;
use super::subject::Form;

/// The forge's clock is not ours, and a post is dated before it is committed.
const OVERLAP_SECONDS: i64 = 300;
/// GitHub's quota allows one.
const PAGES_PER_POLL_OF_GITEA: usize = 5;

/// Its times are Unix seconds.
#[derive(Deserialize, Serialize)]
pub(super) struct Round {
    connected_at: i64,
    /// All before this has been read.
    since: i64,
    /// `None` between rounds.
    began_at: Option<i64>,
    /// The next page of repositories, from 1.
    page: u64,
}

impl Round {
    pub(super) fn first() -> Self {
        let now = Timestamp::now().as_second();
        Self {
            connected_at: now,
            since: now,
            began_at: None,
            page: 1,
        }
    }

    /// An issue counts as changed when somebody answers it, which is no cause to judge one from years ago.
    fn is_due(&self, writing: &Writing) -> bool {
        let is_recent = |at: Timestamp| at.as_second() >= self.connected_at - OVERLAP_SECONDS;
        writing.form() == Form::Comment || writing.created_at.is_some_and(is_recent)
    }
}

impl Forge {
    /// A repository that cannot be read at all is passed over, and is then the error.
    pub(super) fn catch_up(
        &self,
        feed: &Feed<'_>,
        own: &Account,
        round: &mut Round,
        novelty: &mut Novelty,
    ) -> Result<()> {
        let pages = match self.api.is_github() {
            true => 1,
            false => PAGES_PER_POLL_OF_GITEA,
        };
        let began_at = *round.began_at.get_or_insert(Timestamp::now().as_second());
        let mut trouble = None;
        for _ in 0..pages {
            let page = self.repository_page(own, round.page)?;
            trouble = trouble.or(page.trouble);
            for repository in &page.repositories {
                if feed.stop.is_set() {
                    return Ok(());
                }
                match self.read_repository(feed, repository, round, novelty) {
                    Err(error) if is_impossible(&error) => trouble = Some(error),
                    other => other?,
                }
            }
            round.page += 1;
            if page.is_last {
                round.since = began_at;
                round.began_at = None;
                round.page = 1;
                break;
            }
        }
        trouble.map_or(Ok(()), Err)
    }

    fn read_repository(
        &self,
        feed: &Feed<'_>,
        repository: &Repository,
        round: &Round,
        novelty: &mut Novelty,
    ) -> Result<()> {
        match self.read_changes(feed, repository, round, novelty) {
            // It may have been renamed since it was listed.
            Err(error) if is_impossible(&error) => match self.repository_with_id(repository.id)? {
                Some(renamed) if renamed.full_name != repository.full_name => {
                    self.read_changes(feed, &renamed, round, novelty)
                }
                _ => Err(error),
            },
            other => other,
        }
    }

    fn read_changes(
        &self,
        feed: &Feed<'_>,
        repository: &Repository,
        round: &Round,
        novelty: &mut Novelty,
    ) -> Result<()> {
        let since = Time(round.since - OVERLAP_SECONDS);
        let purpose = format!("read the issues of {}", repository.full_name);
        for list in ["issues?state=all&", "issues/comments?"] {
            let path = format!("{}/{list}since={since}", repository.path());
            self.api.each_page(&path, &purpose, |mut writings| {
                writings.retain(|writing| round.is_due(writing));
                self.submit_new(feed, repository, writings, novelty)
            })?;
        }
        Ok(())
    }

    fn submit_new(
        &self,
        feed: &Feed<'_>,
        repository: &Repository,
        mut writings: Vec<Writing>,
        novelty: &mut Novelty,
    ) -> Result<()> {
        writings.retain(|it| novelty.is_new(&self.bare_post(repository, it, it.form())));
        writings.sort_by_key(|writing| writing.created_at);
        let newest = writings.iter().filter_map(|it| it.updated_at).max();
        let posts = writings
            .iter()
            .map(|it| self.post(repository, it, it.form()));
        novelty.submit(feed, posts.collect(), newest.map(|at| Time(at.as_second())))
    }
}

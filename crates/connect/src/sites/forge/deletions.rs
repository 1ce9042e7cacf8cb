//! Finds the deletions of reported posts whose webhook never came.

use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::Feed;

use super::Forge;
use super::api::is_impossible;
use super::subject::Subject;

/// Each takes up to two calls.
const PER_POLL: usize = 10;

impl Forge {
    /// They take turns. `next` is the place among them where the last poll ended.
    pub(super) fn note_deletions(&self, feed: &Feed<'_>, next: &mut usize) -> Result<()> {
        let watched = feed.watched()?;
        let subjects = Vec::from_iter(watched.iter().filter_map(Subject::of));
        if *next >= subjects.len() {
            *next = 0;
        }
        for &subject in subjects.iter().skip(*next).take(PER_POLL) {
            *next += 1;
            match self.is_deleted(subject) {
                Ok(true) => feed.deleted(self.site(), &subject.to_string(), None)?,
                Ok(false) => {}
                // Such as an issue that was moved to another repository.
                Err(error) if is_impossible(&error) => {
                    tracing::debug!(site = self.site(), post = %subject, cause = ?error.to_string(), "cannot tell whether a post is deleted");
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn is_deleted(&self, subject: Subject) -> Result<bool> {
        match subject {
            Subject::Profile(account) => Ok(self.account_with_id(account)?.is_none()),
            Subject::Writing(id) => match self.repository_with_id(id.repository)? {
                Some(repository) => Ok(self.live(repository, id.form, id.number)?.is_none()),
                // It may only be hidden from the token.
                None => Ok(false),
            },
        }
    }
}

//! Mines the store's recent posts, and keeps the suggestions in step with what comes of it.

use std::collections::HashSet;
use std::ops::ControlFlow;

use smokejumper_authoring::suggest::{self, Class, Estimate, Options};
use smokejumper_scan::Post;
use smokejumper_store::reports::Scope;

use super::{Drafted, Suggestion, Suggestions, Totals};
use crate::json::to_json;
use crate::lists::Trial;
use crate::{Actor, Error, Result, Role, evidence};

/// The latest of each are read, up to so many bytes of text.
const SPAM_BYTES: usize = 8 << 20;
const ORDINARY_BYTES: usize = 32 << 20;
/// What a post takes beside its text.
const BYTES_OF_A_POST: usize = 400;
const ROWS_PER_READ: i64 = 500;
const MOST_REPORTS: usize = 50_000;
const MOST_ANNOUNCED: usize = 3;

/// What came of mining, and of how many posts.
#[derive(Clone, Debug, Default)]
pub struct Mined {
    pub suggestions: Vec<suggest::Suggestion>,
    pub estimate: Estimate,
    pub missed: usize,
    pub caught: usize,
    pub ordinary: usize,
}

impl Mined {
    /// Nothing is mined unless there is both missed spam and something ordinary to tell it from.
    pub fn from(posts: &[(Post, Class)], options: &Options) -> Self {
        let count = |wanted| posts.iter().filter(|(_, class)| *class == wanted).count();
        let missed = count(Class::Missed);
        let caught = count(Class::Caught);
        let ordinary = count(Class::Ordinary);
        let examples = Vec::from_iter(posts.iter().map(|(post, class)| (post, *class)));
        let (suggestions, estimate) = if missed > 0 && ordinary > 0 {
            suggest::suggest(&examples, options)
        } else {
            Default::default()
        };
        Self {
            suggestions,
            estimate,
            missed,
            caught,
            ordinary,
        }
    }
}

fn size(post: &Post) -> usize {
    BYTES_OF_A_POST + post.body.len()
}

impl Suggestions {
    /// Changes nothing. What people have decided on is left out.
    pub fn mine(&self, actor: &Actor, mut options: Options) -> Result<Mined> {
        actor.require(Role::Reviewer)?;
        let rows = self.store.read(|db| db.suggestions())?;
        options.turned_down.extend(
            rows.into_iter()
                .filter(|row| row.decision.is_some())
                .map(|row| row.family),
        );
        Ok(Mined::from(&self.recent_examples()?, &options))
    }

    fn recent_examples(&self) -> Result<Vec<(Post, Class)>> {
        let scanner = self.shelf.scanner();
        let mut examples = Vec::new();
        let mut spammers = HashSet::new();
        let mut before = i64::MAX;
        let mut read = 0;
        let mut bytes = 0;
        while bytes < SPAM_BYTES && read < MOST_REPORTS {
            let reports = self
                .store
                .read(|db| db.reports_before(Scope::All, before, ROWS_PER_READ))?;
            let Some(last) = reports.last() else { break };
            before = last.id;
            read += reports.len();
            for report in reports
                .iter()
                .filter(|report| report.marks.is_tp || report.marks.is_fp)
            {
                let Some(row) = self.store.read(|db| db.post(report.post_id))? else {
                    continue;
                };
                let post = without_history(row.post);
                let class = match report.marks.is_fp {
                    true => Class::Ordinary,
                    false
                        if scanner
                            .scan(&post)
                            .hits
                            .iter()
                            .any(|hit| hit.origin.is_some()) =>
                    {
                        Class::Caught
                    }
                    false => Class::Missed,
                };
                spammers.extend(row.author_key.filter(|_| class != Class::Ordinary));
                bytes += size(&post);
                examples.push((post, class));
                if bytes >= SPAM_BYTES {
                    break;
                }
            }
        }
        let has_missed = examples.iter().any(|(_, class)| *class == Class::Missed);
        let Some(ids) = self.store.read(|db| db.post_ids(0))?.filter(|_| has_missed) else {
            return Ok(examples);
        };
        let mut last = *ids.end();
        let mut bytes = 0;
        while bytes < ORDINARY_BYTES && last >= *ids.start() {
            self.store.read(|db| {
                db.each_post(last - ROWS_PER_READ + 1..=last, |row| {
                    // A spammer's other posts are no proof that a word is harmless.
                    if row.report_id.is_none()
                        && row
                            .author_key
                            .is_none_or(|author| !spammers.contains(&author))
                    {
                        bytes += size(&row.post);
                        examples.push((without_history(row.post), Class::Ordinary));
                    }
                    if bytes < ORDINARY_BYTES {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                })
            })?;
            last -= ROWS_PER_READ;
        }
        Ok(examples)
    }

    /// Mines anew if a verdict or a list has changed. Call it every ten minutes or so.
    pub fn refresh_suggestions(&self) -> Result<()> {
        let mut mined_at = self
            .state
            .mined_at
            .try_lock()
            .ok_or(Error::Busy("suggestions are being mined"))?;
        let system = Actor::system();
        let reasons = self.weights.reasons(&system)?;
        let now = Totals {
            tp: reasons.iter().map(|reason| reason.tp).sum(),
            fp: reasons.iter().map(|reason| reason.fp).sum(),
            entries: self.shelf.scanner().entry_count(),
        };
        if *mined_at == Some(now) {
            return Ok(());
        }
        let mut drafts = Vec::new();
        for found in self.mine(&system, Options::default())?.suggestions {
            let trial = Trial {
                list: found.draft.format.file_name().into(),
                entry: found.draft.entry,
                campaign: None,
            };
            let backtest = self.lists.backtest(&system, &trial)?;
            // The whole store knows more than its recent posts.
            if backtest
                .objections
                .iter()
                .all(|objection| objection.code == "criteria")
                && backtest.evidence.fp == 0
            {
                let spam = backtest
                    .evidence
                    .samples
                    .iter()
                    .filter(|sample| sample.class == evidence::Class::Tp);
                let reports = spam.filter_map(|sample| sample.report).collect();
                let backtest = backtest.summary();
                let draft = Drafted {
                    list: trial.list,
                    entry: trial.entry,
                    keyword: found.keyword,
                    missed: found.new_spam,
                    backtest,
                    reports,
                };
                drafts.push((found.family, draft));
            }
        }
        self.replace_suggestions(drafts)?;
        *mined_at = Some(now);
        Ok(())
    }

    fn replace_suggestions(&self, drafts: Vec<(String, Drafted)>) -> Result<()> {
        self.store.write(|db| {
            let mut open = db.suggestions()?;
            let mut families = HashSet::new();
            let mut new = Vec::new();
            families.extend(
                open.extract_if(.., |row| row.decision.is_some())
                    .map(|row| row.family),
            );
            for (family, draft) in drafts
                .into_iter()
                .filter(|(family, _)| families.insert(family.clone()))
            {
                // A number stands for one entry, since someone may be about to accept it.
                let is_same =
                    |row: &_| Suggestion::of(row).is_ok_and(|old| old.draft.entry == draft.entry);
                match open.iter().position(is_same) {
                    Some(at) => {
                        db.redraft_suggestion(open.swap_remove(at).id, &to_json(&draft)?)?
                    }
                    None => {
                        let id =
                            db.add_suggestion(&family, &to_json(&draft)?, self.clock.now().0)?;
                        new.push(Suggestion {
                            id,
                            draft,
                            created_at: self.clock.now(),
                        });
                    }
                }
            }
            open.iter()
                .try_for_each(|stale| db.withdraw_suggestion(stale.id))?;
            for suggestion in new.iter().take(MOST_ANNOUNCED) {
                self.outbox.announce(
                    db,
                    format!(
                        "{suggestion} `!!/suggestion {} watch`, `blacklist` or `reject`.",
                        suggestion.id
                    ),
                )?;
            }
            Ok(())
        })
    }
}

fn without_history(mut post: Post) -> Post {
    post.previous_body = None;
    post
}

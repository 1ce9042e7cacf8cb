//! Mines the store's recent posts, and keeps the suggestions in step with what comes of it.

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;

use smokejumper_authoring::suggest::{self, Class, Doubt, Options};
use smokejumper_scan::Post;
use smokejumper_store::reports::Scope;

use super::mined::{self, Classed, Mined};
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
const MOST_SUSPECTS_NAMED: usize = 5;
const MOST_ANNOUNCED: usize = 3;

fn size(post: &Post) -> usize {
    BYTES_OF_A_POST + post.body.len()
}

impl Suggestions {
    /// Changes nothing. What people have decided on is left out.
    pub fn mine(&self, actor: &Actor, options: Options) -> Result<Mined> {
        actor.require(Role::Reviewer)?;
        let options = self.without_the_decided(options)?;
        Ok(Mined::from(&self.recent_examples()?, &options))
    }

    fn without_the_decided(&self, mut options: Options) -> Result<Options> {
        let rows = self.store.read(|db| db.suggestions())?;
        options.turned_down.extend(
            rows.into_iter()
                .filter(|row| row.decision.is_some())
                .map(|row| row.family),
        );
        Ok(options)
    }

    /// In the order of their arrival.
    fn recent_examples(&self) -> Result<Vec<Classed>> {
        Ok(self.recent_examples_by_id()?.into_values().collect())
    }

    fn recent_examples_by_id(&self) -> Result<BTreeMap<i64, Classed>> {
        let scanner = self.shelf.scanner();
        let mut examples = BTreeMap::new();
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
                    true => Class::Cleared,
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
                spammers.extend(row.author_key.filter(|_| class.is_spam()));
                bytes += size(&post);
                examples.insert(row.id, Classed { post, class });
                if bytes >= SPAM_BYTES {
                    break;
                }
            }
        }
        let has_missed = examples
            .values()
            .any(|example| example.class == Class::Missed);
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
                        let post = without_history(row.post);
                        examples.insert(
                            row.id,
                            Classed {
                                post,
                                class: Class::Unjudged,
                            },
                        );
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
        let options = self.without_the_decided(Options::default())?;
        let posts = self.recent_examples()?;
        let mut drafts = Vec::new();
        for found in mined::without_estimate(&posts, &options) {
            let family = found.family.clone();
            drafts.extend(self.backtested(found, &posts)?.map(|draft| (family, draft)));
        }
        self.replace_suggestions(drafts)?;
        *mined_at = Some(now);
        Ok(())
    }

    /// `None` if the whole store, which knows more than its recent `posts`, speaks against the entry.
    fn backtested(&self, found: suggest::Suggestion, posts: &[Classed]) -> Result<Option<Drafted>> {
        let trial = Trial {
            list: found.draft.format.file_name().into(),
            entry: found.draft.entry,
            campaign: None,
        };
        let backtest = self.lists.backtest(&Actor::system(), &trial)?;
        // Mining leaves only such hits as may be missed spam.
        let hits_no_others = backtest.evidence.ordinary <= found.ordinary as i64;
        let mut doubt = found.doubt;
        for objection in &backtest.objections {
            match objection.code {
                "criteria" => {}
                // It would be refused for now, but verdicts on those posts may clear it.
                "hits-ordinary" if hits_no_others => doubt = doubt.or(Some(Doubt::HitsSuspects)),
                _ => return Ok(None),
            }
        }
        if backtest.evidence.fp > 0 {
            return Ok(None);
        }
        let samples = backtest.evidence.samples.iter();
        let spam = samples.filter(|sample| sample.class == evidence::Class::Tp);
        let suspects = found
            .suspects
            .iter()
            .filter_map(|&at| posts[at].post.id.clone());
        Ok(Some(Drafted {
            list: trial.list,
            entry: trial.entry,
            keyword: found.keyword,
            doubt: doubt.map(|doubt| doubt.to_string()),
            missed: found.new_spam,
            backtest: backtest.summary(),
            reports: spam.filter_map(|sample| sample.report).collect(),
            suspects: suspects.take(MOST_SUSPECTS_NAMED).collect(),
        }))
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
            // A watch for each spam post's domain would flood the room.
            new.retain(|it| it.draft.doubt.is_none() || it.draft.missed > 1);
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

//! The confirmed spam that is most like a report's post.

use serde::Serialize;
use smokejumper_learn::{Class, Example, likeness};
use smokejumper_store::lessons::Pile;
use utoipa::ToSchema;

use super::Learning;
use crate::outline::headline;
use crate::reports::Case;
use crate::{Actor, Result, Role};

/// So many of the latest are compared, so many at a time.
const COMPARED: usize = 1_000;
const POSTS_PER_READ: i64 = 50;
const MOST_SHOWN: usize = 5;
/// Any two texts of one language are this alike.
const LEAST_LIKENESS: f32 = 0.08;

/// A report that was called spam.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = SimilarSpam)]
pub struct Similar {
    pub report: i64,
    /// Its title, or the start of its body.
    pub headline: String,
    /// From 0 to 1, which is the same text.
    pub likeness: f32,
}

impl Learning {
    /// Of the report's own site, the most alike first. A site with no spam is shown that of the others.
    pub fn similar_spam(&self, actor: &Actor, report: i64) -> Result<Vec<Similar>> {
        actor.require(Role::Reviewer)?;
        let case = self.store.read(|db| Case::load(db, actor, report))?;
        let mut candidates = Candidates::default();
        self.add_spam_of(case.report.site_id, report, &mut candidates)?;
        if candidates.reports.is_empty() {
            for site in self.store.read(|db| db.sites())? {
                self.add_spam_of(site.id, report, &mut candidates)?;
            }
        }
        let Candidates {
            mut reports,
            examples,
        } = candidates;
        let post = Example::new(&case.post.post, Class::Unjudged);
        for (report, likeness) in reports.iter_mut().zip(likeness(&post, &examples)) {
            report.likeness = likeness;
        }
        reports.retain(|report| report.likeness >= LEAST_LIKENESS);
        reports.sort_by(|one, other| other.likeness.total_cmp(&one.likeness));
        reports.truncate(MOST_SHOWN);
        Ok(reports)
    }

    fn add_spam_of(&self, site: i64, except: i64, candidates: &mut Candidates) -> Result<()> {
        let mut before = i64::MAX;
        while candidates.reports.len() < COMPARED {
            let rows = self
                .store
                .read(|db| db.pile(site, Pile::Spam, before, POSTS_PER_READ))?;
            let Some(last) = rows.last() else { break };
            before = last.place;
            for row in rows.iter().filter(|row| row.place != except) {
                let post = &row.post.post;
                candidates.reports.push(Similar {
                    report: row.place,
                    headline: headline(post),
                    likeness: 0.0,
                });
                candidates.examples.push(Example::new(post, Class::Spam));
            }
        }
        Ok(())
    }
}

/// Side by side.
#[derive(Default)]
struct Candidates {
    reports: Vec<Similar>,
    examples: Vec<Example>,
}

//! Decides which models are learned, and when.
//!
//! A lesson takes from milliseconds to seconds, by the size of its site. So each model rests in proportion to its
//! last lesson: a small site learns at once, and a busy one never takes a whole core.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use smokejumper_learn::FEWEST_SPAM;
use smokejumper_store::Db;
use smokejumper_store::models::{LessonRow, SHARED};

use crate::{DAY, Result, Time};

/// New ordinary posts make a lesson due once they are one in so many of those that the last one had.
const GROWTH: i64 = 20;
/// So many times the length of its last lesson: after a verdict, after new posts alone, and for the shared model.
const REST_AFTER_VERDICT: u32 = 1;
const REST_AFTER_POSTS: u32 = 30;
const REST_OF_SHARED: u32 = 10;
/// Posts and addresses are forgotten by the clock, and a model follows within this time.
const OLDEST: i64 = DAY;

#[derive(Default)]
pub(crate) struct Schedule {
    /// The latest post that has been counted.
    last_post: Option<i64>,
    /// By site, the unreported posts since its last lesson.
    arrivals: HashMap<i64, i64>,
    last_lessons: HashMap<i64, LastLesson>,
}

struct LastLesson {
    ended: Instant,
    took: Duration,
}

/// A model that lags behind the store.
pub(super) struct Due {
    pub(super) site: i64,
    /// The site's count of changes now.
    pub(super) changes: i64,
    pub(super) has_rested: bool,
    has_verdict: bool,
    learned_at: i64,
}

impl Schedule {
    /// Sites with a new verdict come first, and among equals the one that has waited longest.
    pub(super) fn due(&mut self, db: &mut Db, now: Time) -> Result<Vec<Due>> {
        self.count_arrivals(db)?;
        let lessons = db.lessons()?.into_iter();
        let lessons = HashMap::<_, _>::from_iter(lessons.map(|lesson| (lesson.site_id, lesson)));
        let mut due = Vec::new();
        for counted in db.model_changes()? {
            let site = counted.site_id;
            let lesson = lessons.get(&site).copied().unwrap_or_default();
            let has_verdict = counted.count != lesson.changes;
            let rest = match site {
                _ if !has_verdict && !self.is_outdated(&lesson, now) => continue,
                SHARED if has_verdict => REST_OF_SHARED,
                _ if has_verdict => REST_AFTER_VERDICT,
                _ => REST_AFTER_POSTS,
            };
            let last = self.last_lessons.get(&site);
            due.push(Due {
                site,
                changes: counted.count,
                has_rested: last.is_none_or(|last| last.ended.elapsed() >= last.took * rest),
                has_verdict,
                learned_at: lesson.learned_at,
            });
        }
        due.sort_by_key(|due| {
            (
                !due.has_verdict,
                due.learned_at,
                due.site == SHARED,
                due.site,
            )
        });
        Ok(due)
    }

    pub(super) fn note_lesson(&mut self, site: i64, took: Duration) {
        self.arrivals.remove(&site);
        self.last_lessons.insert(
            site,
            LastLesson {
                ended: Instant::now(),
                took,
            },
        );
    }

    fn is_outdated(&self, lesson: &LessonRow, now: Time) -> bool {
        let arrivals = self.arrivals.get(&lesson.site_id).copied().unwrap_or(0);
        let has_grown = arrivals > 0 && arrivals >= lesson.ordinary / GROWTH;
        // No number of ordinary posts makes up for a lack of spam.
        let has_spam = lesson.spam >= FEWEST_SPAM as i64;
        has_spam && (has_grown || now.since(Time(lesson.learned_at)) >= OLDEST)
    }

    fn count_arrivals(&mut self, db: &mut Db) -> Result<()> {
        let last = db.post_ids(0)?.map_or(0, |ids| *ids.end());
        let after = self.last_post.unwrap_or(last);
        if after < last {
            for arrived in db.count_arrivals(after, last)? {
                for site in [arrived.site_id, SHARED] {
                    *self.arrivals.entry(site).or_default() += arrived.count;
                }
            }
        }
        self.last_post = Some(last);
        Ok(())
    }
}

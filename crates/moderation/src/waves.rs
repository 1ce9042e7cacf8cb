//! Waves: runs of spam, declared by an admin, that may be flagged until the site deletes them.

use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Post;
use smokejumper_store::Db;
use smokejumper_store::reports::Scope;
use smokejumper_store::volunteers::WaveRow;
use utoipa::ToSchema;

use crate::chat::Outbox;
use crate::evidence::Catch;
use crate::floor::{Past, has_site, is_wrong};
use crate::json::{from_json, to_json};
use crate::reports::{Report, Reports};
use crate::sites::Sites;
use crate::text_search::TextSearch;
use crate::{Actor, Clock, Error, Policy, Result, Role, Store, Time};

const REPORTS_PER_READ: i64 = 256;
const SAMPLES: usize = 10;
const LONGEST_NAME: usize = 200;

/// All that is given must hold. The patterns are regexes as in SmokeDetector's lists, in any letter case.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WaveTerms {
    pub title: Option<String>,
    pub body: Option<String>,
    pub username: Option<String>,
    pub max_reputation: Option<i64>,
    /// Hosts. None stands for all.
    pub sites: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewWave {
    pub name: String,
    pub terms: WaveTerms,
    /// From 1 to 6, on each post. A post never gets more than delete it, which on Stack Exchange is 4.
    pub max_flags: i64,
    pub ends_at: Time,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Wave {
    pub id: i64,
    pub name: String,
    pub terms: WaveTerms,
    pub max_flags: i64,
    pub ends_at: Time,
    pub declared_by: String,
    pub declared_at: Time,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct WavePreview {
    #[serde(flatten)]
    pub past: Past,
    /// Why it would be refused.
    pub objection: Option<String>,
    /// Those that were not spam come first.
    pub samples: Vec<Report>,
}

struct Matcher<'a> {
    terms: &'a WaveTerms,
    patterns: [Option<TextSearch>; 3],
}

impl<'a> Matcher<'a> {
    fn new(terms: &'a WaveTerms) -> Result<Self> {
        let compiled = |name: &str, source: &Option<String>| {
            let search = source
                .as_deref()
                .filter(|source| !source.is_empty())
                .map(TextSearch::regex)
                .transpose();
            search.map_err(|cause| Error::invalid(format_args!("`{name}`: {cause}")))
        };
        let patterns = [
            compiled("title", &terms.title)?,
            compiled("body", &terms.body)?,
            compiled("username", &terms.username)?,
        ];
        if patterns.iter().all(Option::is_none) {
            return Err(Error::invalid(
                "a wave needs a pattern for the title, the body or the username",
            ));
        }
        Ok(Self { terms, patterns })
    }

    fn matches(&self, post: &Post, host: &str) -> bool {
        let is_in = |pattern: &TextSearch, text: &Option<String>| {
            pattern.is_in_any(text.as_deref()) == Some(true)
        };
        let is_in_body = |pattern: &TextSearch| {
            let mut alone = Post::new(&*post.body);
            alone.format = post.format;
            pattern.is_in(&alone) == Some(true)
        };
        let [title, body, username] = &self.patterns;
        has_site(&self.terms.sites, host)
            && self
                .terms
                .max_reputation
                .is_none_or(|most| post.author.reputation.is_some_and(|own| own <= most))
            && title
                .as_ref()
                .is_none_or(|pattern| is_in(pattern, &post.title))
            && username
                .as_ref()
                .is_none_or(|pattern| is_in(pattern, &post.author.name))
            && body.as_ref().is_none_or(is_in_body)
    }
}

fn ending_after(db: &mut Db, time: Time) -> Result<Vec<Wave>> {
    let wave = |WaveRow {
                    id,
                    terms,
                    ends_at,
                    declared_by,
                    declared_at,
                }| {
        let NewWave {
            name,
            terms,
            max_flags,
            ..
        } = from_json(&terms)?;
        Ok(Wave {
            id,
            name,
            terms,
            max_flags,
            ends_at: Time(ends_at),
            declared_by,
            declared_at: Time(declared_at),
        })
    };
    db.waves(time.0)?.into_iter().map(wave).collect()
}

/// The waves that admins have declared.
pub struct Waves {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) reports: Arc<Reports>,
    pub(crate) outbox: Arc<Outbox>,
}

impl Waves {
    /// Newest first, with those that ended lately.
    pub fn waves(&self, actor: &Actor) -> Result<Vec<Wave>> {
        actor.require(Role::Reviewer)?;
        self.store.read(|db| {
            ending_after(
                db,
                self.clock
                    .now()
                    .plus_days(-self.policy.flagging.wave_past_days),
            )
        })
    }

    pub fn preview_wave(&self, actor: &Actor, terms: WaveTerms) -> Result<WavePreview> {
        actor.require(Role::Admin)?;
        let terms = WaveTerms {
            sites: self.sites.known_hosts(&terms.sites)?,
            ..terms
        };
        let limits = &self.policy.flagging;
        let matcher = Matcher::new(&terms)?;
        let scope = Scope::Since(self.clock.now().plus_days(-limits.wave_past_days).0);
        let started = Instant::now();
        let mut matching = Vec::new();
        let mut before = Some(i64::MAX);
        while let Some(id) = before {
            if started.elapsed() > self.policy.time_limit() {
                return Err(Error::refused(
                    "too_slow",
                    "trying these patterns on the past takes too long",
                ));
            }
            before = self.store.read(|db| {
                let reports = db.reports_before(scope, id, REPORTS_PER_READ)?;
                for report in reports.iter().filter(|report| report.is_counted) {
                    let host = self.sites.host_of_site(report.site_id);
                    if db
                        .post(report.post_id)?
                        .is_some_and(|row| matcher.matches(&row.post, &host))
                    {
                        matching.push((report.id, report.marks));
                    }
                }
                Result::<_>::Ok(reports.last().map(|last| last.id))
            })?;
        }
        let wrong = matching
            .iter()
            .filter(|(_, marks)| is_wrong(*marks))
            .count() as i64;
        let tp = matching
            .iter()
            .filter(|(_, marks)| marks.is_tp && !is_wrong(*marks))
            .count() as i64;
        let past = Past {
            reports: matching.len() as i64,
            tp,
            wrong,
        };
        matching.sort_by_key(|(_, marks)| !is_wrong(*marks));
        let samples = matching
            .iter()
            .take(SAMPLES)
            .map(|(id, _)| self.reports.report(actor, *id))
            .collect::<Result<_>>()?;
        Ok(WavePreview {
            past,
            objection: limits.objection_to_wave(past),
            samples,
        })
    }

    pub fn declare_wave(&self, actor: &Actor, mut new: NewWave) -> Result<Wave> {
        actor.require(Role::Admin)?;
        let now = self.clock.now();
        let days = self.policy.flagging.wave_max_days;
        if new.name.trim().is_empty() || new.name.len() > LONGEST_NAME {
            return Err(Error::invalid(format_args!(
                "a wave needs a name of at most {LONGEST_NAME} bytes"
            )));
        }
        if !(1..=6).contains(&new.max_flags) {
            return Err(Error::invalid("`max_flags` is from 1 to 6"));
        }
        if new.ends_at <= now || new.ends_at > now.plus_days(days) {
            return Err(Error::invalid(format_args!(
                "a wave ends within the next {days} days"
            )));
        }
        if let Some(objection) = self.preview_wave(actor, new.terms.clone())?.objection {
            return Err(Error::refused("under_floor", objection));
        }
        new.terms.sites = self.sites.known_hosts(&new.terms.sites)?;
        let terms = to_json(&new)?;
        let declared_by = actor.name.clone();
        let row = WaveRow {
            id: 0,
            terms,
            ends_at: new.ends_at.0,
            declared_by,
            declared_at: now.0,
        };
        let NewWave {
            name,
            terms,
            max_flags,
            ends_at,
        } = new;
        let id = self.store.write(|db| {
            let by = &actor.name;
            self.outbox.announce(
                db,
                format!("{by} declared the wave “{name}”: up to {max_flags} flags a post, or as many as delete it, until {ends_at}."),
            )?;
            Result::<_>::Ok(db.add_wave(&row)?)
        })?;
        Ok(Wave {
            id,
            name,
            terms,
            max_flags,
            ends_at,
            declared_by: row.declared_by,
            declared_at: now,
        })
    }

    pub fn end_wave(&self, actor: &Actor, id: i64) -> Result<()> {
        actor.require(Role::Admin)?;
        self.store
            .write(|db| match db.end_wave(id, self.clock.now().0)? {
                true => self
                    .outbox
                    .announce(db, format!("{} ended wave {id}.", actor.name)),
                false => Err(Error::not_found(format_args!("running wave {id}"))),
            })
    }

    /// The running wave that the post is in, and that asks for the most flags.
    pub(crate) fn wave_of(&self, db: &mut Db, post: &Post, host: &str) -> Result<Option<Wave>> {
        let has_post = |wave: &Wave| {
            Matcher::new(&wave.terms).is_ok_and(|matcher| matcher.matches(post, host))
        };
        Ok(ending_after(db, self.clock.now())?
            .into_iter()
            .filter(has_post)
            .max_by_key(|wave| wave.max_flags))
    }

    pub(crate) fn is_any_in_a_wave(&self, catches: &[Catch]) -> Result<bool> {
        self.store.read(|db| {
            for wave in ending_after(db, self.clock.now())? {
                let Ok(matcher) = Matcher::new(&wave.terms) else {
                    continue;
                };
                for catch in catches {
                    let Some(report) = db.report(catch.report)? else {
                        continue;
                    };
                    if db.post(report.post_id)?.is_some_and(|row| {
                        matcher.matches(&row.post, &self.sites.host_of_site(catch.site))
                    }) {
                        return Ok(true);
                    }
                }
            }
            Ok(false)
        })
    }
}

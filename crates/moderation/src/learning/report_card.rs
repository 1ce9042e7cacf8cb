//! What a site's model has learned, how well it does, and what it would gain most from being told.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use smokejumper_learn::{CLOSE_REASON, EvidenceKind, Model, SUSPECT_REASON, Summary};
use smokejumper_scan::{Field, Post};
use smokejumper_store::Db;
use smokejumper_store::lessons::Pile;
use smokejumper_store::reports::{ReportRow, Scope};
use utoipa::ToSchema;

use super::{Learning, StoredDoubt};
use crate::hits::Hits;
use crate::json::from_json;
use crate::outline::headline;
use crate::reports::learned;
use crate::sites::{ModelMode, ModelSettings};
use crate::{Actor, Result, Role, Time};

const RECENT_REPORTS: i64 = 500;
/// The signs are the evidence in so many of the latest spam posts.
const RECENT_SPAM: i64 = 100;
const MOST_SIGNS: usize = 40;
const MOST_DOUBTS: usize = 20;

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = ModelReport)]
pub struct ReportCard {
    pub site: String,
    #[serde(flatten)]
    pub settings: ModelSettings,
    pub state: ModelState,
    /// Whether it has yet to learn the latest verdicts.
    pub is_behind: bool,
    pub learned_at: Option<Time>,
    /// The site's own spam that its last lesson had.
    pub own_spam: i64,
    /// Its other posts. They are not counted while there is too little spam.
    pub own_ordinary: i64,
    /// Of the model that judges the site's posts.
    pub summary: Option<Summary>,
    pub recent: Record,
    /// What weighs most in the site's latest spam.
    pub signs: Vec<Sign>,
    /// The posts without a verdict that are nearest to its line.
    pub doubts: Vec<Doubt>,
}

/// Whose model judges a site's posts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ModelState {
    Off,
    /// The store has too little to learn from.
    Waiting,
    Borrowed,
    Own,
}

/// What people said of the site's latest reports, of those that were made while it had a model.
#[derive(Clone, Copy, Debug, Default, Serialize, ToSchema)]
#[schema(as = ModelRecord)]
pub struct Record {
    /// Those that they called spam.
    pub spam: i64,
    /// Those of them that the model had reported.
    pub caught: i64,
    /// Its reports that they called not spam.
    pub false_alarms: i64,
    /// Those of the false alarms that it had found closely to resemble spam.
    pub close_false_alarms: i64,
    /// Its reports that have no verdict.
    pub unjudged: i64,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = ModelSign)]
pub struct Sign {
    pub kind: EvidenceKind,
    pub text: String,
    /// In how many posts it is evidence.
    pub posts: i64,
    /// Its sum over them.
    pub weight: f32,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = ModelDoubt)]
pub struct Doubt {
    /// The site's id of the post.
    pub id: String,
    /// Null if nothing reported it.
    pub report: Option<i64>,
    /// Its title, or the start of its body.
    pub headline: String,
    pub score: f64,
    /// For the page, which shows it to reviewers.
    #[serde(skip)]
    pub body: String,
}

impl Learning {
    pub fn report_card(&self, actor: &Actor, site: &str) -> Result<ReportCard> {
        actor.require(Role::Reviewer)?;
        let site = self.sites.refreshed_site(site)?;
        self.models.refresh_models()?;
        let consulted = self.models.for_site(Some(&site));
        let lesson = self.models.lesson_of(site.id);
        let state = match &consulted {
            _ if self.models.mode_of(Some(&site)) == ModelMode::Off => ModelState::Off,
            None => ModelState::Waiting,
            Some(consulted) if consulted.is_borrowed => ModelState::Borrowed,
            Some(_) => ModelState::Own,
        };
        let mut changes = self.store.read(Db::model_changes)?.into_iter();
        let changes = changes
            .find(|it| it.site_id == site.id)
            .map_or(0, |it| it.count);
        let reports = self
            .store
            .read(|db| db.reports_before(Scope::Site(site.id), i64::MAX, RECENT_REPORTS))?;
        let model = consulted.map(|consulted| consulted.model);
        Ok(ReportCard {
            state,
            is_behind: state != ModelState::Off
                && changes > lesson.map_or(0, |lesson| lesson.changes),
            learned_at: lesson.map(|lesson| Time(lesson.learned_at)),
            own_spam: lesson.map_or(0, |lesson| lesson.spam),
            own_ordinary: lesson.map_or(0, |lesson| lesson.ordinary),
            summary: model.as_ref().map(|model| model.summary()),
            recent: record_of(&reports)?,
            signs: model.map_or(Ok(Vec::new()), |model| self.signs(site.id, &model))?,
            doubts: self.doubts(site.id, &reports)?,
            settings: site.model,
            site: site.host,
        })
    }

    fn signs(&self, site: i64, model: &Model) -> Result<Vec<Sign>> {
        let mut signs = BTreeMap::new();
        for row in self
            .store
            .read(|db| db.pile(site, Pile::Spam, i64::MAX, RECENT_SPAM))?
        {
            let evidence = model.assess(&row.post.post).learned.evidence;
            let is_name = |field: Option<Field>| field == Some(Field::Author);
            for piece in evidence
                .into_iter()
                .filter(|it| it.weight > 0.0 && !is_name(it.place.map(|at| at.field)))
            {
                let new = || Sign {
                    kind: piece.kind,
                    text: piece.text.clone(),
                    posts: 0,
                    weight: 0.0,
                };
                let sign = signs
                    .entry((piece.kind, piece.text.to_lowercase()))
                    .or_insert_with(new);
                sign.posts += 1;
                sign.weight += piece.weight;
            }
        }
        let mut signs = Vec::from_iter(signs.into_values());
        signs.sort_by(|one, other| other.weight.total_cmp(&one.weight));
        signs.truncate(MOST_SIGNS);
        Ok(signs)
    }

    fn doubts(&self, site: i64, reports: &[ReportRow]) -> Result<Vec<Doubt>> {
        let stored = self.store.read(|db| db.model_doubts(site))?;
        let stored: Vec<StoredDoubt> = stored.map_or(Ok(Vec::new()), |json| from_json(&json))?;
        let passed = Vec::from_iter(stored.iter().map(|doubt| doubt.post));
        let mut scores =
            HashMap::<_, _>::from_iter(stored.iter().map(|doubt| (doubt.post, doubt.score)));
        let mut waiting = Vec::new();
        for report in reports
            .iter()
            .filter(|report| report.is_counted && report.marks.feedback_count == 0)
        {
            if let Some(learned) = learned::parse(report, &Post::default())? {
                scores.insert(report.post_id, learned.score);
                waiting.push(report.post_id);
            }
        }
        waiting.sort_by(|one, other| distance(scores[one]).total_cmp(&distance(scores[other])));
        waiting.truncate(MOST_DOUBTS);

        let mut rows = self.store.read(|db| db.unjudged_posts(&passed))?;
        rows.extend(self.store.read(|db| db.posts(&waiting))?);
        // A post that passed, and now looks like spam, comes first: it is on the site, and has been learned as ordinary.
        let urgency = |id: i64, report: Option<i64>| match scores[&id] {
            score if score > 0.5 && report.is_none() => -score,
            score => distance(score),
        };
        rows.sort_by(|one, other| {
            urgency(one.id, one.report_id).total_cmp(&urgency(other.id, other.report_id))
        });
        let doubts = rows.into_iter().take(MOST_DOUBTS).map(|row| Doubt {
            report: row.report_id,
            headline: headline(&row.post),
            score: scores[&row.id],
            id: row.post.id.unwrap_or_default(),
            body: row.post.body,
        });
        Ok(doubts.collect())
    }
}

/// From the line between ordinary posts and spam.
fn distance(score: f64) -> f64 {
    (score - 0.5).abs()
}

fn record_of(reports: &[ReportRow]) -> Result<Record> {
    let mut record = Record::default();
    for report in reports
        .iter()
        .filter(|report| report.is_counted && report.learned.is_some())
    {
        let hits = Hits::parse(&report.hits)?;
        let reasons = hits.reasons();
        let is_close = reasons.contains(CLOSE_REASON);
        let is_models = is_close || reasons.contains(SUSPECT_REASON);
        let marks = report.marks;
        let is_spam = marks.is_tp && !marks.is_fp;
        let is_false_alarm = is_models && marks.is_fp && !marks.is_tp;
        record.spam += i64::from(is_spam);
        record.caught += i64::from(is_spam && is_models);
        record.false_alarms += i64::from(is_false_alarm);
        record.close_false_alarms += i64::from(is_false_alarm && is_close);
        record.unjudged += i64::from(is_models && marks.feedback_count == 0);
    }
    Ok(record)
}

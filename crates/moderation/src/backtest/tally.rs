//! Adds up what an entry caught, and picks the samples.

use std::collections::{BTreeMap, HashSet};

use smokejumper_scan::lists::Format;
use smokejumper_scan::{BodyFormat, Field, Post, Scanner};
use smokejumper_store::Db;

use super::Backtests;
use super::walk::{Caught, Walk};
use crate::Result;
use crate::evidence::{Catch, Class, Evidence, MOST_LISTED, Sample};
use crate::hash::Hash;

const SAMPLES_OF_EACH_CLASS: usize = 5;
/// In characters.
const CONTEXT: usize = 60;
const LONGEST_TEXT: usize = 300;
const MOST_DEFUSED_LINKS: usize = 200;

#[derive(Default)]
pub(super) struct Tally {
    evidence: Evidence,
    /// Revisions of a post can share a report, which counts once.
    reports: HashSet<i64>,
    ordinary_authors: HashSet<Hash>,
    newest: BTreeMap<Class, BTreeMap<i64, Caught>>,
}

impl Caught {
    pub(super) fn class(&self) -> Class {
        match self.report.map(|report| report.marks) {
            None => Class::Ordinary,
            Some(marks) if marks.is_fp => Class::Fp,
            Some(marks) if marks.is_tp => Class::Tp,
            Some(_) => Class::Unreviewed,
        }
    }
}

impl Tally {
    pub(super) fn add(&mut self, caught: &Caught) {
        let evidence = &mut self.evidence;
        let class = caught.class();
        evidence.total += 1;
        match caught.report {
            None => {
                evidence.ordinary += 1;
                evidence.anonymous += i64::from(caught.author.is_none());
                if evidence.ordinary_ids.len() < MOST_LISTED {
                    evidence.ordinary_ids.push(caught.post);
                }
                self.ordinary_authors.extend(caught.author);
            }
            Some(report) if !self.reports.insert(report.id) => return,
            Some(report) if class == Class::Tp => {
                evidence.tp += 1;
                let &Caught {
                    at, site, author, ..
                } = caught;
                evidence.true_positives.push(Catch {
                    report: report.id,
                    at,
                    weight: report.first_weight,
                    site,
                    author,
                });
            }
            Some(_) if class == Class::Fp => evidence.fp += 1,
            Some(_) => evidence.unreviewed += 1,
        }
        let newest = self.newest.entry(class).or_default();
        newest.insert(caught.post, caught.clone());
        if newest.len() > SAMPLES_OF_EACH_CLASS {
            newest.pop_first();
        }
    }

    pub(super) fn finish(
        mut self,
        backtests: &Backtests,
        db: &mut Db,
        walk: &Walk,
        blank: Evidence,
    ) -> Result<Evidence> {
        for posts in std::mem::take(&mut self.newest).into_values() {
            for caught in posts.values().rev() {
                self.evidence
                    .samples
                    .extend(sample(backtests, db, walk, caught)?);
            }
        }
        Ok(self.counts(&blank))
    }

    /// `blank` says what is true of the whole walk.
    pub(super) fn counts(mut self, blank: &Evidence) -> Evidence {
        self.evidence
            .true_positives
            .sort_by_key(|catch| catch.report);
        Evidence {
            ordinary_authors: self.ordinary_authors.len() as i64,
            ordinary_posts: blank.ordinary_posts,
            complete: blank.complete,
            time_limit_ms: blank.time_limit_ms,
            ..self.evidence
        }
    }
}

/// `None` if the post has gone since it was caught.
pub(super) fn sample(
    backtests: &Backtests,
    db: &mut Db,
    walk: &Walk,
    caught: &Caught,
) -> Result<Option<Sample>> {
    let Some(row) = db.post(caught.post)? else {
        return Ok(None);
    };
    let post = row.post;
    let hit = &caught.first_hit;
    let field = post.field(hit.field).unwrap_or_default();
    let Some(matched) = field.get(hit.range.clone()) else {
        return Ok(None);
    };
    let text: String = matched.chars().take(LONGEST_TEXT).collect();

    let is_private = matches!(
        hit.field,
        Field::AuthorEmail | Field::AuthorIp | Field::UserAgent
    );
    let context = if is_private { 0 } else { CONTEXT };
    let before: usize = field[..hit.range.start]
        .chars()
        .rev()
        .take(context)
        .map(char::len_utf8)
        .sum();
    let after: String = field[hit.range.end..].chars().take(context).collect();
    let is_wiki_list = matches!(
        walk.format,
        Format::SpamBlacklist | Format::SpamWatchlist | Format::BlockedDomains
    );
    Ok(Some(Sample {
        class: caught.class(),
        number: row.id,
        site: backtests.sites.host_of_site(row.site_id),
        report: row.report_id,
        field: hit.field,
        context: format!(
            "{}{text}{after}",
            &field[hit.range.start - before..hit.range.start]
        ),
        text,
        defused: (is_wiki_list && post.format == BodyFormat::Wikitext)
            .then(|| defused(&walk.scanner, &post)),
        id: post.id.unwrap_or_default(),
        url: post.url,
        title: post.title.map(shortened),
        author: post.author.name.map(shortened),
    }))
}

fn shortened(text: String) -> String {
    text.chars().take(LONGEST_TEXT).collect()
}

/// The body as it could be saved once the entry is live.
fn defused(scanner: &Scanner, post: &Post) -> String {
    let mut page = Post::new(&*post.body);
    page.format = post.format;
    for _ in 0..MOST_DEFUSED_LINKS {
        let Some(hit) = scanner.scan(&page).hits.pop() else {
            break;
        };
        page.body.replace_range(
            hit.start..hit.end,
            &format!("<nowiki>{}</nowiki>", hit.text),
        );
    }
    page.body
}

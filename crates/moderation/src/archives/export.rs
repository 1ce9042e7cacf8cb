//! Writes all posts out as an archive.

use std::io::Write;

use serde::Serialize;
use smokejumper_scan::{Label, Post};

use super::Archives;
use crate::intake::POSTS_PER_WRITE;
use crate::reports::Feedback;
use crate::{Actor, Error, Result, Role};

#[derive(Serialize)]
struct Exported {
    #[serde(flatten)]
    post: Post,
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<i64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    feedback: Vec<Feedback>,
}

impl Archives {
    /// Writes every post as a line of JSON, with its feedback and the label that this adds up to. Gives
    /// the number of posts.
    pub fn export_posts(&self, actor: &Actor, out: &mut impl Write) -> Result<u64> {
        actor.require(Role::Admin)?;
        self.store.read(|db| {
            let mut count = 0;
            let mut last = 0;
            loop {
                let rows = db.posts_after(last, POSTS_PER_WRITE as i64)?;
                let reports = db.reports(rows.iter().filter_map(|row| row.report_id))?;
                if rows.is_empty() {
                    return Ok(count);
                }
                for row in rows {
                    let report = row.report_id.and_then(|id| reports.get(&id));
                    count += 1;
                    last = row.id;
                    let mut post = row.post;
                    post.site = Some(self.sites.host_of_site(row.site_id));
                    post.label = report.and_then(|report| {
                        match (
                            report.marks.is_tp,
                            report.marks.is_fp || report.marks.is_naa,
                        ) {
                            (true, false) => Some(Label::Spam),
                            (false, true) => Some(Label::Ham),
                            _ => None,
                        }
                    });
                    let feedback = row
                        .report_id
                        .map_or(Ok(Vec::new()), |report| db.feedback(report))?;
                    let feedback = feedback
                        .into_iter()
                        .map(Feedback::of)
                        .collect::<Result<_>>()?;
                    serde_json::to_writer(
                        &mut *out,
                        &Exported {
                            post,
                            report: row.report_id,
                            feedback,
                        },
                    )
                    .map_err(Error::internal)?;
                    out.write_all(b"\n").map_err(Error::internal)?;
                }
            }
        })
    }
}

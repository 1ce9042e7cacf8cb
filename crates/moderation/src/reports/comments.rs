//! What people say of a report, apart from their verdicts. Most of it is said in reply to the bot.

use serde::Serialize;
use smokejumper_store::Db;
use smokejumper_store::comments::CommentRow;
use utoipa::ToSchema;

use super::Reports;
use crate::{Actor, Error, Result, Role, Time};

/// In bytes, as for the comment on a verdict.
const LONGEST_COMMENT: usize = 4096;
const MOST_COMMENTS: usize = 200;

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = ReportComment)]
pub struct Comment {
    pub by: String,
    pub text: String,
    pub created_at: Time,
}

fn comments_of(db: &mut Db, report: i64) -> Result<Vec<CommentRow>> {
    db.report(report)?
        .ok_or_else(|| Error::not_found(format_args!("report {report}")))?;
    Ok(db.comments(report)?)
}

impl Reports {
    /// Oldest first.
    pub fn comments_on_report(&self, actor: &Actor, report: i64) -> Result<Vec<Comment>> {
        actor.require(Role::Reviewer)?;
        let rows = self.store.read(|db| comments_of(db, report))?;
        let shown = |row: CommentRow| Comment {
            by: row.author_name,
            text: row.comment,
            created_at: Time(row.created_at),
        };
        Ok(rows.into_iter().map(shown).collect())
    }

    /// `origin` names the chat message that it is from. An earlier comment from that message is replaced.
    pub fn comment_on_report(
        &self,
        actor: &Actor,
        report: i64,
        text: &str,
        origin: Option<&str>,
    ) -> Result<()> {
        actor.require(Role::Reviewer)?;
        let text = text.trim();
        if !(1..=LONGEST_COMMENT).contains(&text.len()) {
            return Err(Error::invalid(format_args!(
                "a comment has from 1 to {LONGEST_COMMENT} bytes"
            )));
        }
        let row = CommentRow {
            author_name: actor.name.clone(),
            comment: text.into(),
            created_at: self.clock.now().0,
        };
        self.store.write(|db| {
            if comments_of(db, report)?.len() >= MOST_COMMENTS {
                return Err(Error::refused(
                    "too_large",
                    format_args!("a report takes {MOST_COMMENTS} comments"),
                ));
            }
            Ok(db.put_comment(report, &row, origin)?)
        })
    }
}

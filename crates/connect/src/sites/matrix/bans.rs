//! Bans an author from all of the bot's rooms, and lifts only the bans that it imposed.

use serde_json::json;
use smokejumper_moderation::connectors::Outcome;
use smokejumper_moderation::matrix::Fields;

use crate::matrix::{Failure, Homeserver, room_path};

pub(super) struct Ban<'a> {
    pub(super) user: &'a str,
    /// It names the report, and so tells this ban from any other.
    pub(super) reason: &'a str,
}

/// What came of it in one room.
enum Step {
    Done,
    Left(&'static str),
}

pub(super) fn impose(
    server: &Homeserver,
    rooms: &[String],
    ban: &Ban<'_>,
) -> Result<Outcome, Failure> {
    in_each(rooms, |room| {
        if standing_ban(server, room, ban.user)?.is_none() {
            let body = json!({"user_id": ban.user, "reason": ban.reason});
            server.post::<Fields>(&room_path(room, &["ban"]), &body)?;
        }
        Ok(Step::Done)
    })
}

pub(super) fn lift(
    server: &Homeserver,
    rooms: &[String],
    ban: &Ban<'_>,
) -> Result<Outcome, Failure> {
    in_each(rooms, |room| {
        let Some(standing) = standing_ban(server, room, ban.user)? else {
            return Ok(Step::Done);
        };
        if standing.text("reason").as_deref() != Some(ban.reason) {
            return Ok(Step::Left("the ban has another cause, and stays"));
        }
        server.post::<Fields>(&room_path(room, &["unban"]), &json!({"user_id": ban.user}))?;
        Ok(Step::Done)
    })
}

fn standing_ban(server: &Homeserver, room: &str, user: &str) -> Result<Option<Fields>, Failure> {
    let member = server.state(room, "m.room.member", user)?;
    Ok(member.filter(|member| member.text("membership").as_deref() == Some("ban")))
}

/// A room that refuses holds up no other. If any room has done it, it counts as done, so that it can be undone.
fn in_each(
    rooms: &[String],
    step: impl Fn(&str) -> Result<Step, Failure>,
) -> Result<Outcome, Failure> {
    if rooms.is_empty() {
        return Ok(Outcome::Impossible(
            "none of the connector's rooms exists".into(),
        ));
    }
    let mut left = Vec::new();
    for room in rooms {
        match step(room) {
            Ok(Step::Done) => {}
            Ok(Step::Left(why)) => left.push(format!("in {room} {why}")),
            Err(failure) if failure.is_refusal() => {
                left.push(format!(
                    "in {room} the bot lacks the power for it ({failure})"
                ));
            }
            Err(failure) => return Err(failure),
        }
    }
    let why = left.join("; ");
    if left.len() == rooms.len() {
        return Ok(Outcome::Impossible(why));
    }
    if !left.is_empty() {
        tracing::warn!(cause = ?why, "a ban was imposed or lifted in only some rooms");
    }
    Ok(Outcome::Done)
}

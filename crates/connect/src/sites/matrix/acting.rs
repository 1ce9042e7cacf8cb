//! Carries out orders. Each step first looks at the room, so an order that a rate limit cut short goes on
//! where it was.

use smokejumper_moderation::connectors::{Abilities, Acting, ActionKind, Order, Outcome, Removal};
use smokejumper_moderation::matrix::EventName;
use smokejumper_scan::Post;

use super::bans::{self, Ban};
use super::{Bot, redaction};
use crate::matrix::Failure;

impl Acting for Bot {
    fn abilities(&self, post: &Post) -> Abilities {
        Abilities {
            can_hold: false,
            removal: Removal::Final,
            can_stop_author: post.author.id.is_some(),
        }
    }

    fn act(&self, order: &Order) -> Outcome {
        match self.carry_out(order) {
            Ok(outcome) => outcome,
            Err(failure) if failure.is_forbidden() => Outcome::Impossible(format!(
                "the bot lacks the power for it, or is not in the room: {failure}"
            )),
            Err(failure) if failure.is_refusal() => Outcome::Impossible(failure.to_string()),
            Err(failure) => Outcome::Later {
                after: failure.wait(),
                cause: failure.to_string(),
            },
        }
    }
}

impl Bot {
    fn carry_out(&self, order: &Order) -> Result<Outcome, Failure> {
        let impossible = |why: &str| Ok(Outcome::Impossible(why.into()));
        let (Some(name), Some(user)) = (EventName::of_post(&order.post), &order.post.author.id)
        else {
            return impossible("this post is no event of a Matrix room");
        };
        let rooms = self.room_ids()?;
        // Everybody in the room can read it, so it names neither the reviewer nor what caught the post.
        let reason = &format!("Spam (Smokejumper report {})", order.report);
        let ban = Ban { user, reason };
        match order.kind {
            ActionKind::StopAuthor => bans::impose(&self.server, &rooms, &ban),
            ActionKind::Readmit => bans::lift(&self.server, &rooms, &ban),
            _ if !rooms.iter().any(|room| room == name.room) => {
                impossible("the post is in a room that is not among the connector's")
            }
            ActionKind::Remove => redaction::remove(&self.server, order.id, name, reason),
            ActionKind::Restore => match self.server.event(name.room, name.event)? {
                Some(event) if !event.is_redacted() => Ok(Outcome::Done),
                _ => {
                    impossible("Matrix cannot undo a redaction, but the report still has the text")
                }
            },
            ActionKind::Hold | ActionKind::ClearAuthor | ActionKind::Refuse => {
                impossible("Matrix has no such action")
            }
        }
    }
}

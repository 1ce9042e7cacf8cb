//! Redacts a message together with its edits, each of which would otherwise keep its text.

use smokejumper_moderation::connectors::Outcome;
use smokejumper_moderation::matrix::{Event, EventName, Relation};

use crate::http::segment;
use crate::matrix::{Failure, Homeserver, Page};

/// `name` is the message or any of its edits.
pub(super) fn remove(
    server: &Homeserver,
    order: i64,
    name: EventName<'_>,
    reason: &str,
) -> Result<Outcome, Failure> {
    let EventName { room, event } = name;
    let Some(named) = server.event(room, event)? else {
        let why = "the homeserver does not show this event to the bot";
        return Ok(Outcome::Impossible(why.into()));
    };
    let original = original_of(server, room, &named)?;
    let mut doomed = edits_of(server, room, original.as_ref().unwrap_or(&named))?;
    doomed.retain(|edit| edit.id != named.id);
    // A redacted message no longer lists its edits, and a redacted edit no longer names its message. In this
    // order, an attempt that is cut short leaves the way to all that remains.
    doomed.extend(original);
    doomed.push(named);
    for event in doomed.iter().filter(|event| !event.is_redacted()) {
        server.redact(order, room, &event.id, reason)?;
    }
    Ok(Outcome::Done)
}

/// Anybody can claim to edit another's message, which must not cost that one its place.
fn original_of(server: &Homeserver, room: &str, edit: &Event) -> Result<Option<Event>, Failure> {
    let Some(Relation::Edit { of }) = edit.relation() else {
        return Ok(None);
    };
    let original = server.event(room, &of)?;
    Ok(original.filter(|original| original.sender == edit.sender && original.is_message()))
}

fn edits_of(server: &Homeserver, room: &str, message: &Event) -> Result<Vec<Event>, Failure> {
    let path = format!(
        "v1/rooms/{}/relations/{}/m.replace",
        segment(room),
        segment(&message.id)
    );
    let mut edits = Vec::new();
    let mut from: Option<String> = None;
    loop {
        let mut query = vec![("limit", "100")];
        query.extend(from.as_deref().map(|from| ("from", from)));
        let page: Page = server.get(&path, &query)?;
        edits.extend(
            page.chunk
                .into_iter()
                .filter(|edit| edit.sender == message.sender),
        );
        if page.end.is_none() || page.end == from {
            return Ok(edits);
        }
        from = page.end;
    }
}

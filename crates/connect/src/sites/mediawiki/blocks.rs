//! Blocks an editor, and lifts such a block.

use std::net::IpAddr;

use serde::Deserialize;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{Order, Outcome};
use smokejumper_scan::AuthorRole;

use super::api::Api;
use super::urls::is_one_value;
use super::{summaries, users};

/// An address is soon somebody else's.
const BLOCK_OF_AN_ADDRESS: &str = "1 week";

#[derive(Deserialize)]
struct Blocks {
    blocks: Vec<Block>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Block {
    by: String,
    reason: String,
    /// It holds only for some pages.
    partial: bool,
}

/// No account's name has these signs, with which the wiki would read it as a range or as an id.
fn editor_of(order: &Order) -> Option<&str> {
    let name = order.post.author.name.as_deref();
    name.filter(|name| is_one_value(name) && !name.contains(['/', '#']))
}

fn no_editor() -> Outcome {
    Outcome::Impossible("the edit names no editor".into())
}

fn blocks_of(api: &Api, editor: &str) -> Result<Vec<Block>> {
    let Blocks { blocks } = api.query(&[
        ("list", "blocks"),
        ("bkusers", editor),
        ("bkprop", "by|reason|flags"),
    ])?;
    Ok(blocks)
}

pub(super) fn block(api: &Api, order: &Order) -> Result<Outcome> {
    let Some(editor) = editor_of(order) else {
        return Ok(no_editor());
    };
    let mut posts = [order.post.clone()];
    users::describe(api, &mut posts)?;
    if posts[0].author.role == Some(AuthorRole::Moderator) {
        return Ok(Outcome::Impossible(
            "the editor is an administrator of the wiki".into(),
        ));
    }
    if blocks_of(api, editor)?.iter().any(|block| !block.partial) {
        return Ok(Outcome::Done);
    }
    let reason = summaries::about_author(order);
    // Their talk page stays open for an appeal.
    let mut fields = vec![
        ("user", editor),
        ("reason", &reason),
        ("nocreate", "1"),
        ("allowusertalk", "1"),
    ];
    match editor.parse::<IpAddr>() {
        Ok(_) => fields.extend([("expiry", BLOCK_OF_AN_ADDRESS), ("anononly", "1")]),
        Err(_) => fields.push(("expiry", "infinite")),
    }
    Ok(api.write("block", &fields)?.outcome("block the editor"))
}

pub(super) fn unblock(api: &Api, order: &Order) -> Result<Outcome> {
    let Some(editor) = editor_of(order) else {
        return Ok(no_editor());
    };
    let blocks = blocks_of(api, editor)?;
    if blocks.is_empty() {
        return Ok(Outcome::Done);
    }
    let is_own = |block: &Block| summaries::is_own(api, &block.by, &block.reason);
    if !blocks.iter().all(is_own) {
        return Ok(Outcome::Impossible(
            "an administrator blocked the editor on the wiki, so it is for them to lift".into(),
        ));
    }
    let reason = summaries::about_author(order);
    let written = api.write("unblock", &[("user", editor), ("reason", &reason)])?;
    Ok(written.outcome("unblock the editor"))
}

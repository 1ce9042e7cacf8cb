//! Finds the edits that a URL means.
//!
//! A wiki has many ways to name one: `index.php?diff=7`, `?oldid=7`, `Special:Diff/7`, or a page's
//! title, which stands for its latest revision.

use serde_json::Value;
use smokejumper_moderation::{Error, Result};

use super::api::Api;
use crate::sites::address::Place;

const MOST_OF_A_USER: &str = "50";

// The numbers of namespaces, which are the same on every wiki.
const SPECIAL: i64 = -1;
const USER: i64 = 2;
const USER_TALK: i64 = 3;

/// For a diff its newer side, and for a page its latest revision.
pub(super) fn revision_at(api: &Api, url: &str) -> Result<u64> {
    let place = api.address.place(url)?;
    let value = |key: &str| place.query.get(key).map(String::as_str);
    let number = |key| value(key)?.parse().ok().filter(|id: &u64| *id != 0);
    if value("diff") == Some("next") || value("direction").is_some() {
        return Err(Error::invalid(
            "that URL counts from another edit; give the edit's permanent link",
        ));
    }
    let is_against_latest = matches!(value("diff"), Some("cur" | "0"));
    if let Some(id) = number("diff").or(number("oldid").filter(|_| !is_against_latest)) {
        return Ok(id);
    }
    let title = title(&place)?;
    let special = ["Special:Diff/", "Special:PermanentLink/"]
        .iter()
        .find_map(|page| title.strip_prefix(page));
    if let Some(id) = special.and_then(|ids| ids.rsplit('/').find_map(|id| id.parse().ok())) {
        return Ok(id);
    }
    let found: Value = api.query(&[("prop", "info"), ("titles", title)])?;
    found["pages"][0]["lastrevid"]
        .as_u64()
        .ok_or_else(|| Error::not_found("such page on that wiki"))
}

/// The latest, for a user's page, talk page or contributions.
pub(super) fn revisions_of_user_at(api: &Api, url: &str) -> Result<Vec<u64>> {
    let place = api.address.place(url)?;
    let no_user = || Error::invalid("that URL is neither a user's page nor their contributions");
    // The wiki knows its namespaces, in whatever language.
    let found: Value = api.query(&[("titles", title(&place)?)])?;
    let page = &found["pages"][0];
    let (_, name) = page["title"]
        .as_str()
        .and_then(|title| title.split_once(':'))
        .ok_or_else(no_user)?;
    let user = match page["ns"].as_i64() {
        Some(USER | USER_TALK) => name.split('/').next(),
        Some(SPECIAL) => name
            .split('/')
            .nth(1)
            .or(place.query.get("target").map(String::as_str)),
        _ => None,
    };
    let user = user.filter(|user| is_one_value(user)).ok_or_else(no_user)?;
    let query = [
        ("list", "usercontribs"),
        ("ucuser", user),
        ("ucprop", "ids"),
        ("uclimit", MOST_OF_A_USER),
    ];
    let found: Value = api.query(&query)?;
    let edits = found["usercontribs"].as_array().into_iter().flatten();
    Ok(edits.filter_map(|edit| edit["revid"].as_u64()).collect())
}

fn title(place: &Place) -> Result<&str> {
    let in_path = || {
        let after_script = place.path.split_once("/index.php/").map(|(_, title)| title);
        after_script
            .or(place.path.strip_prefix("/wiki/"))
            .or(place.path.strip_prefix('/'))
    };
    let title = place
        .query
        .get("title")
        .map(String::as_str)
        .or_else(in_path);
    title
        .filter(|title| is_one_value(title))
        .ok_or_else(|| Error::invalid("that URL names no page"))
}

/// The API would read anything else as a list.
pub(super) fn is_one_value(text: &str) -> bool {
    !text.is_empty() && !text.contains(|c: char| c == '|' || c.is_control())
}

//! Edits MediaWiki's array of blocked domains.
//!
//! To parse the array and print it again would change its spacing and the order of its keys. So the
//! parser only says where each item is, and the text is cut and pasted.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::Value;
use serde_json::value::RawValue;

use super::{Cut, Sheet, Signature, Unwritable};
use crate::lists::{Format, List};

pub(super) fn item(domain: &str, signature: &Signature) -> String {
    let domain = Value::from(domain);
    let author = Value::from(&*signature.author);
    format!(r#"{{"domain": {domain}, "notes": "", "addedBy": {author}}}"#)
}

pub(super) fn add(sheet: &mut Sheet, item: &str) -> Result<(), Unwritable> {
    let mut text = sheet.text().into_owned();
    if let Some(last) = items(&text)?.last() {
        // The new item is set off by the same white space as the last.
        let before = &text[..last.start];
        let spacing = &before[before.trim_end().len()..];
        let addition = format!(",{spacing}{item}");
        text.insert_str(last.end, &addition);
    } else {
        text = ["[", &format!("\t{item}"), "]", ""].join(&sheet.line_end());
    }
    sheet.set_text(&text)
}

pub(super) fn remove(sheet: &mut Sheet, domain: &str) -> Result<Cut, Unwritable> {
    let mut text = sheet.text().into_owned();
    let items = items(&text)?;
    let at = items
        .iter()
        .rposition(|item| lists(&text[item.clone()], domain))
        .ok_or_else(Unwritable::layout)?;
    let cut = Cut::new(at, vec![text[items[at].clone()].into()]);
    let with_comma = match at.checked_sub(1) {
        Some(before) => items[before].end..items[at].end,
        None => items[0].start..items.get(1).map_or(items[0].end, |next| next.start),
    };
    text.replace_range(with_comma, "");
    sheet.set_text(&text)?;
    Ok(cut)
}

/// Keeps the entries for which `keeps` says so, and every item that is no entry.
pub(super) fn retain(
    sheet: &mut Sheet,
    mut keeps: impl Iterator<Item = bool>,
) -> Result<(), Unwritable> {
    let text = sheet.text().into_owned();
    let items = items(&text)?;
    let (Some(first), Some(last)) = (items.first(), items.last()) else {
        return Ok(());
    };
    let mut kept = text[..first.start].to_owned();
    let mut comma = "";
    for (at, item) in items.iter().enumerate() {
        if !is_entry(&text[item.clone()]) || keeps.next() == Some(true) {
            kept.extend([comma, &text[item.clone()]]);
            comma = items
                .get(at + 1)
                .map_or("", |next| &text[item.end..next.start]);
        }
    }
    sheet.set_text(&(kept + &text[last.end..]))
}

/// Gives each domain that has no notes its remark.
pub(super) fn fill_notes(
    sheet: &mut Sheet,
    remarks: &HashMap<String, String>,
) -> Result<(), Unwritable> {
    let mut text = sheet.text().into_owned();
    // From the end, so that the items yet to be changed keep their places.
    for place in items(&text)?.into_iter().rev() {
        let Ok(mut item) = serde_json::from_str::<Value>(&text[place.clone()]) else {
            continue;
        };
        let remark = item["domain"]
            .as_str()
            .and_then(|domain| remarks.get(domain));
        let has_no_notes = item["notes"].as_str().is_none_or(str::is_empty);
        if has_no_notes && let Some(remark) = remark {
            item["notes"] = remark.as_str().into();
            text.replace_range(place, &item.to_string());
        }
    }
    sheet.set_text(&text)
}

/// Those of each entry.
pub(super) fn notes(text: &str) -> Result<Vec<String>, Unwritable> {
    let entries = items(text)?
        .into_iter()
        .map(|item| &text[item])
        .filter(|item| is_entry(item));
    Ok(entries
        .map(|item| notes_of(item).unwrap_or_default())
        .collect())
}

/// Those of the first item that lists `domain`.
pub(super) fn notes_on(text: &str, domain: &str) -> Option<String> {
    let mut items = items(text).ok()?.into_iter().map(|item| &text[item]);
    notes_of(items.find(|item| lists(item, domain))?)
}

fn notes_of(item: &str) -> Option<String> {
    let item = serde_json::from_str::<Value>(item).ok()?;
    Some(item["notes"].as_str()?.trim().to_owned())
}

fn lists(item: &str, domain: &str) -> bool {
    let list = list_of(item);
    list.entries().iter().any(|entry| entry.text == domain)
}

/// A list of this one item, which has an entry only if the item is a good one.
fn list_of(item: &str) -> List {
    let (list, _problems) = List::parse("", Format::BlockedDomains, &format!("[{item}]"));
    list
}

fn is_entry(item: &str) -> bool {
    !list_of(item).entries().is_empty()
}

/// Where each item of the array is.
fn items(text: &str) -> Result<Vec<Range<usize>>, Unwritable> {
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let items: Vec<&RawValue> = serde_json::from_str(text).map_err(|_| Unwritable::layout())?;
    // A raw value borrows from the text, so its address tells its place.
    let place = |item: &RawValue| {
        let start = item.get().as_ptr().addr() - text.as_ptr().addr();
        start..start + item.get().len()
    };
    Ok(items.into_iter().map(place).collect())
}

//! The model's score and evidence, as a report keeps them.
//!
//! Evidence keeps its place but not its text, as a hit does. So what is erased from the post is gone here too.

use smokejumper_learn::Learned;
use smokejumper_scan::Post;
use smokejumper_store::reports::ReportRow;

use crate::Result;
use crate::json::{from_json, to_json};

pub(crate) fn to_stored(learned: &Learned) -> Result<String> {
    let mut stored = learned.clone();
    for piece in stored
        .evidence
        .iter_mut()
        .filter(|piece| piece.place.is_some())
    {
        piece.text.clear();
    }
    to_json(&stored)
}

/// With the texts that `post` still has.
pub(crate) fn parse(report: &ReportRow, post: &Post) -> Result<Option<Learned>> {
    let Some(json) = &report.learned else {
        return Ok(None);
    };
    let mut learned: Learned = from_json(json)?;
    learned.evidence.retain_mut(|piece| {
        if let Some(place) = piece.place {
            let text = post
                .field(place.field)
                .and_then(|field| field.get(place.start..place.end));
            piece.text = text.unwrap_or_default().into();
        }
        !piece.text.is_empty()
    });
    Ok(Some(learned))
}

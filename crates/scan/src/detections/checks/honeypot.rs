//! The field of a form that is hidden from people, so that only a program fills it in.

use super::is_listed;
use crate::detections::detection::Found;
use crate::detections::subject::Subject;

/// What forms and exports put for a box that was not ticked or a value that is missing.
const UNFILLED: &str = "0 0.0 false off no none null nil nan n/a undefined";

pub fn filled(subject: &Subject) -> Found {
    let value = subject.prose().trim();
    subject.whole_if(!value.is_empty() && !is_listed(value, UNFILLED))
}

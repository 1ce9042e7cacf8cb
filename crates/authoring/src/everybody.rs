//! Settings for trying entries, under which no author is spared.

use smokejumper_scan::lists::Format;
use smokejumper_scan::{ListSettings, Settings};

/// Runs lists of these `formats` on every post, whatever its score and its author's reputation.
pub(crate) fn for_everybody(formats: impl IntoIterator<Item = Format>) -> Settings {
    let mut unlimited = ListSettings::default();
    unlimited.reputation = Some(i64::MAX);
    unlimited.score = Some(i64::MAX);
    let mut settings = Settings::default();
    for format in formats {
        settings.lists.insert(format, unlimited.clone());
    }
    settings
}

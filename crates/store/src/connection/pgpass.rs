//! libpq's password file, whose lines are `host:port:database:user:password`.

use std::fs;
use std::path::Path;

/// The password of the first line that fits `wanted`, which is the four fields before it. The error says why
/// a file that exists was passed over.
pub(super) fn look_up(file: &Path, wanted: [&str; 4]) -> Result<Option<String>, String> {
    let Ok(metadata) = fs::metadata(file) else {
        return Ok(None);
    };
    if is_open_to_others(&metadata) {
        return Err(format!(
            "{} was not read, since others may read it too: chmod 600 it",
            file.display()
        ));
    }
    let text = fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    Ok(find(&text, wanted))
}

#[cfg(unix)]
fn is_open_to_others(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(metadata) & 0o077 != 0
}

#[cfg(not(unix))]
fn is_open_to_others(_: &fs::Metadata) -> bool {
    false
}

fn find(text: &str, wanted: [&str; 4]) -> Option<String> {
    let fits = |fields: &Vec<String>| {
        fields.len() > 4
            && fields
                .iter()
                .zip(wanted)
                .all(|(field, wanted)| field == "*" || field == wanted)
    };
    let mut lines = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(fields);
    lines.find(fits).map(|mut fields| fields.swap_remove(4))
}

fn fields(line: &str) -> Vec<String> {
    let mut fields = Vec::new();
    let mut field = String::new();
    let mut chars = line.chars();
    while let Some(c) = chars.next() {
        match c {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.push(chars.next().unwrap_or(c)),
            _ => field.push(c),
        }
    }
    fields.push(field);
    fields
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_line_that_fits_wins() {
        let text =
            "#*:*:*:*:no\nother:*:*:*:no\ndb:5432\n\\:\\:1:*:spam:ann:a\\:b\\\\\r\n*:*:*:ann:later";
        assert_eq!(
            super::find(text, ["::1", "5432", "spam", "ann"]).as_deref(),
            Some("a:b\\")
        );
        assert_eq!(
            super::find(text, ["db", "5432", "spam", "ann"]).as_deref(),
            Some("later")
        );
        assert_eq!(super::find(text, ["db", "5432", "spam", "bob"]), None);
    }
}

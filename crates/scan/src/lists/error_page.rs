//! Tells a list from what a failed download leaves under its name.
//!
//! Each line of an error page would be taken for an entry, and `<p>` or `Sign in` hits ordinary posts.

use smokejumper_post::decode::decode_all;

use super::Format;

/// Enough to see what a file is.
const LOOKED_AT: usize = 16 << 10;
const PAGE_TAGS: [&str; 6] = ["<html", "<head", "<body", "<title", "<?xml", "<error"];
const STATUS_TEXTS: [&str; 9] = [
    "Bad Gateway",
    "Bad Request",
    "Forbidden",
    "Gateway Time",
    "Internal Server Error",
    "Not Found",
    "Service Unavailable",
    "Too Many Requests",
    "Unauthorized",
];

/// Why `bytes` are plainly no list, if they are not.
pub(super) fn cause(bytes: &[u8], format: Option<Format>) -> Option<String> {
    let decoded = decode_all(&bytes[..bytes.len().min(LOOKED_AT)]).ok()?;
    let text = decoded.text.trim_start_matches('\u{feff}').trim();
    let what = if is_markup(text) {
        "a web page; a wiki gives the list itself with `action=raw`, and a forge under Raw"
    } else if text.starts_with("version https://git-lfs") {
        "Git LFS's pointer to the list; fetch the file itself"
    } else if is_status(text) || (is_json_object(text) && !format.is_some_and(Format::is_dns)) {
        "a server's reply, probably an error; download the list again"
    } else {
        return None;
    };
    Some(format!("this is not a list but {what}"))
}

/// The same for a file of no known format, which may not be text at all.
pub(super) fn cause_or_unreadable(bytes: &[u8]) -> Option<String> {
    match decode_all(&bytes[..bytes.len().min(LOOKED_AT)]) {
        Ok(_) if bytes.trim_ascii().is_empty() => Some("the file is empty".into()),
        Ok(_) => cause(bytes, None),
        Err(error) => Some(error.to_string()),
    }
}

/// Another tag could be the first entry of a list, but two of a page's in one file are not.
fn is_markup(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let tags = PAGE_TAGS.iter().filter(|tag| text.contains(**tag)).count();
    let starts = ["<!doctype html", "<html>", "<html "];
    let starts_as_page = starts.iter().any(|start| text.starts_with(start));
    starts_as_page || (text.starts_with('<') && text.contains("</") && tags >= 2)
}

/// Such as `404: Not Found`, alone in the file, or a reply that was saved with its headers.
fn is_status(text: &str) -> bool {
    let phrase = text.trim_start_matches(|c: char| c.is_ascii_digit() || ":- ".contains(c));
    let has_code = text.starts_with(['4', '5']);
    let is_status_text = |known: &&str| {
        let is_alike = phrase
            .to_ascii_lowercase()
            .starts_with(&known.to_ascii_lowercase());
        (has_code && is_alike) || (phrase == *known && known.contains(' '))
    };
    let has_headers = text.starts_with("HTTP/1.") || text.starts_with("HTTP/2 ");
    has_headers || (!text.contains('\n') && STATUS_TEXTS.iter().any(is_status_text))
}

fn is_json_object(text: &str) -> bool {
    serde_json::from_str::<serde_json::Value>(text).is_ok_and(|value| value.is_object())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn error_pages_are_told_from_lists_that_mention_them() {
        let pages = [
            "\u{feff}\n<!DOCTYPE html>\n<p>Sign in",
            "<html>\r\n<head><title>502 Bad Gateway</title></head>",
            "<!-- cached -->\n<html><body>No</body></html>",
            "<?xml version=\"1.0\"?>\n<Error><Code>AccessDenied</Code></Error>",
            "404: Not Found",
            "Service Unavailable\n",
            "HTTP/1.1 200 OK\r\n\r\npills",
            "{\"message\": \"Not Found\"}",
        ];
        let lists = [
            "",
            "<html\n<a href",
            "forbidden",
            "404 not found\npills",
            "# <pre>\npills\n# </pre>",
            "{keyword}",
        ];
        for text in pages {
            assert!(
                cause(text.as_bytes(), Some(Format::BadKeywords)).is_some(),
                "{text}"
            );
        }
        for text in lists {
            assert_eq!(
                cause(text.as_bytes(), Some(Format::DisallowedKeys)),
                None,
                "{text}"
            );
        }
    }
}

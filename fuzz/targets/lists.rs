//! A letter that picks a format, from `a`, and then a file. It is recognised, read, checked, run and edited.
//!
//! A capital letter gives the file another name, which matters to blocked domains and to Discourse's words.

#![no_main]

use smokejumper_authoring::{compact, lint};
use smokejumper_fuzz::scan;
use smokejumper_scan::lists::{Format, List, ListFile, Signature};
use smokejumper_scan::{Post, Scanner, Settings};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((letter, bytes)) = input.split_first() else {
        return;
    };
    let Some(format) = Format::all().nth(letter.to_ascii_lowercase().wrapping_sub(b'a').into())
    else {
        return;
    };
    let name = if letter.is_ascii_lowercase() {
        format.file_name()
    } else {
        "forum-watched-words-flag.txt"
    };
    _ = Format::of_content(name, bytes);
    let file = ListFile::new(name, Some(format), bytes);
    _ = file.entries_on_arrival(&mut Vec::new());
    let Ok(entries) = file.entries(&mut Vec::new()) else {
        return;
    };
    let list = List::new(&file.name, &file.name, format, entries.clone());

    lint::check(std::slice::from_ref(&list));
    _ = compact::compact(&list, &file, true);
    let mut settings = Settings::default();
    settings.as_written = true;
    let (scanner, problems) = Scanner::new(vec![list], settings);
    let text = String::from_utf8_lossy(bytes);
    let mut post = Post::new(&*text);
    post.author.email = Some(text.clone().into());
    post.author.ip = Some(text.clone().into());
    scan(&scanner, &post);
    _ = format.pasted(&text);

    let Some(entry) = entries.last() else { return };
    if let Some(post) = post_blocked_by(format, &entry.text) {
        assert_eq!(problems, []);
        let hits = scan(&scanner, &post).hits;
        let mut origins = hits.iter().filter_map(|hit| hit.origin.as_ref());
        assert!(origins.any(|origin| origin.entry == entry.text));
    }
    _ = file.remark_on(entry);
    _ = file.with_remarks(&entries, &[(entry.text.clone(), "why".into())].into());
    _ = file.with_entry(
        &entries,
        &entry.text,
        &Signature {
            author: "someone".into(),
            time: 0,
        },
    );
    if let Ok((shorter, left, cuts)) = file.without_entry(&entries, &entry.text) {
        assert!(left.iter().all(|other| other.text != entry.text));
        _ = shorter.with_cuts(&left, &entry.text, &cuts);
    }
});

/// A post that `entry` must hit, if it is of a block list. Other spellings of a host are disguises.
fn post_blocked_by(format: Format, entry: &str) -> Option<Post> {
    let mut post = Post::new("");
    match format {
        Format::BlockedDomains if entry.is_ascii() => {
            post.author.url = Some(format!("https://{entry}/"))
        }
        Format::BlockedEmailDomains => post.author.email = Some(format!("someone@{entry}")),
        Format::BlockedIps => post.author.ip = entry.split('/').next().map(String::from),
        _ => return None,
    }
    Some(post)
}

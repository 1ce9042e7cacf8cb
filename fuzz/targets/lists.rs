//! A letter that picks a format, from `a`, and then a file. It is read, checked, run and edited.

#![no_main]

use smokejumper_authoring::{compact, lint};
use smokejumper_fuzz::scan;
use smokejumper_scan::lists::{Format, List, ListFile, Signature};
use smokejumper_scan::{Post, Scanner, Settings};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((letter, bytes)) = input.split_first() else {
        return;
    };
    let Some(format) = Format::all().nth(letter.wrapping_sub(b'a').into()) else {
        return;
    };
    let file = ListFile::new(format.file_name(), Some(format), bytes);
    let Ok(entries) = file.entries(&mut Vec::new()) else {
        return;
    };
    let list = List::new(&file.name, &file.name, format, entries.clone());

    lint::check(std::slice::from_ref(&list));
    _ = compact::compact(&list, &file, true);
    let mut settings = Settings::default();
    settings.as_written = true;
    scan(
        &Scanner::new(vec![list], settings).0,
        &Post::new(String::from_utf8_lossy(bytes)),
    );

    let Some(entry) = entries.last() else { return };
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

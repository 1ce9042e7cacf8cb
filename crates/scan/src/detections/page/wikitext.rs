//! Reads the wikitext between tags. Templates are not expanded, so their arguments count as prose.

use std::ops::Range;

use super::Builder;

pub(super) fn read_text(page: &mut Builder, range: Range<usize>) {
    let source = page.source;
    let mut start = range.start;
    for line in source[range].split_inclusive('\n') {
        let end = start + line.len();
        let starts_line = start == 0 || source[..start].ends_with('\n');
        // Outside a template, whose arguments are often indented, a leading space makes a line code.
        if starts_line && line.starts_with(' ') && !line.trim_start().starts_with(['|', '}']) {
            page.code(start..end);
            page.line_break(end);
        } else {
            read_line(page, start..end);
        }
        start = end;
    }
}

fn read_line(page: &mut Builder, Range { start: mut at, end }: Range<usize>) {
    let source = page.source;
    while let Some(len) = source[at..end].find(['[', ']', '{', '}', '|', '=', '\'']) {
        let mark = at + len;
        let rest = &source[mark..end];
        let run = rest
            .bytes()
            .take_while(|&byte| byte == rest.as_bytes()[0])
            .count();
        // Alone, these two are text, or part of a URL.
        if run == 1 && rest.starts_with(['=', '\'']) {
            page.encoded_text(at..mark + 1);
            at = mark + 1;
            continue;
        }
        page.encoded_text(at..mark);
        at = mark + read_mark(page, mark, rest, run);
    }
    page.encoded_text(at..end);
}

/// Reads what `rest` begins with, a mark that is there `run` times, and gives its length.
fn read_mark(page: &mut Builder, at: usize, rest: &str, run: usize) -> usize {
    if let Some(len) = external_link(page, at, rest) {
        return len;
    }
    if rest.starts_with("[[File:") || rest.starts_with("[[Image:") {
        let len = run + rest[run..].find(['[', ']']).unwrap_or(rest.len() - run);
        page.image(at..at + len);
        return len;
    }
    // Quotes are bold or italics, which part no words. Any other mark does.
    if !rest.starts_with('\'') {
        page.put(at..at + run, " ");
    }
    run
}

/// Reads `[URL label]` and gives its length.
fn external_link(page: &mut Builder, at: usize, rest: &str) -> Option<usize> {
    let inside = rest.strip_prefix('[')?;
    let has_scheme = |scheme: &&str| {
        inside
            .get(..scheme.len())
            .is_some_and(|it| it.eq_ignore_ascii_case(scheme))
    };
    if !["http://", "https://", "//"].iter().any(has_scheme) {
        return None;
    }
    // Stopping at the next `[` keeps a line of unclosed links linear.
    let len = inside
        .find(['[', ']'])
        .filter(|&len| inside[len..].starts_with(']'))?;
    let (url, label) = inside[..len]
        .split_once(' ')
        .unwrap_or((&inside[..len], ""));
    let close = at + 1 + len;
    page.open_link(url, at);
    if label.is_empty() {
        // The wiki shows a footnote's number.
        page.put(at..close, "[1]");
    } else {
        read_line(page, close - label.len()..close);
    }
    page.close_link(close + 1);
    Some(len + "[]".len())
}

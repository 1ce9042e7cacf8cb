//! Finds mistakes in lists before they cost a good post.
//!
//! ```
//! use smokejumper_authoring::lint::{self, Code};
//! use smokejumper_scan::lists::{Format, List};
//!
//! let (list, _) = List::parse("spam-blacklist.txt", Format::SpamBlacklist, r"^pills\.example");
//! let diagnostics = lint::check(&[list]);
//! assert_eq!((diagnostics[0].code, diagnostics[0].span.clone()), (Code::NeverMatches, 0..1));
//! ```

mod breadth;
mod candidate;
mod cover;
mod diagnostic;
mod harm;
mod nesting;
mod number;
mod overlap;
mod rules;
mod spelling;
#[cfg(test)]
mod tests;
mod trial;

pub use candidate::{Doubt, doubts, number_forms, same_number};
pub use cover::covering;
pub use diagnostic::{Code, Diagnostic, Severity};
#[doc(hidden)]
pub use harm::harmful;
#[doc(hidden)]
pub use rules::rule_warnings;
pub use trial::Trial;

use smokejumper_engine::Pattern;
use smokejumper_scan::internal::{Blocked, Listed, Reading, Target, Usage};
use smokejumper_scan::lists::{Entry, List};

/// An entry that is being checked.
#[derive(Clone, Copy)]
struct Checked<'a> {
    list: &'a List,
    entry: &'a Entry,
    usage: Usage,
    reading: &'a Reading,
}

/// An entry that is a pattern, and compiles.
struct Compiled<'a> {
    checked: Checked<'a>,
    pattern: Pattern,
}

/// What is wrong with `lists`, in order of list and line. An entry is also compared with those of the
/// other lists.
pub fn check(lists: &[List]) -> Vec<Diagnostic> {
    let readings: Vec<_> = lists
        .iter()
        .map(|list| Reading::new(list.format(), list.named_lists()))
        .collect();
    let mut found = Vec::new();
    let mut numbers = Vec::new();
    let mut patterns = Vec::new();
    let mut records = Vec::new();
    let mut blocked = Vec::new();
    for (list, reading) in lists.iter().zip(&readings) {
        for entry in list.entries() {
            let checked = Checked {
                list,
                entry,
                usage: Usage::of(list.format()),
                reading,
            };
            if checked.usage.target == Target::Post {
                found.extend(rules::check(list, entry));
                continue;
            }
            if let Some(kind) = checked.usage.target.record_kind() {
                records.push((checked, kind));
                continue;
            }
            if let Some(kind) = checked.usage.target.blocked_kind() {
                blocked.push((checked, kind));
                continue;
            }
            found.extend(spelling::check(checked));
            match checked.usage.target {
                Target::Number => numbers.push(checked),
                _ => match compile(checked) {
                    Ok(pattern) => patterns.push(Compiled { checked, pattern }),
                    Err(diagnostic) => found.push(*diagnostic),
                },
            }
        }
    }
    found.extend(nesting::check(&records, Listed::parse));
    found.extend(nesting::check(&blocked, Blocked::parse));
    found.extend(number::check(&numbers));
    for Compiled { checked, pattern } in &patterns {
        found.extend(check_pattern(*checked, pattern));
    }
    // An entry that matches anything would cover every other.
    found.extend(breadth::remove_too_broad(&mut patterns));
    found.extend(overlap::check(&patterns));
    found.sort_by_cached_key(|diagnostic| {
        let list = lists
            .iter()
            .position(|list| list.location() == diagnostic.location);
        (list, diagnostic.line, diagnostic.code)
    });
    found
}

fn compile(checked: Checked<'_>) -> Result<Pattern, Box<Diagnostic>> {
    let source = checked.reading.pattern(checked.entry);
    source.compile().map_err(|error| {
        // The entry alone usually has the same fault, and then tells where.
        let alone = checked.reading.alone(checked.entry).err();
        let diagnostic = checked.diagnose(Code::Syntax, &error, error.advice());
        Box::new(if let Some(alone) = alone {
            diagnostic.at(alone.span())
        } else {
            diagnostic
        })
    })
}

fn check_pattern(checked: Checked<'_>, pattern: &Pattern) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if !checked.reading.is_regex(checked.entry) {
        return found;
    }
    if pattern.contradicts_its_anchors() {
        let message = "this entry needs text before a `^` or after a `$`, so it can never match";
        found.push(checked.diagnose(
            Code::NeverMatches,
            message,
            r"write `\^` or `\$` for the character",
        ));
    }
    if !pattern.has_literal() {
        let message = "no fixed text is common to its matches, so it runs on every post";
        let advice = r"include text that the spam always has, as in `whatsapp\W*\d{10}`";
        found.push(checked.diagnose(Code::NoLiteral, message, advice));
    }
    if let Some(text) = pattern.runaway_text() {
        let message = format!(
            "a long run of {text:?} can be matched in very many ways, and backtracking tries them all"
        );
        let advice = "make the inner repeat possessive, as in `\\w++`, or give each round something that it must match";
        found.push(checked.diagnose(Code::Backtracking, message, advice));
    }
    found
}

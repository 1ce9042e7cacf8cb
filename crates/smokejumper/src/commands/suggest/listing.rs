//! Writes what was mined as lists, with the evidence in comments.

use std::io::{self, Write};

use smokejumper_authoring::suggest::{Estimate, Share, Suggestion};
use smokejumper_moderation::suggestions::{Mined, Suspect};
use smokejumper_scan::lists::Format;

use crate::escape::Visible;

const MOST_SUSPECTS: usize = 20;
const MOST_SUSPECTS_OF_AN_ENTRY: usize = 5;

/// A `bad_keywords.txt` that ends with the watchlist, commented out.
pub fn write_as_one(out: &mut impl Write, mined: &Mined) -> io::Result<()> {
    write_blacklist(out, mined)?;
    if watches(mined).next().is_some() {
        writeln!(
            out,
            "\n# FOR A WATCHLIST, and so commented out. `--out DIR` saves these as watched_keywords.txt."
        )?;
    }
    write_watches(out, mined, "# watch: ")
}

pub fn write_blacklist(out: &mut impl Write, mined: &Mined) -> io::Result<()> {
    write_summary(out, mined)?;
    if mined.missed > 0 {
        write_estimate(out, &mined.estimate)?;
    }
    write_suspects(out, &mined.suspects)?;
    for suggestion in blocks(mined) {
        write_evidence(out, suggestion, &mined.suspects)?;
        writeln!(out, "{}", suggestion.keyword)?;
    }
    Ok(())
}

/// A `watched_keywords.txt`, whose lines each say when and by whom they were added.
pub fn write_watchlist(out: &mut impl Write, mined: &Mined, unix_time: u64) -> io::Result<()> {
    writeln!(
        out,
        "# Entries that the evidence cannot carry onto a blacklist yet."
    )?;
    write_watches(out, mined, &format!("{unix_time}\tsuggest\t"))
}

fn write_watches(out: &mut impl Write, mined: &Mined, prefix: &str) -> io::Result<()> {
    for suggestion in watches(mined) {
        write_evidence(out, suggestion, &mined.suspects)?;
        writeln!(out, "{prefix}{}", suggestion.keyword)?;
    }
    Ok(())
}

fn blocks(mined: &Mined) -> impl Iterator<Item = &Suggestion> {
    mined.suggestions.iter().filter(|it| it.doubt.is_none())
}

fn watches(mined: &Mined) -> impl Iterator<Item = &Suggestion> {
    mined.suggestions.iter().filter(|it| it.doubt.is_some())
}

fn write_summary(out: &mut impl Write, mined: &Mined) -> io::Result<()> {
    let Mined {
        missed,
        caught,
        ordinary,
        ..
    } = mined;
    let spam = missed + caught;
    writeln!(
        out,
        "# Mined from {spam} spam and {ordinary} ordinary posts."
    )?;
    if *caught > 0 {
        writeln!(out, "# The lists catch {caught} of the spam posts already.")?;
    }
    let entries = blocks(mined).count();
    let new: usize = blocks(mined).map(|it| it.new_spam).sum();
    writeln!(
        out,
        "# Entries: {entries}. They catch {new} of the {missed} that are missed."
    )?;
    let entries = watches(mined).count();
    let new: usize = watches(mined).map(|it| it.new_spam).sum();
    if entries > 0 {
        writeln!(out, "# For a watchlist: {entries}. They catch {new} more.")?;
    }
    Ok(())
}

fn write_estimate(out: &mut impl Write, estimate: &Estimate) -> io::Result<()> {
    let precision = estimate.precision();
    let recall = estimate.recall();
    writeln!(
        out,
        "# Expect, on later posts of the same site with as much spam among them:"
    )?;
    writeln!(out, "#   precision {}", promised(precision.as_ref()))?;
    writeln!(out, "#   recall {}", promised(recall.as_ref()))?;
    writeln!(
        out,
        "# Estimate, on posts held out from the mining (the latest), with near-copies counted once:"
    )?;
    let seen =
        |share: Option<Share>| share.map_or("unknown".into(), |share| format!("{:.3}", share.seen));
    let Estimate { hit, all, .. } = estimate;
    writeln!(
        out,
        "#   precision {}, recall {} ({:.0} of {:.0} spam, {:.0} of {:.0} ordinary)",
        seen(precision),
        seen(recall),
        hit.spam,
        all.spam,
        hit.ordinary,
        all.ordinary
    )
}

/// Rounded outwards, so that it promises no more than was worked out.
fn promised(share: Option<&Share>) -> String {
    let Some(Share { range, .. }) = share else {
        return "unknown: there are too few posts to promise anything".into();
    };
    let least = (range.start() * 100.0).floor() / 100.0;
    let most = (range.end() * 100.0).ceil() / 100.0;
    format!("{least:.2} to {most:.2}")
}

fn write_suspects(out: &mut impl Write, suspects: &[Suspect]) -> io::Result<()> {
    if suspects.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "\n# Posts that look like spam but are not labelled so: {}. Label those that are, and mine again.",
        suspects.len()
    )?;
    write_some(out, "", suspects.iter(), MOST_SUSPECTS)
}

fn write_some<'a>(
    out: &mut impl Write,
    label: &str,
    mut suspects: impl Iterator<Item = &'a Suspect>,
    most: usize,
) -> io::Result<()> {
    for Suspect { id, headline, .. } in suspects.by_ref().take(most) {
        writeln!(out, "#   {label}{}: {}", Visible(id), Visible(headline))?;
    }
    match suspects.count() {
        0 => Ok(()),
        more => writeln!(out, "#   and {more} more"),
    }
}

fn write_evidence(
    out: &mut impl Write,
    suggestion: &Suggestion,
    suspects: &[Suspect],
) -> io::Result<()> {
    let Suggestion {
        draft,
        spam,
        new_spam,
        ordinary,
        held_out,
        ..
    } = suggestion;
    writeln!(
        out,
        "\n# {spam} spam ({new_spam} new), {ordinary} ordinary; held out: {:.0} spam, {:.0} ordinary",
        held_out.spam, held_out.ordinary
    )?;
    let list = draft.format.file_name();
    match (suggestion.doubt, draft.format) {
        (Some(doubt), _) => writeln!(out, "# Only for a watchlist: {doubt}")?,
        (None, Format::BadKeywords) => writeln!(out, "# Belongs on {list}")?,
        (None, _) => writeln!(out, "# Belongs on {list}, as {}", Visible(&draft.entry))?,
    }
    for quote in &suggestion.examples {
        writeln!(out, "#   spam: {}", Visible(quote))?;
    }
    for quote in &suggestion.counterexamples {
        writeln!(out, "#   ordinary: {}", Visible(quote))?;
    }
    for quote in &suggestion.excepted {
        writeln!(out, "#   excepted: {}", Visible(quote))?;
    }
    let is_hit = |suspect: &&Suspect| suggestion.suspects.binary_search(&suspect.place).is_ok();
    write_some(
        out,
        "looks like spam: ",
        suspects.iter().filter(is_hit),
        MOST_SUSPECTS_OF_AN_ENTRY,
    )
}

//! Merges entries that begin or end alike: `PAS` and `PBS` are `P(?:A|B)S`.
//!
//! Each entry joins a family for every head and tail that it could share, cut between words. The
//! families that share most are merged first, and an entry is merged at most once.

use std::cmp::Reverse;

use foldhash::HashMap;
use smokejumper_scan::lists::Format;

use super::Fate;
use super::pieces::{Kind, Piece, Shape};
use super::surroundings::Surroundings;

/// These keep a line readable, and far from the limits on an entry's size and work.
const LONGEST_MERGED: usize = 120;
const MOST_MERGED: usize = 12;
/// In letters and digits. Sharing `www.` or `.co.uk` does not make two entries neighbours.
const SHORTEST_HEAD: usize = 4;
const SHORTEST_TAIL: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Shared<'a> {
    Head(&'a str),
    Tail(&'a str),
}

/// What the entries of a family have in common. Those that share the most letters sort first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Family<'a> {
    letters: Reverse<usize>,
    shared: Shared<'a>,
    surroundings: &'a Surroundings,
    ends_with_anchor: bool,
}

struct Member<'p, 'a> {
    /// Its place in the list.
    index: usize,
    pieces: &'p [Piece<'a>],
}

pub(super) fn merge(
    format: Format,
    shapes: &[Option<Shape<'_>>],
    surroundings: &[Surroundings],
    fates: &mut [Fate],
    compiles: &dyn Fn(&str) -> bool,
) {
    let mut families = HashMap::<Family<'_>, Vec<Member<'_, '_>>>::default();
    for (index, shape) in shapes
        .iter()
        .enumerate()
        .filter(|&(index, _)| fates[index] == Fate::Kept)
    {
        let Some(shape) = shape.as_ref().filter(|shape| can_merge(format, shape)) else {
            continue;
        };
        let pieces = &shape.branches[0][..];
        let source = shape.source;
        for cut in (0..=pieces.len()).filter(|&cut| is_between_words(pieces, cut)) {
            let (head, tail) = pieces.split_at(cut);
            let at = head.iter().map(|piece| piece.text.len()).sum();
            let mut join = |letters, shared| {
                let family = Family {
                    letters: Reverse(letters),
                    shared,
                    surroundings: &surroundings[index],
                    ends_with_anchor: source.ends_with('$'),
                };
                families
                    .entry(family)
                    .or_default()
                    .push(Member { index, pieces });
            };
            let in_head = letters(head);
            if in_head >= SHORTEST_HEAD {
                join(in_head, Shared::Head(&source[..at]));
            }
            let in_tail = letters(tail);
            if in_tail >= SHORTEST_TAIL {
                join(in_tail, Shared::Tail(&source[at..]));
            }
        }
    }
    let mut families = Vec::from_iter(
        families
            .into_iter()
            .filter(|(_, members)| members.len() > 1),
    );
    families.sort_unstable_by_key(|&(key, _)| key);
    for (_, mut members) in families {
        members.retain(|member| fates[member.index] == Fate::Kept);
        let mut rest = &members[..];
        while rest.len() > 1 {
            // As many of the next members as fit in one line.
            let lines = (2..=rest.len().min(MOST_MERGED))
                .map_while(|count| Some((count, joined(&rest[..count])?)));
            let longest = lines
                .take_while(|(_, line)| line.len() <= LONGEST_MERGED)
                .last();
            let Some((count, line)) = longest.filter(|(_, line)| compiles(line)) else {
                rest = &rest[1..];
                continue;
            };
            let first = rest[0].index;
            fates[first] = Fate::Widened(line);
            for member in &rest[1..count] {
                fates[member.index] = Fate::Merged(first);
            }
            rest = &rest[count..];
        }
    }
}

/// A merged entry reports one match for each start. That loses nothing as long as its branches are plain:
/// a match that misses a disguise is then a hit as written. A `$` is shared by all branches or by none.
fn can_merge(format: Format, shape: &Shape<'_>) -> bool {
    let source = shape.source;
    let has_inner_end =
        !format.is_for_links() && source.strip_suffix('$').unwrap_or(source).contains('$');
    // A `#` is a comment, or could become one.
    shape.is_plain
        && shape.branches.len() == 1
        && source.len() < LONGEST_MERGED
        && !source.contains('#')
        && !has_inner_end
}

fn is_letter(piece: &Piece<'_>) -> bool {
    matches!(piece.kind, Kind::Char(c) if c.is_alphanumeric())
}

fn letters(pieces: &[Piece<'_>]) -> usize {
    pieces.iter().filter(|piece| is_letter(piece)).count()
}

fn is_between_words(pieces: &[Piece<'_>], cut: usize) -> bool {
    let is_in_word = |piece: &Piece<'_>| piece.text.starts_with(char::is_alphanumeric);
    cut == 0 || cut == pieces.len() || !(is_in_word(&pieces[cut - 1]) && is_in_word(&pieces[cut]))
}

/// The one entry that stands for `members`. `None` if it would put one group inside another, which is
/// hard to read.
fn joined(members: &[Member<'_, '_>]) -> Option<String> {
    let all = || members.iter().map(|member| member.pieces);
    let first = members[0].pieces;
    let shortest = all().map(<[_]>::len).min().unwrap_or(0);
    // The pieces that all share at each end, cut back so that no word is split.
    let same_head = (0..shortest)
        .take_while(|&at| all().all(|it| it[at].text == first[at].text))
        .count();
    let head = (0..=same_head)
        .rfind(|&cut| all().all(|it| is_between_words(it, cut)))
        .unwrap_or(0);
    let same_tail = (1..=shortest - head)
        .take_while(|&back| {
            all().all(|it| it[it.len() - back].text == first[first.len() - back].text)
        })
        .count();
    let tail = (0..=same_tail)
        .rfind(|&back| all().all(|it| is_between_words(it, it.len() - back)))
        .unwrap_or(0);

    let text = |pieces: &[Piece<'_>]| String::from_iter(pieces.iter().map(|piece| piece.text));
    let mut branches = Vec::new();
    for pieces in all() {
        // A middle that is itself a choice gives its branches, so that groups do not nest.
        let middles = match &pieces[head..pieces.len() - tail] {
            [
                Piece {
                    kind: Kind::Choice(inner),
                    ..
                },
            ] => inner.iter().map(|branch| text(branch)).collect(),
            middle => vec![text(middle)],
        };
        for middle in middles {
            if !branches.contains(&middle) {
                branches.push(middle);
            }
        }
    }
    let optional = if branches.iter().any(String::is_empty) {
        "?"
    } else {
        ""
    };
    branches.retain(|branch| !branch.is_empty());
    let head = text(&first[..head]);
    let tail = text(&first[first.len() - tail..]);
    let middle = branches.join("|");
    (!middle.contains('(')).then(|| format!("{head}(?:{middle}){optional}{tail}"))
}

//! Drops the entries that others cover.
//!
//! If the pieces of `pills` stand in a row among those of `cheap pills`, then every match of the second
//! holds a match of the first. All entries go into one trie of pieces, and each is walked through it
//! from every place where a match may start, so the work grows with the list and not with its square.
//!
//! A disguised hit must touch the disguise, and the inner match may not. But then nothing in or next
//! to it was undone, and so a plain entry finds it in the text as written.

use foldhash::HashMap;
use smokejumper_scan::lists::Format;

use super::Fate;
use super::pieces::{Kind, Piece, Shape};
use super::placement::{Match, is_word};
use super::surroundings::Surroundings;

/// For one variant. Giving up only keeps an entry.
const MOST_STEPS: usize = 10_000;
/// How many entries one node of the trie remembers. Forgetting one also only keeps an entry.
const MOST_OWNERS: usize = 8;
/// Each can match one separator, and those with a quantifier but `+` can match nothing.
const GAPS: [&str; 12] = [
    r"\W", r"\W+", r"\W?", r"\W?+", r"\W*", r"\W*+", r"[\W_]", r"[\W_]+", r"[\W_]?", r"[\W_]?+",
    r"[\W_]*", r"[\W_]*+",
];
const ROOT: u32 = 0;

/// Two pieces with one label match the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Label<'a> {
    Char(char),
    Text(&'a str),
}

impl<'a> Label<'a> {
    fn of(piece: &Piece<'a>, format: Format) -> Self {
        match piece.kind {
            // Outside MediaWiki, `I` also matches `ı`, which `i` does not.
            Kind::Char('I') if format.proven() != Format::SpamBlacklist => Self::Char('I'),
            Kind::Char(c) => Self::Char(c.to_ascii_lowercase()),
            _ => Self::Text(piece.text),
        }
    }
}

#[derive(Default)]
struct Trie<'a> {
    edges: HashMap<(u32, Label<'a>), u32>,
    /// The edges of each node that are `.`, `\b` or one of [`GAPS`].
    loose_edges: HashMap<u32, Vec<(&'a str, u32)>>,
    /// The entries with a variant that ends at each node.
    owners: HashMap<u32, Vec<usize>>,
}

/// How far a walk has come: to `node` of the trie, and to the piece `at` of the entry.
struct Walk {
    node: u32,
    at: usize,
}

pub(super) fn drop_covered(
    format: Format,
    shapes: &[Option<Shape<'_>>],
    surroundings: &[Surroundings],
    fates: &mut [Fate],
) {
    let shapes = || {
        shapes
            .iter()
            .enumerate()
            .filter_map(|(index, shape)| Some((index, shape.as_ref()?)))
    };
    let mut trie = Trie::default();
    // `$` sees past a final newline, and so further than the argument about disguises allows.
    let sees_far =
        |shape: &Shape<'_>| !format.is_for_links() && shape.source.replace(r"\$", "").contains('$');
    for (index, shape) in shapes().filter(|(_, shape)| shape.is_plain && !sees_far(shape)) {
        // One without any fixed text is a slip, as in `pills|`, and must not wipe out the list.
        let has_text = |variant: &&Vec<&Piece<'_>>| {
            variant
                .iter()
                .any(|piece| matches!(piece.kind, Kind::Char(_)))
        };
        for variant in shape.variants().iter().filter(has_text) {
            trie.insert(format, variant, index);
        }
    }
    // Each drop relies only on entries that are still there. From the end, so the first of two equals stays.
    for (index, shape) in shapes().rev() {
        let can_cover = |other: usize| {
            other != index
                && fates[other] == Fate::Kept
                && surroundings[index].can_yield_to(&surroundings[other])
        };
        let variants = shape.variants();
        let covers = variants
            .iter()
            .map(|pieces| trie.find(Match { format, pieces }, &can_cover));
        // Every variant must be covered, though not all by the same entry.
        if let Some(mut covers) = covers.collect::<Option<Vec<_>>>() {
            covers.sort_unstable();
            covers.dedup();
            fates[index] = Fate::Covered(covers);
        }
    }
}

impl<'a> Trie<'a> {
    fn insert(&mut self, format: Format, variant: &[&Piece<'a>], owner: usize) {
        let mut node = ROOT;
        for piece in variant {
            let fresh = self.edges.len() as u32 + 1;
            let edge = self.edges.entry((node, Label::of(piece, format)));
            let next = *edge.or_insert(fresh);
            if next == fresh && (matches!(piece.text, "." | r"\b") || GAPS.contains(&piece.text)) {
                let loose = self.loose_edges.entry(node).or_default();
                loose.push((piece.text, next));
            }
            node = next;
        }
        let owners = self.owners.entry(node).or_default();
        if owners.len() < MOST_OWNERS && !owners.contains(&owner) {
            owners.push(owner);
        }
    }

    /// An entry that matches wherever `inner` does.
    fn find(&self, inner: Match<'_, 'a>, can_cover: &dyn Fn(usize) -> bool) -> Option<usize> {
        let starts = (0..inner.pieces.len())
            .rev()
            .filter(|&at| inner.can_start_at(at));
        let mut open: Vec<_> = starts.map(|at| Walk { node: ROOT, at }).collect();
        for _ in 0..MOST_STEPS {
            let Walk { node, at } = open.pop()?;
            let mut owners = self.owners.get(&node).into_iter().flatten();
            if let Some(&owner) = owners.find(|&&owner| can_cover(owner))
                && inner.can_end_at(at)
            {
                return Some(owner);
            }
            for &(loose, next) in self.loose_edges.get(&node).into_iter().flatten() {
                if let Some(count) = pieces_taken(loose, inner, at) {
                    open.push(Walk {
                        node: next,
                        at: at + count,
                    });
                }
            }
            let Some(piece) = inner.pieces.get(at) else {
                continue;
            };
            if let Some(&next) = self.edges.get(&(node, Label::of(piece, inner.format))) {
                open.push(Walk {
                    node: next,
                    at: at + 1,
                });
            }
            // An assertion takes no text, so the covering entry need not have it.
            if matches!(piece.kind, Kind::Assertion) {
                open.push(Walk { node, at: at + 1 });
            }
        }
        None
    }
}

/// How many pieces of `inner`, from `at`, the piece `loose` is sure to be able to match.
fn pieces_taken(loose: &str, inner: Match<'_, '_>, at: usize) -> Option<usize> {
    let char_at = |at: usize| match inner.pieces.get(at)?.kind {
        Kind::Char(c) => Some(c),
        _ => None,
    };
    // Before a letter, even a possessive gap has to stop.
    let is_letter = |at| char_at(at).is_some_and(|c| c.is_ascii_alphanumeric());
    match loose {
        r"\b" => inner.has_boundary_at(at).then_some(0),
        "." => char_at(at).map(|_| 1),
        _ if is_letter(at) => loose.contains(['?', '*']).then_some(0),
        _ => {
            let is_separator = char_at(at).is_some() && is_word(inner.pieces[at]) == Some(false);
            (is_separator && is_letter(at + 1)).then_some(1)
        }
    }
}

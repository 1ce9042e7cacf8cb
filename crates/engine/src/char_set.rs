//! A character class, with what the matcher and the gate ask of it worked out once.

use std::sync::LazyLock;

use regex_syntax::hir::ClassUnicode;

use crate::byte_set::ByteSet;
use crate::unicode::{self, Case, WORD};
use crate::view::View;

/// A class with more members than this is not spelled out in literals.
const MOST_LISTED: usize = 40;

#[derive(Debug)]
pub(crate) struct CharSet {
    /// The first byte of each member. For ASCII, that is the member.
    pub(crate) first_bytes: ByteSet,
    /// What the members are to a sweep.
    pub(crate) symbols: ByteSet,
    /// Beyond ASCII, whether it has the word characters and the others, if it has all or none of each.
    /// That spares `\w`, `.` and `[^<]` a binary search.
    beyond_ascii: Option<[bool; 2]>,
    class: ClassUnicode,
    folded: Appearance,
    skeleton: Appearance,
}

/// What the members of a class become in a view.
#[derive(Debug)]
pub(crate) struct Appearance {
    /// Whether the view drops some member.
    pub(crate) may_vanish: bool,
    /// What the others become, unless they are too many.
    pub(crate) chars: Option<Vec<char>>,
}

impl CharSet {
    pub(crate) fn new(class: ClassUnicode) -> Self {
        let first_bytes = class
            .iter()
            .flat_map(|range| first_byte(range.start())..=first_byte(range.end()));
        let mut kept = WORD.clone();
        kept.difference(&unicode::class_of([('_', '_')]));
        kept.intersect(&class);
        Self {
            first_bytes: first_bytes.collect(),
            beyond_ascii: beyond_ascii(&class),
            symbols: crate::symbols::symbols_of(&class),
            folded: Appearance {
                may_vanish: false,
                chars: list_folded(&class),
            },
            skeleton: Appearance {
                may_vanish: kept != class,
                chars: list_folded(&kept),
            },
            class,
        }
    }

    #[inline]
    pub(crate) fn contains(&self, c: char) -> bool {
        match self.beyond_ascii {
            _ if c.is_ascii() => self.first_bytes.contains(c as u8),
            Some([words, others]) => {
                if words == others || unicode::is_word(c) {
                    words
                } else {
                    others
                }
            }
            None => unicode::contains(&self.class, c),
        }
    }

    #[inline]
    pub(crate) fn has_all_beyond_ascii(&self) -> bool {
        self.beyond_ascii == Some([true, true])
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = char> {
        self.class
            .iter()
            .flat_map(|range| range.start()..=range.end())
    }

    pub(crate) fn appearance(&self, view: View) -> &Appearance {
        match view {
            View::Folded => &self.folded,
            View::Skeleton => &self.skeleton,
        }
    }
}

fn beyond_ascii(class: &ClassUnicode) -> Option<[bool; 2]> {
    static NOT_WORD: LazyLock<ClassUnicode> = LazyLock::new(|| {
        let mut others = WORD.clone();
        others.negate();
        others
    });
    fn ranges(class: &ClassUnicode) -> impl Iterator<Item = (char, char)> {
        class
            .iter()
            .filter(|range| !range.end().is_ascii())
            .map(|range| (range.start().max('\u{80}'), range.end()))
    }
    match ranges(class).next() {
        None => Some([false, false]),
        Some(('\u{80}', char::MAX)) => Some([true, true]),
        _ if ranges(class).eq(ranges(&WORD)) => Some([true, false]),
        _ => ranges(class).eq(ranges(&NOT_WORD)).then_some([false, true]),
    }
}

fn list_folded(class: &ClassUnicode) -> Option<Vec<char>> {
    let members = class.iter().flat_map(|range| range.start()..=range.end());
    // No character has more than four cases, so this many are enough to overflow the list.
    let mut folded: Vec<_> = members
        .take(4 * MOST_LISTED + 1)
        .map(unicode::fold)
        .collect();
    folded.sort_unstable();
    folded.dedup();
    (folded.len() <= MOST_LISTED).then_some(folded)
}

fn first_byte(c: char) -> u8 {
    c.encode_utf8(&mut [0; 4]).as_bytes()[0]
}

/// The bytes that can begin a character which `case` equates with `c`.
pub(crate) fn first_bytes_of(c: char, case: Case) -> ByteSet {
    let mut bytes = ByteSet::from_iter([first_byte(c)]);
    if case == Case::Exact {
        return bytes;
    }
    let folded = if case == Case::Ignore {
        unicode::fold(c)
    } else {
        c.to_ascii_lowercase()
    };
    bytes.insert(first_byte(folded));
    bytes.insert(first_byte(folded.to_ascii_uppercase()));
    // Another case may begin with another byte. These three have cases beyond ASCII, such as `ſ`.
    if case == Case::Ignore && (!c.is_ascii() || matches!(folded, 'i' | 'k' | 's')) {
        bytes |= ByteSet::LEADS;
    }
    bytes
}

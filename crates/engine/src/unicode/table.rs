//! A character's properties in one look-up. Pages of the table are filled on first use, since a
//! site's posts use few of them.

use std::sync::{LazyLock, OnceLock};

use regex_syntax::hir::ClassUnicode;

use super::boundary::WordBreak;
use super::{DOTLESS_I, DOTTED_CAPITAL_I, class_of, contains, lookup};

const PAGE_SIZE: usize = 128;
const PAGE_COUNT: usize = (char::MAX as usize + 1) / PAGE_SIZE;

static PAGES: [OnceLock<Box<[Traits; PAGE_SIZE]>>; PAGE_COUNT] =
    [const { OnceLock::new() }; PAGE_COUNT];

/// What `\w` matches.
pub(crate) static WORD: LazyLock<ClassUnicode> = LazyLock::new(|| known(r"\w"));
pub(super) static CASED: LazyLock<ClassUnicode> = LazyLock::new(|| known(r"\p{Cased}"));
static PICTOGRAPHS: LazyLock<ClassUnicode> = LazyLock::new(|| known(r"\p{Extended_Pictographic}"));
static WORD_BREAKS: LazyLock<Vec<(WordBreak, ClassUnicode)>> = LazyLock::new(|| {
    WordBreak::NAMED
        .iter()
        .map(|&(value, name)| (value, known(&format!(r"\p{{wb={name}}}"))))
        .collect()
});

fn known(class: &str) -> ClassUnicode {
    lookup(class).expect("regex-syntax is built with its Unicode tables")
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    pub(crate) folded: char,
    pub(crate) is_word: bool,
    pub(crate) is_pictograph: bool,
    pub(crate) word_break: WordBreak,
}

impl Traits {
    #[inline]
    pub(crate) fn of(c: char) -> Self {
        let page = c as usize / PAGE_SIZE;
        let index = c as usize % PAGE_SIZE;
        PAGES[page].get_or_init(|| fill(page))[index]
    }

    fn work_out(c: char) -> Self {
        let mut cases = class_of([(c, c)]);
        cases.case_fold_simple();
        let lowest = cases.ranges()[0].start().to_ascii_lowercase();
        let word_break = WORD_BREAKS.iter().find(|(_, class)| contains(class, c));
        Self {
            folded: if matches!(c, DOTLESS_I | DOTTED_CAPITAL_I) {
                'i'
            } else {
                lowest
            },
            is_word: contains(&WORD, c),
            is_pictograph: contains(&PICTOGRAPHS, c),
            word_break: word_break.map_or(WordBreak::Other, |&(value, _)| value),
        }
    }
}

#[cold]
fn fill(page: usize) -> Box<[Traits; PAGE_SIZE]> {
    let char_at = |index| char::from_u32((page * PAGE_SIZE + index) as u32).unwrap_or_default();
    Box::new(std::array::from_fn(|index| {
        Traits::work_out(char_at(index))
    }))
}

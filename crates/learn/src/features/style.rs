//! How a post is written, whatever it says. These carry the model while it knows few words.
//!
//! A count becomes a key for each step that it reaches, so more of something weighs at least what less of it does.

use std::ops::AddAssign;

use smokejumper_text::mapped::Mapped;
use smokejumper_text::unicode::is_wordy;
use smokejumper_text::{Disguise, View};

use super::keys::{Hash, Keys, hash};
use super::links::FoundLink;
use super::{Group, Subject};

/// The disguises that nobody has by chance, and what evidence calls them.
const TRICKS: [(Disguise, &str); 5] = [
    (Disguise::StyledLetters, "styled letters"),
    (Disguise::LookAlikes, "mixed scripts"),
    (Disguise::StackedMarks, "stacked marks"),
    (Disguise::PartedLetters, "parted letters"),
    (Disguise::Invisibles, "invisible characters"),
];
/// The digits of a phone number may stand so many marks apart.
const WIDEST_GAP: usize = 2;

/// A disguise in the shown text.
#[derive(Clone, Copy)]
pub(super) struct Trick {
    pub(super) at: usize,
    /// In [`TRICKS`].
    row: usize,
}

impl Trick {
    /// In order.
    pub(super) fn all_in(shown: &Mapped<'_>) -> Vec<Self> {
        let mut tricks = Vec::new();
        for place in shown.places() {
            let rows = (0..TRICKS.len()).filter(|&row| place.disguises.has(TRICKS[row].0));
            tricks.extend(rows.map(|row| Self {
                at: place.range.start,
                row,
            }));
        }
        tricks
    }

    pub(super) fn hash(self) -> Hash {
        hash("trick", "").with(self.row as u64)
    }
}

/// The characters of a word, in sixteen bits each: all of them, its capitals, its small letters and its digits.
/// So a character is counted with one addition. No field is read for long enough to overflow them.
#[derive(Clone, Copy)]
pub(super) struct Spelling(u64);

impl Spelling {
    pub(super) const NONE: Self = Self(0);
    pub(super) const CAPITAL: Self = Self(1 | 1 << 16);
    pub(super) const SMALL: Self = Self(1 | 1 << 32);
    pub(super) const DIGIT: Self = Self(1 | 1 << 48);

    pub(super) fn of(c: char) -> Self {
        match c {
            _ if c.is_lowercase() => Self::SMALL,
            _ if c.is_uppercase() => Self::CAPITAL,
            _ if c.is_numeric() => Self::DIGIT,
            _ => Self(1),
        }
    }

    #[inline]
    fn counts(self) -> Counts {
        let [len, capitals, small, digits] =
            [0, 16, 32, 48].map(|shift| usize::from((self.0 >> shift) as u16));
        Counts {
            len,
            capitals,
            small,
            digits,
        }
    }
}

impl AddAssign for Spelling {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

#[derive(Clone, Copy, Default)]
struct Counts {
    len: usize,
    capitals: usize,
    small: usize,
    digits: usize,
}

#[derive(Default)]
pub(super) struct Style {
    all: Counts,
    shouted_words: usize,
    /// Words of letters and digits, and those of them without a small letter.
    codes: usize,
    shouted_codes: usize,
    emoji: usize,
    exclamations: usize,
    questions: usize,
    currencies: usize,
    /// The digits of the number that is being read, the marks since its last, and the most digits of any.
    number: usize,
    gap: usize,
    longest_number: usize,
    tricks: [usize; TRICKS.len()],
    links: usize,
    bare_links: usize,
    labelled_links: usize,
    images: usize,
    pieces_of_code: usize,
    quotations: usize,
}

impl Style {
    pub(super) fn count_page(&mut self, view: &View<'_>, links: &[FoundLink]) {
        let page = view.page();
        self.links += links.len();
        self.bare_links += links.iter().filter(|link| link.is_bare).count();
        // Those that are whitelisted, or older than an edit, are not among `links`.
        self.labelled_links += page.anchors.len().min(links.len());
        self.images += page.images.len();
        self.pieces_of_code += page.code.len();
        self.quotations += usize::from(!page.quotes.is_empty());
    }

    #[inline]
    pub(super) fn count_word(&mut self, word: Spelling) {
        let word = word.counts();
        self.all.len += word.len;
        self.all.capitals += word.capitals;
        self.all.small += word.small;
        self.all.digits += word.digits;
        let is_code = (word.digits >= 2) & (word.capitals + word.small >= 3);
        self.shouted_words += usize::from((word.capitals >= 3) & (word.small == 0));
        self.codes += usize::from(is_code);
        self.shouted_codes += usize::from(is_code & (word.small == 0));
        let goes_on = (word.digits == word.len) & (self.gap <= WIDEST_GAP);
        self.number = word.digits + if goes_on { self.number } else { 0 };
        self.longest_number = self.longest_number.max(self.number);
        self.gap = 0;
    }

    /// A character that is in no spaced word.
    #[inline]
    pub(super) fn count_other(&mut self, c: char) {
        self.all.len += 1;
        self.gap += 1;
        match c {
            ' ' | '-' | '(' | ')' | '.' => return,
            '!' | '！' => self.exclamations += 1,
            '?' | '？' | '؟' => self.questions += 1,
            '$' | '£' | '¥' | '\u{20a0}'..='\u{20cf}' => self.currencies += 1,
            '\u{2190}'..'\u{3000}' | '\u{1f000}'.. => self.emoji += usize::from(!is_wordy(c)),
            _ => {}
        }
        self.number = 0;
    }

    pub(super) fn count_trick(&mut self, trick: Trick) {
        self.tricks[trick.row] += 1;
    }

    pub(super) fn add_to(&self, keys: &mut Keys) {
        let mut add = |name: &'static str, count: usize, steps: &[usize]| {
            if count >= steps[0] {
                let named = hash(name, "");
                keys.about(Subject::Trait(name), |keys| {
                    for &step in steps.iter().take_while(|&&step| count >= step) {
                        keys.add(Group::Style, named.with(step as u64));
                    }
                });
            }
        };
        let Counts {
            len,
            capitals,
            small,
            digits,
        } = self.all;
        add(
            "its length",
            len,
            &[12, 25, 40, 60, 90, 140, 250, 500, 1000, 2000],
        );
        add("no links", usize::from(self.links == 0), &[1]);
        add("links", self.links, &[1, 2, 4, 8]);
        add("links without a scheme", self.bare_links, &[1]);
        add("links with labels", self.labelled_links, &[1, 3]);
        add("images", self.images, &[1]);
        add("code", self.pieces_of_code, &[1]);
        add("a quotation", self.quotations, &[1]);
        add("emoji", self.emoji, &[1, 2, 4, 8]);
        add("exclamation marks", self.exclamations, &[1, 3]);
        add("a question mark", self.questions, &[1]);
        add("a currency sign", self.currencies, &[1]);
        add(
            "capital letters",
            100 * capitals / (capitals + small + 1),
            &[10, 25, 60],
        );
        add("words in capitals", self.shouted_words, &[1, 3, 8]);
        add("digits", 100 * digits / (len + 1), &[3, 10]);
        add("a number", self.longest_number, &[2, 3, 5, 9]);
        add("words with digits", self.codes, &[1, 3]);
        add("words of capitals and digits", self.shouted_codes, &[1]);
        for (&(_, name), count) in TRICKS.iter().zip(self.tricks) {
            add(name, count, &[1, 3, 8]);
        }
        add("disguised words", self.tricks.iter().sum(), &[1, 2, 4]);
    }
}

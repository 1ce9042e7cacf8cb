//! Finds the features of a text.
//!
//! A feature is anything that an entry could say of the text. `call 5551234` has the two words, the
//! stem `call\w*`, shapes such as `\d{7}`, and phrases such as `call\W+\d{7}`. Nearly all are
//! useless, so they are only visited here, and the caller keeps the few that it wants.

use smokejumper_text::public_suffix;

use super::features::{Feature, MOST_BETWEEN, STEM_LENGTHS, Shape, Term, first_chars};
use super::lettering::each_trick;
use super::words::{Word, stands_alone};

const FRAGMENT_LENGTHS: std::ops::RangeInclusive<usize> = 5..=10;
const LONGEST_WORD: usize = 48;
const LONGEST_HOST_LABELS: usize = 8;
/// A run of so many digits is a code or a phone number, wherever it stands.
const DIGIT_RUNS: [usize; 4] = [5, 7, 9, 11];
const PHONE_DIGITS: std::ops::RangeInclusive<usize> = 9..=15;
const CURRENCIES: [char; 8] = ['$', '£', '€', '¥', '₹', '₽', '₩', '₦'];

/// The terms that a word can be in a phrase.
#[derive(Clone, Copy)]
struct Forms<'a> {
    exact: Term<'a>,
    /// Its stem, or for a number its count of digits.
    general: Option<Term<'a>>,
}

impl<'a> Forms<'a> {
    fn of(word: &Word<'a>) -> Self {
        Self {
            exact: Term::new(Shape::Word, word.text),
            general: general(word),
        }
    }

    /// The general term, if the word is a number.
    fn number(self) -> Option<Term<'a>> {
        self.general.filter(|term| term.shape != Shape::Stem)
    }
}

/// Visits the parts of a feature before the feature itself.
pub(super) fn each_feature(words: &[Word<'_>], visit: &mut impl FnMut(Feature<'_>)) {
    let forms: Vec<_> = words.iter().map(Forms::of).collect();
    for (at, word) in words.iter().enumerate() {
        // `back` is how many words before this one the feature begins.
        let mut emit = |terms: &[Term<'_>], back: usize, is_loose| {
            let is_markup = words[at - back..=at].iter().any(|word| word.is_markup);
            visit(Feature {
                terms,
                is_loose,
                is_markup,
                is_linked: word.gap == "://",
            });
        };
        each_trick(word.text, |pattern| {
            emit(&[Term::new(Shape::Lettering, pattern)], 0, false)
        });
        if word.text.len() > LONGEST_WORD {
            continue;
        }
        let last = forms[at];
        emit(&[last.exact], 0, false);
        each_variant(word, |term| emit(&[term], 0, false));
        phone_number(words, at, |term| emit(&[term], 0, false));
        each_part_of_host(words, at, |term| emit(&[term], 0, false));

        // Loose phrases: two words, with up to `MOST_BETWEEN` others between them.
        if !word.text.starts_with(stands_alone) {
            for back in 1..=(MOST_BETWEEN + 1).min(at) {
                let earlier = forms[at - back].exact;
                emit(&[earlier, last.exact], back, true);
                if let Some(number) = last.number() {
                    emit(&[earlier, number], back, true);
                }
            }
        }

        // Two words in a row.
        if at < 1 {
            continue;
        }
        let before = forms[at - 1];
        emit(&[before.exact, last.exact], 1, false);
        if let Some(general) = last.general {
            emit(&[before.exact, general], 1, false);
        }
        if let Some(number) = before.number() {
            emit(&[number, last.exact], 1, false);
        }

        // Three words in a row.
        if at < 2 {
            continue;
        }
        let three = [forms[at - 2], before, last];
        emit(&three.map(|forms| forms.exact), 2, false);
        if three.iter().any(|forms| forms.number().is_some()) {
            let terms = three.map(|forms| forms.number().unwrap_or(forms.exact));
            emit(&terms, 2, false);
        }
    }
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The one variant that also stands in phrases.
fn general<'a>(word: &Word<'a>) -> Option<Term<'a>> {
    if is_number(word.text) {
        return Some(Term::new(Shape::Digits(word.text.len()), ""));
    }
    let stem = first_chars(word.text, *STEM_LENGTHS.start());
    let letters = stem.chars().filter(|c| c.is_alphabetic()).count();
    (letters == *STEM_LENGTHS.start()).then(|| Term::new(Shape::Stem, stem))
}

/// The wider terms that also match `word`: its stems, and the shapes of its digits.
fn each_variant<'a>(word: &Word<'a>, mut visit: impl FnMut(Term<'_>)) {
    let text = word.text;
    let letters = text
        .char_indices()
        .take_while(|(_, c)| c.is_alphabetic())
        .take(*STEM_LENGTHS.end());
    for (at, c) in letters.skip(STEM_LENGTHS.start() - 1) {
        visit(Term::new(Shape::Stem, &text[..at + c.len_utf8()]));
    }
    let run = text
        .split(|c: char| !c.is_ascii_digit())
        .map(str::len)
        .max()
        .unwrap_or(0);
    for least in DIGIT_RUNS {
        if run >= least {
            visit(Term::new(Shape::Run(least), ""));
        }
    }
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let starts_with_digit = unit.len() < text.len();
    if unit.is_empty() {
        // The first digits of a long number say what kind it is.
        let most_kept = text.len().saturating_sub(3).min(3);
        for kept in 0..=most_kept {
            visit(Term::new(Shape::Digits(text.len() - kept), &text[..kept]));
        }
    } else if starts_with_digit {
        visit(Term::new(Shape::Unit, unit));
    }
    if starts_with_digit && let Some(rest) = word.gap.strip_suffix(CURRENCIES) {
        visit(Term::new(Shape::Amount, &word.gap[rest.len()..]));
    }
}

/// The one that begins at this word.
fn phone_number(words: &[Word<'_>], at: usize, visit: impl FnOnce(Term<'_>)) {
    let word = &words[at];
    let later = &words[at + 1..];
    // A number in an address is an id.
    if word.gap.ends_with(['/', '=', '#']) {
        return;
    }
    if is_number(word.text) && word.text.len() < *PHONE_DIGITS.start() {
        let is_group = |next: &&Word<'_>| {
            is_number(next.text) && next.gap.len() <= 3 && !next.gap.contains([',', ':', '/', '\n'])
        };
        let later_groups = later.iter().take(6).take_while(is_group);
        let mut groups = vec![word.text];
        groups.extend(later_groups.map(|group| group.text));
        let digits: usize = groups.iter().map(|group| group.len()).sum();
        if PHONE_DIGITS.contains(&digits) {
            visit(Term::new(Shape::Phone, &groups.join(" ")));
        }
    } else if is_number(word.text) && PHONE_DIGITS.contains(&word.text.len()) {
        visit(Term::new(Shape::Phone, word.text));
    }
}

/// The parts of the host name that begins at this word.
fn each_part_of_host(words: &[Word<'_>], at: usize, mut visit: impl FnMut(Term<'_>)) {
    let word = &words[at];
    let later = &words[at + 1..];
    let is_joined = |word: &Word<'_>| matches!(word.gap, "." | "-");
    if (at > 0 && is_joined(word)) || !later.first().is_some_and(is_joined) {
        return;
    }
    let labels = later
        .iter()
        .take_while(|next| is_joined(next))
        .take(LONGEST_HOST_LABELS);
    let mut host = word.text.to_owned();
    for label in labels {
        host.push_str(label.gap);
        host.push_str(label.text);
    }
    let is_linked = word.gap == "://";
    // Outside a link, only a known ending tells a host from two words with a dot between them.
    let suffix = public_suffix::suffix(&host).filter(|suffix| is_linked || suffix.is_known());
    let Some(suffix) = suffix else {
        return;
    };
    let Some(domain) = public_suffix::domain(&host) else {
        return;
    };
    let ending = host.rsplit('.').next().unwrap_or_default();
    visit(Term::new(Shape::Domain, domain));
    visit(Term::new(Shape::Ending, ending));
    if matches!(ending, "com" | "net" | "org") {
        visit(Term::new(Shape::UsualEnding, ""));
    }
    let name = if is_linked {
        &host[..host.len() - suffix.as_bytes().len()]
    } else {
        ""
    };
    for letters in name
        .split(|c: char| !c.is_ascii_alphabetic())
        .filter(|letters| letters.len() <= LONGEST_WORD)
    {
        for length in FRAGMENT_LENGTHS.take_while(|length| *length <= letters.len()) {
            for start in 0..=letters.len() - length {
                visit(Term::new(Shape::Fragment, &letters[start..start + length]));
            }
        }
    }
}

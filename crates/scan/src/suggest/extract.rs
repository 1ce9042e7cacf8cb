//! Finds the features of a text.

use super::features::{Feature, MOST_BETWEEN, STEM_LENGTHS, Shape, Term, first_chars};
use super::words::{Word, stands_alone};
use crate::public_suffix;

const FRAGMENT_LENGTHS: std::ops::RangeInclusive<usize> = 5..=10;
const LONGEST_WORD: usize = 48;
const LONGEST_HOST_LABELS: usize = 8;
/// A run of so many digits is a code or a phone number, wherever it stands.
const DIGIT_RUNS: [usize; 4] = [5, 7, 9, 11];
const PHONE_DIGITS: std::ops::RangeInclusive<usize> = 9..=15;
const CURRENCIES: [char; 8] = ['$', '£', '€', '¥', '₹', '₽', '₩', '₦'];

/// Visits the parts of a feature before the feature itself.
pub(super) fn each_feature(words: &[Word<'_>], visit: &mut impl FnMut(Feature<'_>)) {
    let forms = Vec::from_iter(
        words
            .iter()
            .map(|word| (Term::new(Shape::Word, word.text), general(word))),
    );
    for (at, word) in words
        .iter()
        .enumerate()
        .filter(|(_, word)| word.text.len() <= LONGEST_WORD)
    {
        let mut emit = |terms: &[Term<'_>], back: usize, is_loose| {
            let is_markup = words[at - back..=at].iter().any(|word| word.is_markup);
            visit(Feature {
                terms,
                is_loose,
                is_markup,
                is_linked: word.gap == "://",
            });
        };
        let (last, general) = forms[at];
        emit(&[last], 0, false);
        each_variant(word, |term| emit(&[term], 0, false));
        phone_number(words, at, |term| emit(&[term], 0, false));
        each_part_of_host(words, at, |term| emit(&[term], 0, false));
        let number = |(_, general): (Term<'_>, Option<Term<'_>>)| {
            general.is_some_and(|term| term.shape != Shape::Stem)
        };
        for back in
            (1..=(MOST_BETWEEN + 1).min(at)).filter(|_| !word.text.starts_with(stands_alone))
        {
            emit(&[forms[at - back].0, last], back, true);
            if let (Some(shape), true) = (general, number(forms[at])) {
                emit(&[forms[at - back].0, shape], back, true);
            }
        }
        let Some(&before) = at.checked_sub(1).map(|at| &forms[at]) else {
            continue;
        };
        emit(&[before.0, last], 1, false);
        general
            .into_iter()
            .for_each(|general| emit(&[before.0, general], 1, false));
        if let (Some(shape), true) = (before.1, number(before)) {
            emit(&[shape, last], 1, false);
        }
        let Some(&first) = at.checked_sub(2).map(|at| &forms[at]) else {
            continue;
        };
        emit(&[first.0, before.0, last], 2, false);
        let three = [first, before, forms[at]];
        if three.into_iter().any(number) {
            emit(
                &three.map(|form| form.1.filter(|_| number(form)).unwrap_or(form.0)),
                2,
                false,
            );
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
    (stem.chars().filter(|c| c.is_alphabetic()).count() == *STEM_LENGTHS.start())
        .then(|| Term::new(Shape::Stem, stem))
}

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
    DIGIT_RUNS
        .into_iter()
        .filter(|least| run >= *least)
        .for_each(|least| visit(Term::new(Shape::Run(least), "")));
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    if unit.is_empty() {
        // The first digits of a long number say what kind it is.
        (0..=text.len().saturating_sub(3).min(3))
            .for_each(|kept| visit(Term::new(Shape::Digits(text.len() - kept), &text[..kept])));
    } else if unit.len() < text.len() {
        visit(Term::new(Shape::Unit, unit));
    }
    if let (Some(rest), true) = (word.gap.strip_suffix(CURRENCIES), unit.len() < text.len()) {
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
        let groups = Vec::from_iter(
            [word]
                .into_iter()
                .chain(later.iter().take(6).take_while(is_group))
                .map(|group| group.text),
        );
        if PHONE_DIGITS.contains(&groups.iter().map(|group| group.len()).sum()) {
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
    let host = labels.fold(word.text.to_owned(), |host, label| {
        host + label.gap + label.text
    });
    let is_linked = word.gap == "://";
    let suffix = public_suffix::suffix(&host).filter(|suffix| is_linked || suffix.is_known());
    let Some((suffix, domain)) =
        suffix.and_then(|suffix| Some((suffix, public_suffix::domain(&host)?)))
    else {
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
            (0..=letters.len() - length).for_each(|start| {
                visit(Term::new(Shape::Fragment, &letters[start..start + length]))
            });
        }
    }
}

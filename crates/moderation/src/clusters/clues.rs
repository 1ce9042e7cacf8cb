//! What a post has that could tie it to another.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use smokejumper_scan::{Post, contacts};
use smokejumper_store::posts::PostRow;
use utoipa::ToSchema;

use crate::likeness::{self, Piece};

use crate::hosts::{is_in, owned_domain};

/// A post with more of one kind is a list of other people's things, and gives none of that kind.
const MOST_CONTACTS: usize = 6;
const MOST_NAMES: usize = 8;
const NAME_LENGTHS: std::ops::RangeInclusive<usize> = 5..=40;
/// A number is known by its last digits, with or without a country's code.
const NUMBER_DIGITS: usize = 10;

/// Names that mark a kind of spam or a channel, which unrelated spammers all use.
const EVERYONES_NAMES: &str = "
    whatsapp telegram skype signal wechat gmail google facebook instagram youtube tiktok amazon apple
    microsoft windows outlook yahoo paypal quickbooks netflix bitcoin ethereum binance coinbase crypto
    forex viagra cialis casino gummies india dubai america canada london delhi english";

/// In the order in which they are followed.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum TieKind {
    Number,
    Domain,
    Account,
    Text,
    Address,
    Name,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Clue {
    pub(super) kind: TieKind,
    pub(super) value: String,
}

pub(super) struct Clues {
    pub(super) all: BTreeSet<Clue>,
    /// Its hosts that are not shared, each after its domain.
    pub(super) hosts: Vec<(String, String)>,
}

/// The clues of a reported post.
pub(super) fn of_suspect(row: &PostRow) -> Clues {
    let mut clues = contacts_of(row);
    for kind in [TieKind::Number, TieKind::Domain] {
        if clues.all.iter().filter(|clue| clue.kind == kind).count() > MOST_CONTACTS {
            clues.all.retain(|clue| clue.kind != kind);
        }
    }
    clues.hosts.truncate(MOST_CONTACTS);
    let mut names = names(&row.post.body, true);
    if let Some(before) = &row.post.previous_body {
        let old = BTreeSet::from_iter(self::names(before, false));
        names.retain(|name| !old.contains(name));
    }
    clues
        .all
        .extend(names.into_iter().take(MOST_NAMES).map(|value| Clue {
            kind: TieKind::Name,
            value,
        }));
    clues
}

/// All that a good post shows to be harmless: any of its words, however it is written, is no unusual name.
pub(super) fn of_good_post(row: &PostRow) -> Clues {
    let mut clues = contacts_of(row);
    let words = texts(&row.post)
        .into_iter()
        .flat_map(|text| names(text, false));
    clues.all.extend(words.map(|value| Clue {
        kind: TieKind::Name,
        value,
    }));
    clues
}

fn texts(post: &Post) -> [&str; 2] {
    [post.title.as_deref().unwrap_or_default(), &post.body]
}

fn contacts_of(row: &PostRow) -> Clues {
    let hosts = contacts::hosts(&row.post).into_iter();
    let hosts =
        Vec::from_iter(hosts.filter_map(|host| Some((owned_domain(&host)?.to_owned(), host))));
    let old = numbers(row.post.previous_body.as_deref().unwrap_or_default());
    let numbers = texts(&row.post)
        .into_iter()
        .flat_map(numbers)
        .filter(|number| !old.contains(number));
    let account = row
        .author_key
        .map(|key| format!("{:x}", u128::from_be_bytes(key)));
    let all = (hosts
        .iter()
        .map(|(domain, _)| (TieKind::Domain, domain.clone())))
    .chain(numbers.map(|number| (TieKind::Number, number)))
    .chain(account.map(|key| (TieKind::Account, key)));
    Clues {
        all: all.map(|(kind, value)| Clue { kind, value }).collect(),
        hosts,
    }
}

fn numbers(text: &str) -> Vec<String> {
    let mut numbers = Vec::new();
    likeness::read(text, |piece| {
        let Piece::Digits(run) = piece else { return };
        let digits = run.replace(|c: char| !c.is_ascii_digit(), "");
        let is_date = matches!(
            run.as_bytes(),
            [b'1', b'9', _, _, b'-', ..] | [b'2', b'0', _, _, b'-', ..]
        );
        let is_decimal_or_address =
            matches!(run.matches('.').count(), 1 | 3) && !run.contains([' ', '-']);
        let is_round = digits.ends_with("00000");
        if (NUMBER_DIGITS..=13).contains(&digits.len())
            && !is_date
            && !is_decimal_or_address
            && !is_round
        {
            numbers.push(digits[digits.len() - NUMBER_DIGITS..].to_owned());
        }
    });
    numbers
}

/// Words and pairs of words, in lower case. `as_names` keeps those that are written as names are: with a
/// capital that no start of a sentence explains.
fn names(text: &str, as_names: bool) -> Vec<String> {
    let mut names = Vec::new();
    let mut before = None;
    let mut starts_sentence = true;
    likeness::read(text, |piece| {
        let Piece::Word(word) = piece else {
            before = None;
            starts_sentence = piece == Piece::Stop;
            return;
        };
        let is_capital = word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
        let has_inner_capital = word.chars().skip(1).any(char::is_uppercase);
        let is_name = !as_names || (is_capital && (has_inner_capital || !starts_sentence));
        let word = word.to_lowercase();
        if is_name {
            names.extend(before.as_ref().map(|before| format!("{before} {word}")));
            names.push(word.clone());
        }
        before = (is_capital || !as_names).then_some(word);
        starts_sentence = false;
    });
    names.retain(|name| {
        NAME_LENGTHS.contains(&name.len())
            && !(as_names && name.split(' ').any(|word| is_in(EVERYONES_NAMES, word)))
    });
    names
}

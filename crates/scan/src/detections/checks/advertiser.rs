//! Comments that are written only to carry their author's name and URL, which a blog shows as a link.
//!
//! Readers give praise and a home page too, so neither is enough: the name or the URL must be selling something.

use smokejumper_text::links::host_range;

use super::{ascii_words, is_listed};
use crate::Post;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::normalized;
use crate::detections::subject::Subject;

/// Praise that fits any page.
static FLATTERY: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"\b(?:nice|great|good|awesome|wonderful|excellent|amazing|fantastic|superb|brilliant|incredible|informative|interesting|useful|helpful|valuable|cool|love (?:this|your))(?: \w+)? (?:articles?|blog|posts?|(?:web ?)?site|info|information|content|read|write-?up|writing|stuff|tips)\b",
        r"\bthank(?:s| you)(?: so much| very much| a lot)? for (?:sharing|posting|(?:the|this|your) (?:post|article|blog|info))",
        r"\bkeep (?:it up|up the \w+ work|(?:on )?(?:sharing|posting|writing|blogging))|\bbookmarked\b|\bvery (?:informative|helpful|useful)\b|\bwell written\b",
        r"\b(?:buen|excelente|gran|[oó]timo|ottimo|bell?|bon|super|tr[eè]s bon)[ '](?:art[ií]culo|artigo|articolo|article|post|blog|site|sitio)\b",
        r"\b(?:gracias por compartir|obrigad[oa] por compartilhar|merci pour (?:le partage|cet article)|grazie per (?:la condivisione|l.articolo))",
        r"\b(?:toller|guter|super|sch[öo]ner|interessanter) (?:artikel|beitrag|blog)\b",
        r"(?:отличн|хорош|интересн|полезн|классн)\w{2} (?:статья|пост|сайт|блог|информация)|спасибо за (?:статью|пост|информацию)",
        r"\b(?:artikel(?:nya)? (?:yang )?(?:bagus|menarik)|sangat bermanfaat|g[üu]zel (?:bir )?(?:yaz[ıi]|makale|payla[şs][ıi]m)|bài viết (?:rất )?hay)",
        r"[感谢]谢分享|好文章|写得[很真]好|مقال رائع|موضوع رائع",
    ],
);

/// What is sold by way of comments. None is a common surname.
const WARES: &str = "
    airfare apk backlinks betting bitcoin casino casinos cbd cialis coupon coupons credit crypto dating debt
    dentist diet escort escorts essay essays followers forex gambling handbags hosting insurance iptv jerseys
    keto lawyer lawyers loan loans locksmith mortgage movers outlet payday pharmacy pills plumber plumbing poker
    porn refinance remodeling replica ringtones roofing seo slot slots sunglasses supplement supplements togel
    vape viagra watches weight xxx";
/// What stands beside those in a search.
const SALES_WORDS: &str = "
    affordable agency bonus buy cheap cheapest company deals discount download free loss online prices quotes
    rental repair review reviews sale service services wholesale";

pub fn flatters(subject: &Subject) -> Found {
    let address = advertised_url(subject)?;
    if !subject.is_at_most(300) || subject.page.code_len > 0 {
        return None;
    }
    let name = TradeWords::of(name_of(subject.post));
    let url = TradeWords::of(address);
    let is_advert = name.wares + name.sales > 0 || url.wares > 0 || url.sales >= 2;
    if !is_advert && !repeats_name_in_path(address, name_of(subject.post)) {
        return None;
    }
    let praise = FLATTERY.search(subject.prose()).next()?;
    Some(subject.source(praise))
}

pub fn named_for_wares(subject: &Subject) -> Found {
    advertised_url(subject)?;
    let words = TradeWords::of(subject.prose());
    subject.whole_if(words.wares > 0 && words.wares + words.sales >= 2)
}

fn name_of(post: &Post) -> &str {
    post.author.name.as_deref().unwrap_or_default()
}

/// The author's URL from its host on, unless that is trusted.
fn advertised_url<'a>(subject: &'a Subject) -> Option<&'a str> {
    let url = subject.post.author.url.as_deref()?.trim();
    // People type their sites without a scheme.
    let host = host_range(url).unwrap_or_else(|| 0..url.find('/').unwrap_or(url.len()));
    let name = normalized(&url[host.clone()]);
    (name.contains('.') && !subject.trust.covers(&name)).then(|| &url[host.start..])
}

/// Whether the name is the search phrase that the page was made for, as `garden shed kits` is for
/// `/garden-shed-kits`. Two words would be a person and their profile.
fn repeats_name_in_path(url: &str, name: &str) -> bool {
    let words = Vec::from_iter(name.split_whitespace());
    let (_, path) = url.split_once('/').unwrap_or_default();
    words.len() >= 3
        && !name.contains(char::is_uppercase)
        && path.to_lowercase().contains(&words.join("-"))
}

struct TradeWords {
    wares: usize,
    sales: usize,
}

impl TradeWords {
    fn of(text: &str) -> Self {
        const MOST_WORDS: usize = 30;
        let count = |list| {
            let words = ascii_words(text).take(MOST_WORDS);
            words.filter(|(_, word)| is_listed(word, list)).count()
        };
        Self {
            wares: count(WARES),
            sales: count(SALES_WORDS),
        }
    }
}

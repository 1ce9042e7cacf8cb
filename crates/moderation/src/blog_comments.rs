//! Comments that come without an id, as in Akismet's protocol, and their sites' verdicts on them.
//!
//! A verdict names its comment only by sending it again, often tidied and with some fields missing. So a
//! comment has two names. Its id is made of its wording and of who sent it where, and finds it exactly.
//! Its content key is made of the wording alone, and finds the comments that a verdict may mean.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::Timestamp;
use jiff::tz::Offset;
use smokejumper_post::Address;
use smokejumper_scan::{Label, Post, Verdict};
use smokejumper_store::Db;
use smokejumper_store::posts::PostRow;

use crate::events::Ledger;
use crate::gate::Gate;
use crate::identity::{author_key, in_hex, name_key, post_key, visitor_id};
use crate::intake::{Intake, Scanned};
use crate::judging::Judge;
use crate::learning::clear_stored;
use crate::mandate::{Answer, Asker};
use crate::reports::FeedbackKind;
use crate::reviews::Docket;
use crate::sites::{Sites, host_of};
use crate::{Actor, Clock, DAY, Error, Result, Store, hash};

/// Of the comments with one wording, a verdict that names none exactly is tried on so many.
const MOST_NAMESAKES: i64 = 64;

#[derive(Clone, Debug)]
pub struct Comment {
    pub post: Post,
    /// What the site calls it, such as `comment`, `pingback` or `signup`.
    pub sort: String,
}

/// Checks such comments, and takes verdicts on them.
pub struct BlogComments {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) sites: Arc<Sites>,
    pub(crate) judge: Arc<Judge>,
    pub(crate) intake: Arc<Intake>,
    pub(crate) gate: Arc<Gate>,
    pub(crate) ledger: Arc<Ledger>,
}

impl BlogComments {
    /// Whether the comment belongs in the spam folder. One that is only suspect is reported, but let through.
    pub fn check_comment(&self, actor: &Actor, comment: Comment, is_test: bool) -> Result<bool> {
        if is_test {
            let judgement = self
                .judge
                .scan(actor, &self.on_its_site(actor, comment.post))?;
            return Ok(judgement.outcome.verdict == Verdict::Spam);
        }
        let asker = Asker {
            can_hold: false,
            keeps_spam: true,
        };
        let scanned = self.prepare_comment(actor, comment, Intake::prepare)?;
        Ok(self.gate.check_scanned(scanned, asker)?.answer == Answer::Refuse)
    }

    /// Gives feedback on the comment's report. Spam that has none is reported by hand.
    /// The author is never blacklisted, since anyone can sign a comment with another's address.
    pub fn label_comment(&self, actor: &Actor, comment: Comment, label: Label) -> Result<()> {
        let kind = if label == Label::Spam {
            FeedbackKind::Tp
        } else {
            FeedbackKind::Fp
        };
        let mut scanned = self.prepare_comment(actor, comment, Intake::prepare_judged)?;
        self.ledger.write(|db, events| {
            if let Some(id) = id_of_meant_comment(db, &scanned)? {
                scanned.rename(id);
            }
            let revisions = db.revisions(scanned.name.key)?;
            let mut report = revisions
                .iter()
                .rev()
                .find_map(|revision| revision.report_id);
            if report.is_none() {
                let site = scanned.site_id;
                let mut filing = self.intake.begin_filing(db, &[scanned.name.key])?;
                match label {
                    Label::Spam => filing.add_as_spam(scanned)?,
                    Label::Ham => filing.add(scanned)?,
                }
                let Some(filed) = filing.finish(db, events)?.pop() else {
                    return Ok(());
                };
                report = filed.judgement.report;
                if report.is_none() {
                    clear_stored(db, site, filed.post, Some(actor))?;
                }
            }
            let Some(report) = report else { return Ok(()) };
            let mut docket = Docket::open(db, actor, [report], self.clock.now())?;
            docket.give(report, kind, None)?;
            docket.close(db, events)
        })
    }

    /// How many posts the sites that the actor can reach have submitted in this month of UTC.
    pub fn posts_this_month(&self, actor: &Actor) -> Result<i64> {
        let now = self.clock.now().0;
        let day = Offset::UTC
            .to_datetime(Timestamp::from_second(now).map_err(Error::internal)?)
            .day();
        let start = (now.div_euclid(DAY) + 1 - i64::from(day)) * DAY;
        Ok(self
            .store
            .read(|db| db.count_posts_since(actor.site, start))?)
    }

    fn prepare_comment(
        &self,
        actor: &Actor,
        Comment { post, sort }: Comment,
        prepare: fn(&Intake, &Actor, Post) -> Result<Scanned>,
    ) -> Result<Scanned> {
        let mut post = self.on_its_site(actor, post);
        let fingerprint = fingerprint(&post);
        post.id = Some(exact_id(&post, &sort, &fingerprint));
        let mut scanned = prepare(&self.intake, actor, post)?;
        scanned.content_key = Some(post_key(scanned.site_id, &fingerprint));
        Ok(scanned)
    }

    /// A blog's own address often differs from its site's name, by a `www` or a port.
    fn on_its_site(&self, actor: &Actor, mut comment: Post) -> Post {
        let blog = comment
            .site
            .take()
            .filter(|_| actor.site.is_none())
            .map(|blog| host_of(&blog));
        comment.site = blog.map(|blog| {
            let by_host = || self.sites.site_named(Address::parse(&blog)?.site());
            self.sites
                .site_named(&blog)
                .or_else(by_host)
                .map_or(blog, |site| site.host)
        });
        comment
    }
}

/// The stored comment that a verdict means, where none has its exact id.
fn id_of_meant_comment(db: &mut Db, verdict: &Scanned) -> Result<Option<String>> {
    let Some(content_key) = verdict.content_key else {
        return Ok(None);
    };
    if !db.revisions(verdict.name.key)?.is_empty() {
        return Ok(None);
    }
    let mut namesakes = db.posts_with_content(content_key, MOST_NAMESAKES)?;
    // In format 1 the wording alone was a comment's id.
    if let Some(old) = db.revisions(content_key)?.first() {
        namesakes.extend(db.post(old.id)?);
    }
    namesakes.retain(|stored| may_be_by_the_same_person(stored, &verdict.post));
    let differences = |stored: &PostRow| {
        let stored = &stored.post;
        let sent = &verdict.post;
        [
            stored.kind != sent.kind,
            stored.url != sent.url,
            stored.author.ip != sent.author.ip,
        ]
    };
    Ok(namesakes
        .into_iter()
        .min_by_key(differences)
        .and_then(|stored| stored.post.id))
}

/// An account or an e-mail address decides if both have one, since people move between IP addresses.
fn may_be_by_the_same_person(stored: &PostRow, sent: &Post) -> bool {
    let site = stored.site_id;
    let stored_account = stored
        .author_key
        .filter(|&key| Some(key) != name_key(site, &stored.post.author));
    let sent_account =
        author_key(site, &sent.author).filter(|&key| Some(key) != name_key(site, &sent.author));
    match (
        stored_account,
        sent_account,
        &stored.post.author.ip,
        &sent.author.ip,
    ) {
        (Some(stored), Some(sent), ..) => stored == sent,
        (.., Some(stored), Some(sent)) => stored == sent,
        _ => true,
    }
}

fn exact_id(comment: &Post, sort: &str, fingerprint: &str) -> String {
    let author = &comment.author;
    in_hex(hash::of(&[
        fingerprint,
        sort,
        visitor_id(author).unwrap_or_default(),
        &author
            .email
            .as_deref()
            .unwrap_or_default()
            .trim()
            .to_lowercase(),
        author.ip.as_deref().unwrap_or_default(),
        comment.url.as_deref().unwrap_or_default(),
    ]))
}

/// A site tidies a comment before it stores it, and may send either form, so this is made of what both have.
fn fingerprint(comment: &Post) -> String {
    let hosts = BTreeSet::from_iter(
        smokejumper_text::links::added_by(comment)
            .into_iter()
            .map(|link| link.host),
    );
    in_hex(hash::of(&[
        &wording(comment.author.name.as_deref().unwrap_or_default()),
        &wording(&host_of(comment.author.url.as_deref().unwrap_or_default())),
        &wording(&comment.body),
        &Vec::from_iter(hosts).join(" "),
    ]))
}

/// The text without its tags, spacing and escapes.
fn wording(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/');
        text += piece
            .split_once('>')
            .filter(|_| is_tag)
            .map_or(piece, |(_, after)| after);
    }
    for escape in ["&amp;", "&lt;", "&gt;", "&quot;", "&#039;"] {
        text = text.replace(escape, "");
    }
    text.retain(|c| !c.is_whitespace() && !"\\&<>\"'".contains(c));
    text
}

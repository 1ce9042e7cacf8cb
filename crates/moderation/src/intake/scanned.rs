//! A post on its way to the store: judged, named, and marked with who sent it.

use smokejumper_scan::{Outcome, Post};
use smokejumper_store::Db;
use smokejumper_store::posts::RevisionName;

use super::Intake;
use crate::author_records::Preceding;
use crate::hash::Hash;
use crate::identity::{digest_of, id_from_content, post_key};
use crate::judging::{Hearing, Judgement, Provisional};
use crate::likeness::Sketch;
use crate::rates::Claim;
use crate::sites::host_of;
use crate::{Actor, Error, Result, Role, Time};

/// In bytes, for the ids of a post and of its author. They go into pages, chat lines and other sites' URLs.
const LONGEST_ID: usize = 1024;
const LONGEST_URL: usize = 8192;

/// How far a post can be believed to be what its site has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Somebody with only the reviewer's role sent it, and could have made it up.
    Reviewer,
    /// A manager sent it, or a person had it fetched from its site. It counts, but leads to no flag: its
    /// sender could be picking a good post to be flagged.
    Trusted,
    /// Its own site sent it, or an admin.
    Vouched,
    Archive,
}

impl Source {
    pub(super) fn sent_by(role: Role) -> Self {
        match role {
            Role::Reviewer => Self::Reviewer,
            Role::Manager => Self::Trusted,
            Role::Site | Role::Admin => Self::Vouched,
        }
    }

    /// What a connector has fetched from its site is not made up, whoever asked for it.
    pub(crate) fn fetched_for(role: Role) -> Self {
        match role {
            Role::Reviewer | Role::Manager => Self::Trusted,
            Role::Site | Role::Admin => Self::Vouched,
        }
    }
}

pub(crate) struct Scanned {
    pub(crate) post: Post,
    pub(crate) site_id: i64,
    pub(crate) name: RevisionName,
    pub(crate) content_key: Option<Hash>,
    pub(crate) judgement: Judgement,
    /// The rules that it meets but for their rates, which are counted when it is stored.
    pub(crate) claims: Vec<Claim>,
    pub(crate) source: Source,
    /// Whether its site waits for an answer before saving it.
    pub(crate) was_asked: bool,
    /// For lookouts. It is made on the sender's thread, since they see the posts of all in turn.
    pub(crate) sketch: Option<Sketch>,
    /// The group that a lookout has seen it in.
    pub(crate) group: Option<i64>,
}

impl Scanned {
    /// A stored post that is to be reported after all.
    pub(crate) fn without_hits(post: Post, site_id: i64) -> Self {
        let key = post_key(site_id, post.id.as_deref().unwrap_or_default());
        Self {
            name: RevisionName {
                key,
                digest: digest_of(&post),
            },
            judgement: Judgement {
                id: post.id.clone(),
                outcome: Outcome::default(),
                learned: None,
                weight: 0,
                report: None,
            },
            post,
            site_id,
            content_key: None,
            claims: Vec::new(),
            source: Source::Trusted,
            was_asked: false,
            sketch: None,
            group: None,
        }
    }

    pub(crate) fn rename(&mut self, id: String) {
        self.name.key = post_key(self.site_id, &id);
        self.judgement.id = Some(id.clone());
        self.post.id = Some(id);
    }
}

impl Intake {
    /// All that can be done before the write, which others wait for.
    pub(crate) fn prepare(&self, actor: &Actor, post: Post) -> Result<Scanned> {
        self.prepare_from(Source::sent_by(actor.role), Hearing::Open, actor, post)
    }

    /// The same for a post that comes with the actor's verdict.
    pub(crate) fn prepare_judged(&self, actor: &Actor, post: Post) -> Result<Scanned> {
        self.prepare_from(Source::sent_by(actor.role), Hearing::Reviewed, actor, post)
    }

    /// The same for a post that is not the actor's own word.
    pub(crate) fn prepare_from(
        &self,
        source: Source,
        hearing: Hearing,
        actor: &Actor,
        post: Post,
    ) -> Result<Scanned> {
        self.prepare_after(&mut Preceding::default(), source, hearing, actor, post)
    }

    /// The same for one of a batch.
    pub(crate) fn prepare_after(
        &self,
        preceding: &mut Preceding,
        source: Source,
        hearing: Hearing,
        actor: &Actor,
        mut post: Post,
    ) -> Result<Scanned> {
        let name = post.site.as_deref().unwrap_or_default();
        let site = match self.sites.site_of(actor, Some(name))? {
            // A reviewer may still mark the posts of a site that was removed.
            Some(site) if !site.is_removed || hearing == Hearing::Reviewed => site,
            _ if actor.role == Role::Admin => self.sites.add_site(actor, name)?,
            _ => {
                let message =
                    format_args!("there is no site `{}`; an admin can add it", host_of(name));
                return Err(Error::refused("unknown_site", message));
            }
        };
        post.site = Some(site.host.clone());
        for time in [&mut post.created_at, &mut post.author.created_at] {
            time.take_if(|time| Time(time.as_second()) < Time::EARLIEST);
        }
        if post.id.is_none() {
            post.id = Some(id_from_content(&post));
        }
        self.author_records.describe(&mut post, site.id, preceding);
        let mut scanned = Scanned::without_hits(post, site.id);
        let post = &scanned.post;
        // What was stored before there were limits can still be edited and reported.
        if let Err(refusal) = check_lengths(post)
            && !self
                .store
                .read(|db| is_stored_with_the_same_names(db, scanned.name.key, post))?
        {
            return Err(refusal);
        }
        let Provisional { judgement, claims } = self.judge.judge(post, Some(&site), hearing)?;
        self.judge.sample_work(post);
        scanned.judgement = judgement;
        // A reviewer could make posts up, to have somebody's next one taken for a flood.
        if source != Source::Reviewer {
            scanned.claims = claims;
        }
        scanned.source = source;
        Ok(scanned)
    }
}

fn check_lengths(post: &Post) -> Result<()> {
    let limits = [
        ("id", &post.id, LONGEST_ID),
        ("author.id", &post.author.id, LONGEST_ID),
        ("url", &post.url, LONGEST_URL),
    ];
    for (name, text, limit) in limits {
        let length = text.as_ref().map_or(0, String::len);
        if length > limit {
            let message =
                format_args!("the post's `{name}` has {length} bytes, and the limit is {limit}");
            return Err(Error::refused("too_large", message));
        }
    }
    Ok(())
}

fn is_stored_with_the_same_names(db: &mut Db, key: Hash, post: &Post) -> Result<bool> {
    let Some(latest) = db.revisions(key)?.pop() else {
        return Ok(false);
    };
    Ok(db.post(latest.id)?.is_some_and(|stored| {
        stored.post.url == post.url && stored.post.author.id == post.author.id
    }))
}

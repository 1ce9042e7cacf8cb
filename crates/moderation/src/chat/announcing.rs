//! Turns new reports, and new links, into messages for the rooms that want them.

use std::collections::HashMap;

use smokejumper_store::Db;
use smokejumper_store::messages::NewMessage;

use super::{Content, NewLinks, Outbox};
use crate::events::{Consequence, Event, Posted};
use crate::hits::BURST_REASON;
use crate::outline::{headline, own_url};
use crate::{Actor, Result};

/// A delayed room hears of a report once people have had this long to dismiss it.
const DELAY_SECONDS: i64 = 5 * 60;
const MOST_LINKS: usize = 20;

/// What decides which rooms get a report.
struct Routed<'a> {
    report: i64,
    host: &'a str,
    reasons: &'a [String],
    is_experimental: bool,
}

impl Consequence for Outbox {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let posted = events.iter().filter_map(|event| {
            if let Event::Posted(posted) = event {
                Some(posted)
            } else {
                None
            }
        });
        let mut messages = self.messages_of_links(
            db,
            &Vec::from_iter(posted.filter(|posted| self.wants(posted))),
        )?;
        for reported in events
            .iter()
            .filter_map(Event::reported)
            .filter(|reported| !reported.is_archive)
        {
            messages.extend(
                self.messages_of_report(&Routed {
                    report: reported.report.id,
                    host: &self.sites.stored_host(db, reported.report.site_id)?,
                    reasons: &reported.reasons,
                    is_experimental: reported
                        .reasons
                        .iter()
                        .all(|reason| reported.experimental.contains(reason)),
                }),
            );
        }
        Ok(db.add_messages(&messages, self.clock.now().0)?)
    }

    fn wants(&self, posted: &Posted) -> bool {
        let rooms = self.rooms.live_rooms();
        let mut with_links = rooms
            .iter()
            .map(|room| &room.settings.wants)
            .filter(|wants| !wants.links.is_empty());
        // A site that another replica has just added may be one of theirs.
        let site = || self.sites.site_with_id(posted.site);
        with_links.any(|wants| site().is_none_or(|site| wants.links_of(&site.host)))
    }
}

impl Outbox {
    /// A person asks for it, so it goes where proven reports go.
    pub(crate) fn announce_again(&self, id: i64) -> Result<()> {
        let report = self.reports.report(&Actor::system(), id)?;
        let host = report.post.site.as_deref().unwrap_or_default();
        let messages = self.messages_of_report(&Routed {
            report: id,
            host,
            reasons: &report.reasons,
            is_experimental: false,
        });
        Ok(self
            .store
            .write(|db| db.add_messages(&messages, self.clock.now().0))?)
    }

    fn messages_of_report(&self, routed: &Routed<'_>) -> Vec<NewMessage> {
        let mut messages = Vec::new();
        for room in self.rooms.live_rooms().iter() {
            let wants = &room.settings.wants;
            // The main room hears of a burst once, and not of each post.
            let is_told_otherwise = wants.main && routed.reasons == [BURST_REASON];
            if wants.report(routed.host, routed.reasons, routed.is_experimental)
                && !is_told_otherwise
            {
                let delay = if wants.is_delayed() { DELAY_SECONDS } else { 0 };
                messages.push(NewMessage {
                    room: room.id,
                    report: Some(routed.report),
                    content: None,
                    due_at: self.clock.now().0 + delay,
                });
            }
        }
        messages
    }

    fn messages_of_links(&self, db: &mut Db, posted: &[&Posted]) -> Result<Vec<NewMessage>> {
        let ids = Vec::from_iter(
            posted
                .iter()
                .flat_map(|posted| [Some(posted.post), posted.earlier])
                .flatten(),
        );
        let posts =
            HashMap::<_, _>::from_iter(db.posts(&ids)?.into_iter().map(|row| (row.id, row.post)));
        let mut messages = Vec::new();
        for posted in posted {
            let Some(mut post) = posts.get(&posted.post).cloned() else {
                continue;
            };
            // A post that does not bring its earlier text is compared with its stored revision.
            if post.previous_body.is_none() {
                post.previous_body = posted
                    .earlier
                    .and_then(|id| posts.get(&id))
                    .map(|earlier| earlier.body.clone());
            }
            let site = self.sites.stored_host(db, posted.site)?;
            post.site = Some(site.clone());
            let mut links = Vec::from_iter(
                smokejumper_text::links::added_by(&post)
                    .into_iter()
                    .map(|link| link.url),
            );
            if links.is_empty() {
                continue;
            }
            let more = links.len().saturating_sub(MOST_LINKS);
            links.truncate(MOST_LINKS);
            let content = Content::Links(NewLinks {
                site: site.clone(),
                title: headline(&post),
                url: own_url(&post).map(String::from),
                author: post.author.name,
                links,
                more,
            });
            for room in self
                .rooms
                .live_rooms()
                .iter()
                .filter(|room| room.settings.wants.links_of(&site))
            {
                messages.push(self.message_now(room.id, &content)?);
            }
        }
        Ok(messages)
    }
}

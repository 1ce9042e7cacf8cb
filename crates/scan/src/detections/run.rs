//! Resolves the settings once, and runs the chosen detections on posts.
//!
//! Whether a detection is on is decided in layers, each overruling the one before: its default, the
//! preset, `enable` and `disable`, and then those of the post's site. They are folded into a row of
//! switches for each site, so that a post costs one look-up.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use smokejumper_text::View;

use super::domain::{TrustedHosts, normalized};
use super::stack_exchange::{self, Sites};
use super::subject::Subject;
use super::table::TABLE;
use super::{Name, Preset, Settings};
use crate::{Field, Limits, Post};

/// The detections that a configuration chose.
#[derive(Clone, Debug)]
pub(crate) struct Detections(Arc<Chosen>);

#[derive(Debug)]
struct Chosen {
    /// For the sites that `by_site` lacks.
    usual: Switches,
    by_site: HashMap<String, Switches>,
    /// For each row of the table.
    limits: Vec<Limits>,
    trusted: TrustedHosts,
}

/// Whether each row of the table is on.
type Switches = Vec<bool>;

/// A hit of a detection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Detected {
    pub(crate) name: &'static str,
    /// With `{}` for the place.
    pub(crate) reason: &'static str,
    pub(crate) field: Field,
    /// In the field as the post gave it.
    pub(crate) range: Range<usize>,
}

impl Detections {
    pub(crate) fn new(settings: &Settings) -> Self {
        let (preset, preset_hosts) = match settings.preset {
            Some(Preset::StackExchange) => (stack_exchange::SITES, stack_exchange::HOSTS),
            None => (&[][..], ""),
        };
        let mut usual: Switches = TABLE
            .iter()
            .map(|detection| detection.is_on_by_default)
            .collect();
        let mut exceptions = Vec::new();
        for (name, sites) in preset {
            let Name { row } = name.parse().expect("a preset names only rows of the table");
            let (Sites::Only(listed) | Sites::Except(listed)) = sites;
            usual[row] = matches!(sites, Sites::Except(_));
            exceptions.extend(stack_exchange::hosts_of(listed).map(|host| (host, row)));
        }
        let mut by_site = HashMap::<String, Switches>::default();
        for (host, row) in exceptions {
            let switches = by_site.entry(host).or_insert_with(|| usual.clone());
            switches[row] = !usual[row];
        }
        for switches in by_site.values_mut().chain([&mut usual]) {
            switch(switches, &settings.enable, &settings.disable);
        }
        for (host, site) in &settings.sites {
            let switches = by_site
                .entry(normalized(host))
                .or_insert_with(|| usual.clone());
            switch(switches, &site.enable, &site.disable);
        }

        let mut limits: Vec<Limits> = TABLE.iter().map(|detection| detection.limits).collect();
        for (name, changed) in &settings.limits {
            let limits = &mut limits[name.row];
            limits.reputation = changed.reputation.unwrap_or(limits.reputation);
            limits.score = changed.score.unwrap_or(limits.score);
        }
        let configured = settings.trusted_hosts.iter().map(String::as_str);
        let trusted = TrustedHosts::with(configured.chain(preset_hosts.split_whitespace()));
        Self(Arc::new(Chosen {
            usual,
            by_site,
            limits,
            trusted,
        }))
    }

    /// Those that are on for the site of `post`.
    pub(crate) fn for_post<'a>(&'a self, post: &'a Post) -> OnPost<'a> {
        let chosen = &*self.0;
        let site = post.site.as_deref().map(normalized);
        let of_site = site.as_ref().and_then(|site| chosen.by_site.get(site));
        OnPost {
            chosen,
            switches: of_site.unwrap_or(&chosen.usual),
            site,
            post,
        }
    }
}

/// The detections, ready for the fields of one post.
pub(crate) struct OnPost<'a> {
    chosen: &'a Chosen,
    switches: &'a Switches,
    site: Option<String>,
    post: &'a Post,
}

impl OnPost<'_> {
    /// Adds the hits on one field, at most one for a reason.
    pub(crate) fn run(&self, view: &View<'_>, hits: &mut Vec<Detected>) {
        let (post, field) = (self.post, view.field());
        let is_read = matches!(
            field,
            Field::Title | Field::Body | Field::Author | Field::Honeypot
        );
        if view.source().is_empty() || !is_read {
            return;
        }
        let trust = self.chosen.trusted.on_site(self.site.as_deref());
        // Reading the field is put off until a detection applies to it.
        let mut subject = None;
        for ((detection, &is_on), limits) in
            TABLE.iter().zip(self.switches).zip(&self.chosen.limits)
        {
            if !is_on || !limits.cover(post) {
                continue;
            }
            let mut places = detection.places.iter();
            if !places.any(|place| place.field() == field && place.is_in(post)) {
                continue;
            }
            let has_same_reason =
                |hit: &Detected| hit.field == field && hit.reason == detection.reason;
            if hits.iter().any(has_same_reason) {
                continue;
            }
            let subject = subject.get_or_insert_with(|| Subject::new(post, view, trust));
            if let Some(range) = (detection.check)(subject)
                && !was_there_before(post, field, &view.source()[range.clone()])
            {
                hits.push(Detected {
                    name: detection.name,
                    reason: detection.reason,
                    field,
                    range,
                });
            }
        }
    }
}

/// A detection that is in both lists ends up off.
fn switch(switches: &mut Switches, enable: &[Name], disable: &[Name]) {
    for name in enable {
        switches[name.row] = true;
    }
    for name in disable {
        switches[name.row] = false;
    }
}

/// An editor does not answer for what others had written.
fn was_there_before(post: &Post, field: Field, text: &str) -> bool {
    field == Field::Body
        && post
            .previous_body
            .as_ref()
            .is_some_and(|previous| previous.contains(text))
}

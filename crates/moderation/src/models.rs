//! The models that posts are judged by. They are kept in memory, so that a scan never waits for the store.
//!
//! One process learns them ([`learning`](crate::learning)), and all take them from the store.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use smokejumper_learn::{Assessment, Model};
use smokejumper_scan::{Post, Scanner, Verdict};
use smokejumper_store::Db;
use smokejumper_store::models::{LessonRow, SHARED};
use smokejumper_text::View;

use crate::events::{Consequence, Event};
use crate::sites::{ModelMode, Site};
use crate::{Policy, Result, Store};

/// Each site's model, and the one that sites borrow.
pub struct Models {
    pub(crate) store: Arc<Store>,
    pub(crate) policy: Arc<Policy>,
    pub(crate) live: RwLock<Live>,
    /// Held through a refresh, so that an older state never replaces a newer one.
    pub(crate) refreshing: Mutex<()>,
}

#[derive(Default)]
pub(crate) struct Live {
    by_site: HashMap<i64, Loaded>,
    for_borrowers: Option<Arc<Model>>,
}

#[derive(Clone)]
struct Loaded {
    lesson: LessonRow,
    model: Option<Arc<Model>>,
}

/// The model that a site's posts are judged by.
pub(crate) struct Consulted {
    pub(crate) model: Arc<Model>,
    pub(crate) is_borrowed: bool,
    /// The most that it may make of a post.
    pub(crate) worst: Verdict,
}

impl Consulted {
    pub(crate) fn assess(&self, scanner: &Scanner, post: &Post, views: &[View<'_>]) -> Assessment {
        let assessment = self.model.assess_after(scanner, post, views);
        if self.is_borrowed {
            assessment.borrowed()
        } else {
            assessment
        }
    }
}

impl Models {
    /// Does not block. A site that is not stored yet borrows.
    pub(crate) fn for_site(&self, site: Option<&Site>) -> Option<Consulted> {
        let mode = self.mode_of(site);
        if mode == ModelMode::Off {
            return None;
        }
        let live = self.live.read();
        let own = site.and_then(|site| live.by_site.get(&site.id)?.model.as_ref());
        let may_block = own.is_some() && mode == ModelMode::Spam;
        Some(Consulted {
            model: Arc::clone(own.or(live.for_borrowers.as_ref())?),
            is_borrowed: own.is_none(),
            worst: if may_block {
                Verdict::Spam
            } else {
                Verdict::Suspect
            },
        })
    }

    /// The site's own choice, as far as the configuration allows it.
    pub(crate) fn mode_of(&self, site: Option<&Site>) -> ModelMode {
        site.map_or(self.policy.model, |site| {
            site.model.mode.min(self.policy.model)
        })
    }

    /// The latest lesson that this process has taken up.
    pub(crate) fn lesson_of(&self, site: i64) -> Option<LessonRow> {
        self.live
            .read()
            .by_site
            .get(&site)
            .map(|loaded| loaded.lesson)
    }

    /// Takes up the models that have been learned since the last call. Call it every second or so.
    pub fn refresh_models(&self) -> Result<()> {
        let _refreshing = self.refreshing.lock();
        let mut has_news = false;
        for lesson in self.store.read(Db::lessons)? {
            if self
                .lesson_of(lesson.site_id)
                .is_none_or(|known| known.revision != lesson.revision)
            {
                let model = self.load(lesson.site_id)?.map(Arc::new);
                self.live
                    .write()
                    .by_site
                    .insert(lesson.site_id, Loaded { lesson, model });
                has_news = true;
            }
        }
        if has_news {
            self.live.write().choose_for_borrowers();
        }
        Ok(())
    }

    fn load(&self, site: i64) -> Result<Option<Model>> {
        let Some(content) = self.store.read(|db| db.model_content(site))? else {
            return Ok(None);
        };
        match Model::from_bytes(&content) {
            Ok(model) => Ok(Some(model)),
            Err(error) => {
                tracing::warn!(
                    site,
                    cause = error.to_string(),
                    "a stored model cannot be read, and will be learned again"
                );
                self.store.write(|db| db.count_model_changes(&[site]))?;
                Ok(None)
            }
        }
    }
}

impl Live {
    /// A store of one site has no shared model, so the first posts of a second site borrow that site's.
    fn choose_for_borrowers(&mut self) {
        let with_model = self
            .by_site
            .values()
            .filter(|loaded| loaded.model.is_some());
        let rank = |loaded: &&Loaded| {
            (
                loaded.lesson.site_id == SHARED,
                loaded.lesson.spam,
                loaded.lesson.site_id,
            )
        };
        self.for_borrowers = with_model
            .max_by_key(rank)
            .and_then(|loaded| loaded.model.clone());
    }
}

/// Has the models of these sites learned again, and the shared one.
pub(crate) fn unsettle(db: &mut Db, sites: impl IntoIterator<Item = i64>) -> Result<()> {
    let mut sites = BTreeSet::from_iter(sites);
    if !sites.is_empty() {
        sites.insert(SHARED);
        db.count_model_changes(&Vec::from_iter(sites))?;
    }
    Ok(())
}

impl Consequence for Models {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let judged = events.iter().filter_map(Event::judged);
        let counted = judged.filter(|change| change.after.is_counted);
        unsettle(db, counted.map(|change| change.after.site_id))
    }
}

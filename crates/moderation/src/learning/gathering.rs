//! Reads the posts for a lesson from the store, the latest first.

use smokejumper_learn::{Class, Example, FEWEST_SPAM, Syllabus};
use smokejumper_store::lessons::Pile;

use crate::reports::ARCHIVE_GIVER;
use crate::{Result, Store};

/// Few enough that posts of 4 MiB fit in memory.
const POSTS_PER_READ: usize = 50;
/// A pile is read up to so many times its room, since a flood of copies takes none.
const DEEPEST: usize = 4;
/// However many sites share a lesson, each may give so many posts of a pile.
const LEAST_ROOM: usize = 50;

/// The piles that are not spam, and what their posts are taken for.
const OTHERS: [(Pile<'static>, Class); 5] = [
    (
        Pile::Dismissed {
            not_only_by: ARCHIVE_GIVER,
        },
        Class::Cleared,
    ),
    (Pile::Cleared, Class::Cleared),
    (Pile::DismissedOnly { by: ARCHIVE_GIVER }, Class::Ordinary),
    (Pile::Archived, Class::Ordinary),
    (Pile::Passed, Class::Unjudged),
];

#[derive(Default)]
pub(super) struct Gathered {
    pub(super) syllabus: Syllabus,
    /// The id of each example's post.
    pub(super) posts: Vec<i64>,
}

impl Gathered {
    /// The sites share the room evenly. With too little spam for a model, nothing else is read.
    pub(super) fn from_sites(store: &Store, sites: &[i64]) -> Result<Self> {
        let mut gathered = Self::default();
        gathered.add_pile(store, sites, Pile::Spam, Class::Spam)?;
        if gathered.posts.len() >= FEWEST_SPAM {
            for (pile, class) in OTHERS {
                gathered.add_pile(store, sites, pile, class)?;
            }
        }
        Ok(gathered)
    }

    fn add_pile(
        &mut self,
        store: &Store,
        sites: &[i64],
        pile: Pile<'_>,
        class: Class,
    ) -> Result<()> {
        for &site in sites {
            let room = (Syllabus::room_for(class) / sites.len()).max(LEAST_ROOM);
            let full_at = self.posts.len() + room;
            let mut before = i64::MAX;
            for _ in 0..DEEPEST * room / POSTS_PER_READ {
                if self.posts.len() >= full_at || !self.syllabus.has_room_for(class) {
                    break;
                }
                let rows = store.read(|db| db.pile(site, pile, before, POSTS_PER_READ as i64))?;
                let is_last = rows.len() < POSTS_PER_READ;
                for row in rows {
                    before = row.place;
                    let mut post = row.post.post;
                    // Two sites' users may have the same id.
                    post.site = Some(site.to_string());
                    if self.syllabus.offer(Example::new(&post, class)) {
                        self.posts.push(row.post.id);
                    }
                }
                if is_last {
                    break;
                }
            }
        }
        Ok(())
    }
}

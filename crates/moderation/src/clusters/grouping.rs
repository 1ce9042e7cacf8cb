//! Puts reports that share clues into groups, without letting chains tie everything together.
//!
//! Clues are followed kind by kind, the rarest first, so each spammer's own series stands before a clue
//! that many share is looked at. Such a clue then shows itself by touching several series.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use smokejumper_store::Hash;

use super::clues::{Clue, TieKind};

/// So many reports are a series.
const FEWEST_REPORTS: usize = 3;
const FEWEST_ACCOUNTS: usize = 3;

pub(super) struct Suspect {
    pub(super) report: i64,
    pub(super) at: i64,
    pub(super) is_tp: bool,
    pub(super) account: Option<Hash>,
}

/// A clue, and the places among the suspects of those that have it.
pub(super) type Shared = (Clue, Vec<usize>);

#[derive(Default)]
pub(super) struct Group {
    pub(super) members: Vec<usize>,
    /// The widest first.
    pub(super) ties: Vec<Shared>,
}

/// A clue that touches more series than this belongs to none of them.
fn most_series(kind: TieKind) -> usize {
    match kind {
        TieKind::Name => 1,
        TieKind::Domain | TieKind::Account | TieKind::Address => 3,
        TieKind::Number | TieKind::Text => usize::MAX,
    }
}

/// Whether good posts have a clue too often for it to tie anything. Some of them may be missed spam.
pub(super) fn is_common(kind: TieKind, good_posts: usize, reports: usize) -> bool {
    if kind == TieKind::Name {
        10 * good_posts > reports
    } else {
        good_posts >= 2 && 4 * good_posts > reports
    }
}

/// The groups that are worth a manager's time, the largest first.
pub(super) fn group(suspects: &[Suspect], mut clues: Vec<Shared>) -> Vec<Group> {
    clues.retain(|(clue, holders)| {
        clue.kind != TieKind::Name || accounts(suspects, holders) >= FEWEST_ACCOUNTS
    });
    clues.sort_by(|(a, of_a), (b, of_b)| {
        (a.kind, of_a.len(), &a.value).cmp(&(b.kind, of_b.len(), &b.value))
    });
    let mut sets = Sets::new(suspects.len());
    clues.retain(|(clue, holders)| sets.follow(holders, most_series(clue.kind)));

    let mut groups = BTreeMap::<usize, Group>::new();
    (0..suspects.len()).for_each(|member| {
        groups
            .entry(sets.root(member))
            .or_default()
            .members
            .push(member)
    });
    for (clue, holders) in clues {
        for (root, holders) in sets
            .split(&holders)
            .into_iter()
            .filter(|(_, holders)| holders.len() > 1)
        {
            groups
                .entry(root)
                .or_default()
                .ties
                .push((clue.clone(), holders));
        }
    }
    let mut groups = Vec::from_iter(
        groups
            .into_values()
            .filter(|group| is_cluster(suspects, group)),
    );
    groups.iter_mut().for_each(|group| {
        group
            .ties
            .sort_by_key(|(_, holders)| Reverse(holders.len()))
    });
    groups.sort_by_key(|group| Reverse(group.members.len()));
    groups
}

/// Good posts that hit by mistake share authors, domains and names too. So until someone has called one of
/// them spam, it takes what good posts do not share: one text or number from several accounts.
fn is_cluster(suspects: &[Suspect], group: &Group) -> bool {
    let is_telling = |(clue, holders): &Shared| {
        matches!(clue.kind, TieKind::Text | TieKind::Number)
            && accounts(suspects, holders) >= FEWEST_ACCOUNTS
    };
    group.members.len() >= FEWEST_REPORTS
        && (group.members.iter().any(|&member| suspects[member].is_tp)
            || group.ties.iter().any(is_telling))
}

fn accounts(suspects: &[Suspect], members: &[usize]) -> usize {
    BTreeSet::from_iter(
        members
            .iter()
            .filter_map(|&member| suspects[member].account),
    )
    .len()
}

struct Sets {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    /// Those that hang on a series by one report, and so can bring no others in.
    is_fringe: Vec<bool>,
}

impl Sets {
    fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
            sizes: vec![1; count],
            is_fringe: vec![false; count],
        }
    }

    fn root(&self, mut member: usize) -> usize {
        while self.parents[member] != member {
            member = self.parents[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let mut roots = [self.root(a), self.root(b)];
        roots.sort_by_key(|&root| self.sizes[root]);
        let [small, large] = roots;
        if small != large {
            self.parents[small] = large;
            self.sizes[large] += self.sizes[small];
        }
    }

    fn split(&self, members: &[usize]) -> BTreeMap<usize, Vec<usize>> {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        members
            .iter()
            .for_each(|&member| parts.entry(self.root(member)).or_default().push(member));
        parts
    }

    /// Joins the holders of a clue, and says whether it counts. One report never joins two series.
    fn follow(&mut self, holders: &[usize], most_series: usize) -> bool {
        let (mut series, loose): (Vec<_>, Vec<_>) = self
            .split(holders)
            .into_iter()
            .partition(|(root, _)| self.sizes[*root] >= FEWEST_REPORTS);
        if series.len() > most_series {
            return false;
        }
        let loose = Vec::from_iter(loose.into_iter().flat_map(|(_, holders)| holders));
        loose
            .windows(2)
            .for_each(|pair| self.join(pair[0], pair[1]));
        series
            .iter_mut()
            .for_each(|(_, holders)| holders.retain(|&holder| !self.is_fringe[holder]));

        let firm = series
            .iter()
            .filter(|(_, holders)| holders.len() > 1)
            .map(|(root, _)| *root);
        let firm = Vec::from_iter(firm.chain(loose.first().copied()));
        firm.windows(2).for_each(|pair| self.join(pair[0], pair[1]));
        if let Some(&first) = loose
            .first()
            .filter(|&&first| self.sizes[self.root(first)] < FEWEST_REPORTS)
            && let Some((root, _)) = series.iter().find(|(_, holders)| !holders.is_empty())
        {
            self.join(first, *root);
            loose
                .iter()
                .for_each(|&member| self.is_fringe[member] = true);
        }
        true
    }
}

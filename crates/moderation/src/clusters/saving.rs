//! Stores a round's groups. Each takes the place of the cluster that its reports were in.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Clusters;
use super::clues::TieKind;
use super::grouping::{Group, Suspect};
use super::view::Tie;
use crate::Result;
use crate::json::to_json;

const MOST_TIES: usize = 40;
const EXAMPLES: usize = 8;
/// Few enough that intake hardly waits.
const REPORTS_PER_WRITE: usize = 100;

/// By report: its cluster, and whether a manager has settled that.
type Places = HashMap<i64, (i64, bool)>;

/// A settled cluster comes first, which is what keeps one that was turned down away as it grows.
fn predecessor(reports: &[&Suspect], places: &Places, taken: &BTreeSet<i64>) -> Option<i64> {
    let mut counts = BTreeMap::<_, usize>::new();
    for place in reports
        .iter()
        .filter_map(|suspect| places.get(&suspect.report))
    {
        *counts.entry(*place).or_default() += 1;
    }
    let free = counts
        .into_iter()
        .filter(|((id, is_settled), _)| *is_settled || !taken.contains(id));
    free.max_by_key(|&((id, is_settled), count)| (is_settled, count, Reverse(id)))
        .map(|((id, _), _)| id)
}

fn ties(group: &Group, suspects: &[Suspect]) -> Vec<Tie> {
    let ties = group
        .ties
        .iter()
        .take(MOST_TIES)
        .map(|(clue, holders)| Tie {
            kind: clue.kind,
            value: (!matches!(clue.kind, TieKind::Account | TieKind::Text))
                .then(|| clue.value.clone()),
            reports: holders.len() as i64,
            examples: holders
                .iter()
                .take(EXAMPLES)
                .map(|&holder| suspects[holder].report)
                .collect(),
        });
    let mut ties = Vec::from_iter(ties);
    ties.dedup();
    ties
}

impl Clusters {
    /// The round saw the reports from `first` on. Older ones stay where they are.
    pub(super) fn save_groups(
        &self,
        first: i64,
        suspects: &[Suspect],
        groups: &[Group],
    ) -> Result<()> {
        let places = self
            .store
            .read(|db| db.found_reports_from(first))?
            .into_iter();
        let mut places: Places = places
            .map(|member| (member.report, (member.cluster, member.is_settled)))
            .collect();
        let mut ties_by_id = BTreeMap::new();
        let mut taken = BTreeSet::new();
        let mut changed = BTreeSet::new();
        for group in groups {
            let mut reports = Vec::from_iter(group.members.iter().map(|&member| &suspects[member]));
            let tp = reports.iter().filter(|suspect| suspect.is_tp).count() as i64;
            let id = match predecessor(&reports, &places, &taken) {
                Some(id) => id,
                None => self.store.write(|db| db.add_cluster())?,
            };
            taken.insert(id);
            reports.retain(|suspect| match places.remove(&suspect.report) {
                Some((other, is_settled)) if other == id || is_settled => false,
                other => {
                    changed.extend(other.map(|(other, _)| other).into_iter().chain([id]));
                    true
                }
            });
            for some in reports.chunks(REPORTS_PER_WRITE) {
                self.store.write(|db| {
                    some.iter()
                        .try_for_each(|it| db.put_found_report(id, it.report, it.at))
                })?;
            }
            ties_by_id
                .entry(id)
                .or_insert((to_json(&ties(group, suspects))?, tp));
        }

        let left = Vec::from_iter(
            places
                .into_iter()
                .filter(|(_, (_, is_settled))| !is_settled),
        );
        for some in left.chunks(REPORTS_PER_WRITE) {
            self.store.write(|db| {
                some.iter()
                    .try_for_each(|(report, _)| db.drop_found_report(*report))
            })?;
        }
        changed.extend(left.iter().map(|(_, (id, _))| *id));
        for (&id, (ties, tp)) in &ties_by_id {
            let stored = self.store.read(|db| db.cluster(id))?;
            changed.extend(
                stored
                    .filter(|row| row.ties != *ties || row.tp != *tp)
                    .map(|row| row.id),
            );
        }
        for id in changed {
            self.store.write(|db| {
                db.sum_up_found(id, ties_by_id.get(&id).map(|(ties, _)| ties.as_str()))
            })?;
        }
        Ok(())
    }
}

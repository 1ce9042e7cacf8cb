//! The entries of all DNS lists, by what they stand for.

use foldhash::HashMap;
use ipnet::IpNet;

use super::catalog::Key;
use crate::dns::{HostRecords, Listed};

#[derive(Clone, Debug, Default)]
pub(super) struct DnsIndex {
    /// No value is empty.
    keys: HashMap<Listed, Vec<Key>>,
    ipv6_entries: usize,
}

impl DnsIndex {
    pub(super) fn len(&self) -> usize {
        self.keys.values().map(Vec::len).sum()
    }

    pub(super) fn has_ipv6(&self) -> bool {
        self.ipv6_entries > 0
    }

    pub(super) fn insert(&mut self, key: Key, listed: Listed) {
        self.ipv6_entries += usize::from(is_ipv6(&listed));
        self.keys.entry(listed).or_default().push(key);
    }

    /// Removes the entries of one list that stand for `listed`, and says how many did.
    pub(super) fn remove(&mut self, list: usize, listed: &Listed) -> usize {
        let Some(keys) = self.keys.get_mut(listed) else {
            return 0;
        };
        let removed = keys.extract_if(.., |key| key.list() == list).count();
        if keys.is_empty() {
            self.keys.remove(listed);
        }
        if is_ipv6(listed) {
            self.ipv6_entries -= removed;
        }
        removed
    }

    /// The entries that `records` are a hit of. One may come more than once.
    pub(super) fn find(&self, records: &HostRecords) -> impl Iterator<Item = Key> {
        Listed::matching(records)
            .into_iter()
            .filter_map(|listed| self.keys.get(&listed))
            .flatten()
            .copied()
    }
}

fn is_ipv6(listed: &Listed) -> bool {
    matches!(listed, Listed::Network(IpNet::V6(_)))
}

//! Short names for long things. An index cannot hold text of any length.

use smokejumper_store::hash_of;

pub(crate) use smokejumper_store::Hash;

/// Hashes are stored, so how they are made must never change.
pub(crate) fn of(parts: &[&str]) -> Hash {
    let lengths = Vec::from_iter(parts.iter().map(|part| (part.len() as u64).to_le_bytes()));
    let pieces = lengths
        .iter()
        .zip(parts)
        .flat_map(|(length, part)| [length, part.as_bytes()]);
    hash_of(pieces)
}

/// For a key in memory, where a collision costs little.
pub(crate) fn short(hash: Hash) -> u64 {
    u128::from_be_bytes(hash) as u64
}

//! Short names for long things.

use sha2::{Digest, Sha256};

/// Stands in an index for text of any length.
pub type Hash = [u8; 16];

/// The first half of the SHA-256 of `pieces`, end to end. Hashes are stored, so this must never change.
pub fn hash_of(pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Hash {
    let mut hasher = Sha256::new();
    for piece in pieces {
        hasher.update(piece);
    }
    let whole = hasher.finalize();
    std::array::from_fn(|at| whole[at])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_start_of_sha_256() {
        let of_abc = 0xba7816bf_8f01cfea_414140de_5dae2223_u128;
        assert_eq!(hash_of(["a", "bc"]), of_abc.to_be_bytes());
    }
}

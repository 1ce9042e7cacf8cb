//! A model as bytes.
//!
//! | Part | Holds |
//! |---|---|
//! | A line | `smokejumper model 1` |
//! | A line | JSON: the lines, the summary, and the weights that belong to no key |
//! | Eight bytes each | The table's slots, least significant byte first |
//! | Four bytes | The CRC-32 of all before them, least significant byte first |

use crate::model::Model;

const MAGIC: &str = "smokejumper model ";
/// It covers the layout, the keys that a post gives, and the arithmetic that weighs them.
const VERSION: &str = "1";

/// Why bytes are not a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FileError {
    /// They do not begin as a model does.
    #[error("it is not a model; `smokejumper learn` makes one")]
    NotAModel,
    /// A later release wrote them.
    #[error("it is a model of version {0}, and this release reads version {VERSION}")]
    OtherVersion(u32),
    /// Their checksum is wrong.
    #[error("the model is cut short or damaged; copy it as a binary file, or learn it again")]
    Damaged,
}

impl Model {
    /// What [`from_bytes`](Self::from_bytes) reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = serde_json::to_string(self).expect("a model is numbers in structs");
        let mut bytes = format!("{MAGIC}{VERSION}\n{header}\n").into_bytes();
        self.weights.table.write_slots(&mut bytes);
        let checksum = crc32fast::hash(&bytes);
        bytes.extend(checksum.to_le_bytes());
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let version = bytes
            .strip_prefix(MAGIC.as_bytes())
            .ok_or(FileError::NotAModel)?;
        let digits = version.iter().take_while(|byte| byte.is_ascii_digit());
        let version = String::from_iter(digits.map(|&digit| char::from(digit)));
        if version != VERSION {
            return Err(version
                .parse()
                .map_or(FileError::Damaged, FileError::OtherVersion));
        }
        Self::from_this_version(bytes).ok_or(FileError::Damaged)
    }

    fn from_this_version(bytes: &[u8]) -> Option<Self> {
        let (content, checksum) = bytes.split_last_chunk()?;
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return None;
        }
        let mut parts = content.splitn(3, |&byte| byte == b'\n').skip(1);
        let mut model: Self = serde_json::from_slice(parts.next()?).ok()?;
        model.weights.table.read_slots(parts.next()?)?;
        (model.weights.passage_len >= 2).then_some(model)
    }
}

//! What DNS lists need to know about the hosts in a post.
//!
//! The scanner does no I/O. It says what to look up, and judges the records that it is given.
//!
//! ```
//! use smokejumper_scan::dns::{HostRecords, Records};
//! use smokejumper_scan::lists::{Format, List};
//! use smokejumper_scan::{Post, Scanner, Settings};
//!
//! let (list, _) = List::parse("blacklisted_cidrs.yml", Format::BlacklistedCidrs, "items: [ip: 192.0.2.0/24]");
//! let (scanner, _) = Scanner::new(vec![list], Settings::default());
//! let post = Post::new("The manual is at https://shop.example/manual and has all the steps.");
//!
//! let mut records = Records::default();
//! for query in scanner.hosts_to_look_up(&post) {
//!     let mut found = HostRecords::default();
//!     found.addresses.push([192, 0, 2, 7].into());
//!     records.insert(query.host, found);
//! }
//! assert!(scanner.scan_with(&post, &records).reasons.contains(&"bad IP for hostname in body".into()));
//! ```

mod exempt;
mod hosts;
#[doc(hidden)]
pub(crate) mod listed;
mod records;

pub(crate) use exempt::Exempt;
pub(crate) use hosts::{Mention, ascii_name, mentions};
pub(crate) use listed::{Listed, RecordKind};
pub use records::{HostRecords, Query, Records};

/// Which hosts are judged by their records, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Hosts that, with those below them, are never looked up.
    pub exempt_hosts: Vec<String>,
    /// Whether a host that is its own name server makes a post suspect. On by default.
    pub ns_configuration: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            exempt_hosts: Vec::new(),
            ns_configuration: true,
        }
    }
}

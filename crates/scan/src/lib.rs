//! Finds spam in posts with lists that people can read: those of SmokeDetector, MediaWiki, WordPress,
//! MoinMoin and Discourse, unchanged, and the rules of Reddit's AutoModerator.
//!
//! Make a [`Scanner`] of some [`lists`] once, and give it each [`Post`]. A scan does no I/O and cannot
//! fail. Its [`Outcome`] has a [`Verdict`], and [`Hit`]s that point into the post as it was given.
//!
//! ```
//! use smokejumper_scan::lists::{Format, List};
//! use smokejumper_scan::{BodyFormat, Post, Scanner, Settings, Verdict};
//!
//! let (list, bad_lines) = List::parse("bad_keywords.txt", Format::BadKeywords, r"cheap\W*essays?");
//! let (scanner, bad_entries) = Scanner::new(vec![list], Settings::default());
//! assert!(bad_lines.is_empty() && bad_entries.is_empty());
//!
//! let mut post = Post::new("We write ｃｈｅａｐ essays for any course.");
//! post.format = BodyFormat::Markdown;
//! let outcome = scanner.scan(&post);
//!
//! assert_eq!(outcome.verdict, Verdict::Spam);
//! let hit = &outcome.hits[0];
//! assert_eq!(hit.reason, "disguised bad keyword in body");
//! assert_eq!(&post.body[hit.start..hit.end], "ｃｈｅａｐ essays");
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Load lists from files and folders | [`lists::load`], or [`lists::starter`] for the built-in ones |
//! | Read posts from JSON, CSV, dumps and exports | [`read::Reader`] |
//! | Choose what is looked for | [`Settings`], [`detections`] |
//! | Judge hosts by their DNS records | [`dns`] |
//!
//! `examples/scan.rs` puts the first two together.
//!
//! # Changing a list while scanning
//!
//! A scanner can be shared between threads, and a clone is cheap. Edit a clone, and swap it in.
//!
//! ```
//! use smokejumper_scan::lists::{self, Entry};
//! use smokejumper_scan::{Post, Scanner, Settings, Verdict};
//!
//! let (live, _) = Scanner::new(lists::starter(), Settings::default());
//! let mut edited = live.clone();
//! edited.add_entry("bad_keywords.txt", Entry::new(1000, "zorbly"))?;
//!
//! let post = Post::new("<p>Have you tried Zorbly for this?</p>");
//! assert_eq!(live.scan(&post).verdict, Verdict::Clean);
//! assert_eq!(edited.scan(&post).verdict, Verdict::Spam);
//! # Ok::<(), smokejumper_scan::EditError>(())
//! ```
//!
//! # Stability
//!
//! What these pages show follows semantic versioning. Items marked `#[doc(hidden)]` serve Smokejumper's
//! other crates, are no part of that promise, and may change in any release. So may the wording of
//! messages, the starter lists, and what the built-in detections find.
//!
//! Types that will grow are `#[non_exhaustive]`: start from `new` or `default`, and set their fields.
//! The feature `openapi` describes posts and outcomes to `utoipa`.

#[doc(hidden)]
pub mod contacts;
pub mod detections;
pub mod dns;
#[doc(hidden)]
pub mod internal;
mod limits;
pub mod lists;
mod outcome;
#[doc(hidden)]
pub mod rules;
mod scanner;
mod sender;
#[doc(hidden)]
pub mod signature;
mod verdict;
#[doc(hidden)]
pub mod yaml;

use smokejumper_text::{links, markup, numbers, public_suffix};

pub use limits::Limits;
pub use outcome::{Excusal, Hit, Incomplete, Origin, Outcome};
pub use scanner::{EditError, ListSettings, Scanner, Settings};
#[doc(inline)]
pub use smokejumper_post::{Author, AuthorRole, BodyFormat, Field, Kind, Label, Post, read};
#[doc(inline)]
pub use smokejumper_text::Disguise;
pub use verdict::Verdict;

//! A Stack Exchange data dump: the rows of `Posts.xml` and `Comments.xml`.
//!
//! A post is one `<row>`, with everything in its attributes. Those are only copied on the reading
//! thread, and decoded by the one that gets the batch. Authors come from `Users.xml`, if it is there.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::users::{Loaded, Users};
use super::walk::Walker;
use super::{Deferred, Export, Place, root, token};
use crate::date;
use crate::read::format::Format;
use crate::read::stream::{self, Stream};
use crate::read::{Batches, Input, InputFormat, Item, Problem, value};
use crate::{BodyFormat, Kind, Post};

pub(in crate::read) const FORMAT: Format = Format {
    id: InputFormat {
        name: "stackexchange",
        description: "Posts.xml or Comments.xml of a Stack Exchange dump",
    },
    extensions: &[],
    recognizes: |head| {
        matches!(root(head), Some(b"posts" | b"comments"))
            && (memchr::memmem::find(head, b"<row").is_some() || is_empty_table(head))
    },
    read: |input, _| read(input),
};

/// Whether the root ends with no element in it.
fn is_empty_table(head: &[u8]) -> bool {
    let is_element = |tag: &&[u8]| tag.first().is_some_and(u8::is_ascii_alphabetic);
    let head = head.trim_ascii_end();
    [&b"/>"[..], b"</posts>", b"</comments>"]
        .iter()
        .any(|end| head.ends_with(end))
        && head.split(|&byte| byte == b'<').filter(is_element).count() == 1
}

/// The files of posts in a dump's folder.
pub(in crate::read) fn files_of_dump(folder: &Path) -> Result<Vec<PathBuf>, Problem> {
    let files = Vec::from_iter(
        ["posts", "comments"]
            .iter()
            .filter_map(|table| file_of(folder, table)),
    );
    let cause = "this folder has no Posts.xml or Comments.xml of a Stack Exchange dump; name its files instead";
    if files.is_empty() {
        Err(Problem::in_file(&folder.display().to_string(), cause))
    } else {
        Ok(files)
    }
}

/// The file of a table, in any letter case, packed or not.
fn file_of(folder: &Path, table: &str) -> Option<PathBuf> {
    let names = [format!("{table}.xml"), format!("{table}.xml.gz")];
    let entries = folder.read_dir().ok()?.flatten();
    let files = entries.filter(|entry| {
        names
            .iter()
            .any(|name| entry.file_name().eq_ignore_ascii_case(name))
    });
    files.map(|entry| entry.path()).min()
}

/// A dump unpacks to a folder that is named after its site, and says so nowhere else.
fn site_of(folder: &Path) -> Option<String> {
    let name = folder
        .canonicalize()
        .ok()?
        .file_name()?
        .to_str()?
        .to_ascii_lowercase();
    let is_host = name
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte));
    (is_host && (name.ends_with(".com") || name.ends_with(".net"))).then_some(name)
}

fn read(input: Input) -> Batches {
    let folder = input.folder.as_deref();
    let users_file = folder.and_then(|folder| file_of(folder, "users"));
    let Loaded { users, problem } = users_file
        .map(|file| Users::load(&file))
        .unwrap_or_default();
    let site = Arc::new(Site {
        host: folder.and_then(site_of),
        users,
    });
    let dump = Dump {
        site,
        row: Vec::new(),
    };
    let walker = Walker::new(&input, dump);
    let warning = problem
        .map(Item::Warning)
        .into_iter()
        .flat_map(stream::just);
    Box::new(warning.chain(Stream::new(input, walker)))
}

struct Dump {
    site: Arc<Site>,
    /// The attributes of the open row, as written.
    row: Vec<u8>,
}

impl Export for Dump {
    const RECORD: &'static str = "row";

    fn open(&mut self, name: &[u8], attributes: &[u8]) {
        if name == b"row" {
            self.row = attributes.to_vec();
        }
    }

    fn finish(&mut self, place: Place) -> Option<Deferred> {
        let site = Arc::clone(&self.site);
        let row = std::mem::take(&mut self.row);
        Some(Box::new(move || site.item(&row, &place)))
    }
}

struct Site {
    host: Option<String>,
    users: Option<Users>,
}

impl Site {
    /// `None` for tag wikis and the like.
    fn item(&self, row: &[u8], place: &Place) -> Option<Item> {
        let mut post = Post::default();
        let mut body = None;
        let row = value::text(row);
        for attribute in token::attributes(&row) {
            let written = &*attribute.value;
            let text = || token::unescape(written);
            match attribute.key.into_inner() {
                "Id" => post.id = value::filled(&text()),
                "PostTypeId" if written == "1" => post.kind = Kind::Question,
                "PostTypeId" if written == "2" => post.kind = Kind::Answer,
                "PostTypeId" => return None,
                "Body" => body = Some(text().into_owned()),
                "Text" => {
                    body = Some(text().into_owned());
                    post.kind = Kind::Comment;
                    post.format = BodyFormat::Markdown;
                }
                "Title" => post.title = value::filled(&text()),
                "CreationDate" => post.created_at = date::parse(&text()).ok(),
                "Score" => post.score = value::integer(&text()),
                "OwnerUserId" | "UserId" => post.author.id = value::filled(&text()),
                "OwnerDisplayName" | "UserDisplayName" => post.author.name = value::filled(&text()),
                _ => {}
            }
        }
        let Some(body) = body else {
            return Some(place.error(post.id, "the row has no `Body` or `Text`"));
        };
        if let Some(users) = &self.users
            && let Err(error) = users.describe(&mut post.author)
        {
            return Some(place.error(post.id, &format!("cannot look up the author: {error}")));
        }
        let route = match post.kind {
            Kind::Comment => "posts/comments",
            Kind::Answer => "a",
            _ => "q",
        };
        let url = self
            .host
            .as_ref()
            .zip(post.id.as_ref())
            .map(|(host, id)| format!("https://{host}/{route}/{id}"));
        // Comments are numbered apart from questions and answers.
        let id = if post.kind == Kind::Comment {
            post.id.map(|id| format!("comment/{id}"))
        } else {
            post.id
        };
        Some(place.post(Post {
            id,
            site: self.host.clone(),
            url,
            body,
            ..post
        }))
    }
}

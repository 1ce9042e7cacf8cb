//! What is known of the post that rules are tried on. Each fact is worked out when a rule first asks for it.

use std::cell::OnceCell;

use foldhash::HashMap;
use smokejumper_text::View;
use smokejumper_text::mapped::{Mapped, Rewriter};
use smokejumper_text::unicode::{is_letter, is_wordy};
use unicode_script::{Script, UnicodeScript};

use super::links::Links;
use super::rule::{Flag, PostType, Quantity, Subject};
use crate::{AuthorRole, BodyFormat, Field, Kind, Post};

/// What rules may ask beyond the post itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Circumstances {
    /// In Unix seconds. It stands in for the time of a post that has none.
    pub received_at: Option<i64>,
    /// The model's score.
    pub learned: Option<f64>,
}

pub(super) struct Facts<'f, 'a> {
    pub(super) post: &'a Post,
    views: &'f [View<'a>],
    circumstances: Circumstances,
    pub(super) sees_through_disguises: bool,
    links: OnceCell<Links>,
    unquoted: OnceCell<Option<Unquoted<'a>>>,
    lengths: [OnceCell<Option<usize>>; 2],
    mentions: OnceCell<usize>,
    script: OnceCell<Option<Script>>,
}

/// A post that has only a body, less its quotations.
pub(super) struct Unquoted<'a> {
    pub(super) post: Post,
    /// That body again, pointing into the real one.
    pub(super) body: Mapped<'a>,
}

/// Whether rules see the field as it is shown, and not as it is written.
pub(super) fn is_rendered(view: &View<'_>) -> bool {
    matches!(view.format(), BodyFormat::Html | BodyFormat::Wikitext)
}

/// What rules see of a field before any disguise is undone.
pub(super) fn plain_text<'v, 'a>(view: &'v View<'a>) -> &'v Mapped<'a> {
    match is_rendered(view) {
        true => &view.page().text,
        false => view.written(),
    }
}

impl<'f, 'a> Facts<'f, 'a> {
    pub(super) fn new(
        post: &'a Post,
        views: &'f [View<'a>],
        circumstances: Circumstances,
        sees_through_disguises: bool,
    ) -> Self {
        Self {
            post,
            views,
            circumstances,
            sees_through_disguises,
            links: OnceCell::new(),
            unquoted: OnceCell::new(),
            lengths: Default::default(),
            mentions: OnceCell::new(),
            script: OnceCell::new(),
        }
    }

    /// A comment has no title of its own, even if it carries that of its thread.
    pub(super) fn view(&self, field: Field) -> Option<&'f View<'a>> {
        let view = self.views.iter().find(|view| view.field() == field)?;
        let is_missing = field != Field::Body && view.source().is_empty();
        let is_borrowed = field == Field::Title && self.is_comment();
        (!is_missing && !is_borrowed).then_some(view)
    }

    /// The text of a subject that is no field.
    pub(super) fn name(&self, subject: Subject) -> Option<&'a str> {
        match subject {
            Subject::Id => self.post.id.as_deref(),
            Subject::AuthorId => self.post.author.id.as_deref(),
            Subject::Site => self.post.site.as_deref(),
            _ => None,
        }
    }

    pub(super) fn links(&self) -> &Links {
        let find = || Links::of(self.post, &self.prose(), self.sees_through_disguises);
        self.links.get_or_init(find)
    }

    pub(super) fn has_too_many_links(&self) -> bool {
        self.links.get().is_some_and(|links| links.are_too_many)
    }

    pub(super) fn is_of_type(&self, wanted: PostType) -> bool {
        match wanted {
            PostType::Comment => self.is_comment(),
            _ if self.is_comment() => false,
            PostType::Submission => true,
            PostType::TextSubmission => !self.post.body.trim().is_empty(),
            PostType::LinkSubmission => self.links().count > 0,
        }
    }

    pub(super) fn flag(&self, flag: Flag) -> Option<bool> {
        let post = self.post;
        Some(match flag {
            Flag::Edited => post.previous_body.is_some() || post.kind == Kind::Edit,
            Flag::Moderator => post.author.role? == AuthorRole::Moderator,
            Flag::Trusted => post.author.role? == AuthorRole::Trusted,
        })
    }

    pub(super) fn quantity(&self, quantity: Quantity) -> Option<f64> {
        let author = &self.post.author;
        Some(match quantity {
            Quantity::BodyLength => self.length(false)? as f64,
            Quantity::UnquotedLength => self.length(true)? as f64,
            Quantity::Links => self.links().count as f64,
            Quantity::Mentions => *self.mentions.get_or_init(|| self.count_mentions()) as f64,
            Quantity::Learned => self.circumstances.learned?,
            Quantity::Reputation => author.reputation? as f64,
            Quantity::AccountAge => {
                let written_at = self.post.created_at.map(|time| time.as_second());
                let now = written_at.or(self.circumstances.received_at)?;
                (now - author.created_at?.as_second()).max(0) as f64
            }
            Quantity::SeenFor => author.record?.seen_for as f64,
            Quantity::GoodPosts => author.record?.good_posts as f64,
        })
    }

    /// That of most of the letters.
    pub(super) fn script(&self) -> Option<Script> {
        *self.script.get_or_init(|| {
            let mut latin = 0;
            let mut others = HashMap::<Script, usize>::default();
            for view in self.prose() {
                for c in self.as_read(view).chars() {
                    if c.is_ascii() {
                        latin += usize::from(c.is_ascii_alphabetic());
                    } else if is_letter(c) {
                        *others.entry(c.script()).or_default() += 1;
                    }
                }
            }
            *others.entry(Script::Latin).or_default() += latin;
            others.retain(|&script, count| *count > 0 && script != Script::Common);
            let most = others
                .iter()
                .max_by_key(|(it, count)| (**count, it.short_name()));
            most.map(|(&script, _)| script)
        })
    }

    pub(super) fn unquoted(&self) -> Option<&Unquoted<'a>> {
        let unquoted = self.unquoted.get_or_init(|| {
            let body = without_quotes(self.view(Field::Body)?);
            let mut post = Post::new(body.text());
            post.format = self.post.format;
            Some(Unquoted { post, body })
        });
        unquoted.as_ref()
    }

    fn is_comment(&self) -> bool {
        matches!(self.post.kind, Kind::Comment | Kind::Answer)
    }

    fn prose(&self) -> Vec<&'f View<'a>> {
        let fields = [Field::Title, Field::Body].into_iter();
        fields.filter_map(|field| self.view(field)).collect()
    }

    fn as_read<'v>(&self, view: &'v View<'a>) -> &'v str {
        match self.sees_through_disguises {
            true => view.shown().text(),
            false => view.page().text.text(),
        }
    }

    /// In characters, from the first that is of a word to the last.
    fn length(&self, is_unquoted: bool) -> Option<usize> {
        let of_view = |view: &View<'_>| {
            let text = plain_text(view).text();
            text.trim_matches(|c| !is_wordy(c) && c != '_')
                .chars()
                .count()
        };
        *self.lengths[usize::from(is_unquoted)].get_or_init(|| match is_unquoted {
            true => View::of(&self.unquoted()?.post, Field::Body).map(|view| of_view(&view)),
            false => self.view(Field::Body).map(of_view),
        })
    }

    /// An `@` at the start of a word, outside code.
    fn count_mentions(&self) -> usize {
        let in_view = |view: &View<'_>| {
            let page = view.page();
            let text = page.text.text();
            let is_mention = |at: usize| {
                let next_code = page.code.partition_point(|code| code.end <= at);
                text[at + 1..].starts_with(|c| is_wordy(c) || c == '_')
                    && !text[..at].ends_with(|c| is_wordy(c) || "_/@".contains(c))
                    && page.code.get(next_code).is_none_or(|code| at < code.start)
            };
            let signs = text.match_indices('@');
            signs.filter(|&(at, _)| is_mention(at)).count()
        };
        self.prose().into_iter().map(in_view).sum()
    }
}

/// In Markdown and text, AutoModerator drops empty lines and those whose very first character is `>`.
fn without_quotes<'a>(view: &View<'a>) -> Mapped<'a> {
    let source = view.source();
    let mut rewriter = Rewriter::whole(source);
    if is_rendered(view) {
        let page = view.page();
        let mut done = 0;
        for quote in page.quotes.iter().filter(|quote| !quote.is_empty()) {
            let range = page.text.source_range(quote.clone());
            rewriter.replace(range.start.max(done)..range.end.max(done), " ");
            done = range.end.max(done);
        }
        return rewriter.finish();
    }
    let mut at = 0;
    for line in source.split_inclusive('\n') {
        if line.starts_with(['>', '\n']) || line == "\r\n" {
            rewriter.replace(at..at + line.len(), "");
        }
        at += line.len();
    }
    rewriter.finish()
}

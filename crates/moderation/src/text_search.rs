//! One text or regex to look for in posts, as a person searching would mean it.

use std::ops::{ControlFlow, Range};

use smokejumper_engine::{Budget, Pattern, PatternSet, Syntax, Visitor};
use smokejumper_scan::Post;
use smokejumper_text::markup;

use crate::Error;

/// The longest that an entry of a list can be.
const LONGEST: usize = 16 << 10;

/// Searches the title, the body and the author's name, in any letter case.
#[derive(Clone, Debug)]
pub(crate) struct TextSearch(PatternSet);

impl TextSearch {
    /// The error says what is wrong, in words.
    pub(crate) fn literal(text: &str) -> Result<Self, String> {
        Self::new(text, Syntax::literal())
    }

    /// Takes the syntax of SmokeDetector's lists. The error says what is wrong, in words.
    pub(crate) fn regex(source: &str) -> Result<Self, String> {
        Self::new(source, Syntax::python().dot_matching_newline())
    }

    fn new(source: &str, syntax: Syntax) -> Result<Self, String> {
        if source.len() > LONGEST {
            return Err(format!("a search has at most {LONGEST} bytes"));
        }
        let pattern = Pattern::new(source, &syntax.ignoring_case())
            .map_err(|error| format!("{error}; {}", error.advice()))?;
        Ok(Self([(0, pattern)].into_iter().collect()))
    }

    /// `None` if finding out took too many steps.
    pub(crate) fn is_in(&self, post: &Post) -> Option<bool> {
        let body = markup::as_written(&post.body, post.format);
        self.is_in_any(
            [
                post.title.as_deref(),
                Some(body.text()),
                post.author.name.as_deref(),
            ]
            .into_iter()
            .flatten(),
        )
    }

    /// The same for plain texts.
    pub(crate) fn is_in_any<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Option<bool> {
        let mut answer = Answer(Some(false));
        for text in texts {
            self.0
                .search(text, &mut Budget::for_text(text), &mut answer);
        }
        answer.0
    }
}

/// What a search asks of a post itself.
pub(crate) struct PostSearch {
    texts: Vec<TextSearch>,
    /// An id, or a name in any letter case.
    author: Option<String>,
}

impl PostSearch {
    pub(crate) fn new(
        text: Option<&str>,
        regex: Option<&str>,
        author: Option<&str>,
    ) -> crate::Result<Self> {
        let texts = text
            .map(TextSearch::literal)
            .into_iter()
            .chain(regex.map(TextSearch::regex));
        Ok(Self {
            texts: texts.collect::<Result<_, _>>().map_err(Error::invalid)?,
            author: author.map(String::from),
        })
    }

    /// Clears `is_complete` if finding out took too many steps.
    pub(crate) fn admits(&self, post: &Post, is_complete: &mut bool) -> bool {
        let is_author = |wanted: &String| {
            let is_name = |name: &String| name.to_lowercase() == wanted.to_lowercase();
            post.author.id.as_ref() == Some(wanted)
                || post.author.name.as_ref().is_some_and(is_name)
        };
        let has = |text: &TextSearch| {
            let is_in = text.is_in(post);
            *is_complete &= is_in.is_some();
            is_in == Some(true)
        };
        self.author.as_ref().is_none_or(is_author) && self.texts.iter().all(has)
    }
}

struct Answer(Option<bool>);

impl Visitor for Answer {
    fn wants(&self, _: u64) -> bool {
        self.0 != Some(true)
    }

    fn matched(&mut self, _: u64, _: Range<usize>) -> ControlFlow<()> {
        self.0 = Some(true);
        ControlFlow::Break(())
    }

    fn gave_up(&mut self, _: u64) {
        self.0 = None;
    }
}

//! What comes of mining some posts, whether they are from the store or from files.

use smokejumper_authoring::suggest::{self, Class, Estimate, Example, Options, Suggestion};
use smokejumper_scan::Post;

use crate::outline::headline;

#[derive(Clone, Debug)]
pub struct Classed {
    pub post: Post,
    pub class: Class,
}

/// A post that is not labelled spam, and that the model takes for spam.
#[derive(Clone, Debug)]
pub struct Suspect {
    /// Its place among the posts, by which a suggestion names it.
    pub place: usize,
    pub id: String,
    pub headline: String,
}

/// What came of mining, and of how many posts.
#[derive(Clone, Debug, Default)]
pub struct Mined {
    pub suggestions: Vec<Suggestion>,
    /// The likeliest come first.
    pub suspects: Vec<Suspect>,
    pub estimate: Estimate,
    pub missed: usize,
    pub caught: usize,
    pub ordinary: usize,
}

impl Mined {
    /// The `posts` are in the order of their arrival.
    pub fn from(posts: &[Classed], options: &Options) -> Self {
        let count = |wanted| posts.iter().filter(|it| it.class == wanted).count();
        let missed = count(Class::Missed);
        let caught = count(Class::Caught);
        let mine = |examples: Vec<_>| suggest::suggest_and_estimate(&examples, options);
        let (findings, estimate) = examples(posts).map(mine).unwrap_or_default();
        let named = |suspect: &suggest::Suspect| {
            let post = &posts[suspect.example].post;
            Suspect {
                place: suspect.example,
                id: post.id.clone().unwrap_or_else(|| "(no id)".into()),
                headline: headline(post).to_string(),
            }
        };
        Self {
            suspects: findings.suspects.iter().map(named).collect(),
            suggestions: findings.suggestions,
            estimate,
            missed,
            caught,
            ordinary: posts.len() - missed - caught,
        }
    }
}

/// It takes a fraction of the time.
pub(super) fn without_estimate(posts: &[Classed], options: &Options) -> Vec<Suggestion> {
    let findings = examples(posts).map(|examples| suggest::suggest(&examples, options));
    findings.unwrap_or_default().suggestions
}

/// `None` unless there is both missed spam and something ordinary to tell it from.
fn examples(posts: &[Classed]) -> Option<Vec<Example<'_>>> {
    let has_missed = posts.iter().any(|it| it.class == Class::Missed);
    let has_ordinary = posts.iter().any(|it| !it.class.is_spam());
    let examples = posts.iter().map(|it| Example {
        post: &it.post,
        class: it.class,
    });
    (has_missed && has_ordinary).then(|| examples.collect())
}

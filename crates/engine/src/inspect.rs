//! What can be told of a pattern without a text: the facts that a linter needs.

use crate::Pattern;
use crate::gate::Literal;
use crate::syntax::{Assertion, Greed, Node, UNBOUNDED};
use crate::unicode::Case;
use crate::view::View;
use crate::vm::{Machine, Memory, Program};

const MOST_SPELLINGS: usize = 64;
/// How often a repeat is fed its own text, and the steps past which that counts as blowing up. A
/// quadratic pattern stays well below.
const PUMPS: usize = 200;
const MOST_PUMPED_STEPS: u64 = 300_000;
/// Bounds the time that one pattern can take.
const MOST_PUMPED_REPEATS: usize = 40;
const LONGEST_SAMPLE: usize = 1 << 14;
const LONGEST_PUMP: usize = 256;

#[doc(hidden)]
impl Pattern {
    /// Whether some fixed text, or a `^`, spares most texts from being searched for this pattern.
    pub fn has_literal(&self) -> bool {
        self.gate().trigger.is_some() || self.is_anchored()
    }

    /// Clauses of words, such that the skeleton of a text with a match has a word of each.
    pub fn required_words(&self) -> Vec<Vec<String>> {
        let word = |literal: &Literal| {
            String::from_utf8_lossy(&literal.bytes)
                .chars()
                .filter_map(|c| View::Skeleton.show(c))
                .collect()
        };
        let clauses = self.gate().trigger.iter().chain(&self.gate().conditions);
        clauses
            .map(|clause| clause.literals.iter().map(word).collect())
            .collect()
    }

    /// Whether it needs text before a `^` or after a `$`, and so can never match.
    pub fn contradicts_its_anchors(&self) -> bool {
        let tree = self.tree();
        let nodes = tree.as_sequence();
        nodes.iter().enumerate().any(|(at, node)| match node {
            Node::Assert(Assertion::TextStart) => !nodes[..at].iter().all(Node::may_be_empty),
            Node::Assert(Assertion::TextEnd | Assertion::TextEndOrFinalNewline) => {
                matches!(nodes.get(at + 1), Some(Node::Literal { text, .. }) if text != "\n")
            }
            _ => false,
        })
    }

    /// Whether a match depends only on its own letters, in any case, and on the characters next to it.
    pub fn is_local(&self) -> bool {
        fn is_local(node: &Node) -> bool {
            let is_far_reaching = matches!(
                node,
                Node::Look { .. }
                    | Node::Atomic(_)
                    | Node::Backreference { .. }
                    | Node::Literal {
                        case: Case::Exact,
                        ..
                    }
            );
            !is_far_reaching && node.children().iter().all(is_local)
        }
        is_local(&self.tree())
    }

    /// Every text that a match can be, letter case aside, if they are few. Assertions may rule some out.
    pub fn spellings(&self) -> Option<Vec<String>> {
        spellings(&self.tree())
    }

    /// A piece of text whose repetition makes a plain backtracker take cubic or exponential time on
    /// this pattern. Each is proved by trying it.
    pub fn runaway_text(&self) -> Option<String> {
        let tree = self.tree();
        let mut pumps = Vec::new();
        find_pumps(&tree, &mut String::new(), &mut pumps);
        if pumps.is_empty() {
            return None;
        }
        let program = Program::compile_forgetful(&tree);
        let runs_away = |Pump { before, body }: &Pump| {
            // A backtracker blows up only when it fails, so the text ends in something unlikely to match.
            ["\u{1}", "q_"].iter().any(|spoiler| {
                let text = format!("{before}{}{spoiler}", body.repeat(PUMPS));
                let budget = MOST_PUMPED_STEPS + 100 * text.len() as u64;
                let mut memory = Memory::default();
                let mut machine = Machine::new(&program, &text, &mut memory, budget);
                machine.find(0..1).is_err()
            })
        };
        pumps.into_iter().find(runs_away).map(|pump| pump.body)
    }
}

fn spellings(node: &Node) -> Option<Vec<String>> {
    let then = |firsts: Vec<String>, node: &Node| {
        let seconds =
            spellings(node).filter(|seconds| firsts.len() * seconds.len() <= MOST_SPELLINGS)?;
        Some(
            firsts
                .iter()
                .flat_map(|first| seconds.iter().map(move |second| format!("{first}{second}")))
                .collect(),
        )
    };
    let all: Vec<String> = match node {
        Node::Literal { text, .. } => vec![text.clone()],
        Node::Class(set) => set
            .members()
            .take(MOST_SPELLINGS + 1)
            .map(String::from)
            .collect(),
        Node::Assert(_) | Node::Look { .. } | Node::IsCaptured(_) => vec![String::new()],
        Node::Backreference { .. } => return None,
        Node::Either(branches) => branches
            .iter()
            .map(spellings)
            .collect::<Option<Vec<_>>>()?
            .concat(),
        Node::Repeat {
            node,
            min,
            max: max @ ..8,
            ..
        } => {
            let of_count =
                |count| (0..count).try_fold(vec![String::new()], |firsts, _| then(firsts, node));
            (*min..=*max)
                .map(of_count)
                .collect::<Option<Vec<_>>>()?
                .concat()
        }
        Node::Repeat { .. } => return None,
        Node::Sequence(_) | Node::Atomic(_) | Node::Capture { .. } => {
            node.children().iter().try_fold(vec![String::new()], then)?
        }
    };
    (all.len() <= MOST_SPELLINGS).then_some(all)
}

/// A way to feed an unbounded repeat.
struct Pump {
    /// A text that leads up to the repeat.
    before: String,
    /// A text for one round of it.
    body: String,
}

/// Appends a short match of `node` to `text`, and notes pumps for the unbounded repeats in it.
fn find_pumps(node: &Node, text: &mut String, pumps: &mut Vec<Pump>) {
    let start = text.len();
    match node {
        Node::Literal { text: literal, .. } => text.push_str(literal),
        Node::Class(set) => text.extend(
            "a0 -"
                .chars()
                .find(|&c| set.contains(c))
                .or_else(|| set.members().next()),
        ),
        Node::Either(branches) => {
            // In reverse, so that the text of the first branch is what stays.
            for branch in branches.iter().rev() {
                text.truncate(start);
                find_pumps(branch, text, pumps);
            }
        }
        Node::Repeat {
            node: body,
            min,
            max,
            greed,
        } => {
            find_pumps(body, text, pumps);
            let once = text.split_off(start);
            if *max == UNBOUNDED && *greed != Greed::Possessive {
                let branches = if let Node::Either(branches) = &**body {
                    &branches[..]
                } else {
                    &[]
                };
                let samples = branches.iter().map(|branch| {
                    let mut sample = String::new();
                    find_pumps(branch, &mut sample, &mut Vec::new());
                    sample
                });
                // Branches are sampled only at the innermost repeat, or nesting would double the work.
                let samples: Vec<_> = samples
                    .take(if has_unbounded_repeat(body) { 0 } else { 4 })
                    .chain([once.clone()])
                    .collect();
                for body in samples {
                    if (1..=LONGEST_PUMP).contains(&body.len()) {
                        pumps.push(Pump {
                            before: text.clone(),
                            body,
                        });
                    }
                }
                pumps.truncate(MOST_PUMPED_REPEATS);
            }
            let room = LONGEST_SAMPLE.saturating_sub(text.len());
            text.push_str(&once.repeat((*min as usize).min(room / once.len().max(1))));
        }
        Node::Look { .. } => {}
        _ => node
            .children()
            .iter()
            .for_each(|child| find_pumps(child, text, pumps)),
    }
}

fn has_unbounded_repeat(node: &Node) -> bool {
    matches!(node, Node::Repeat { max: UNBOUNDED, .. })
        || node.children().iter().any(has_unbounded_repeat)
}

#[cfg(test)]
mod tests {
    use crate::{Pattern, Syntax};

    fn pattern(source: &str) -> Pattern {
        Pattern::new(source, &Syntax::python().ignoring_case()).unwrap()
    }

    #[test]
    fn only_patterns_that_blow_up_have_a_runaway_text() {
        for source in [
            r"(a+)+b",
            r"x(?:\w+\s?)*y",
            "(?:a|aa)+b",
            r"(?:b|\d|\w)*!",
            ".*.*.*.*=",
        ] {
            assert!(pattern(source).runaway_text().is_some(), "{source}");
        }
        for source in [
            r"(?:a++)+b",
            r"(?:\w+\s)+y",
            r"x(?:\w+\s?)*",
            r"a\W*b\W*c",
            ".*a.*b",
        ] {
            assert_eq!(pattern(source).runaway_text(), None, "{source}");
        }
    }

    #[test]
    fn huge_samples_and_deep_empty_repeats_are_passed_over() {
        for source in [
            "(?:a{60000}b+)+".repeat(1000),
            "(?:|".repeat(60) + &")*".repeat(60),
        ] {
            assert_eq!(pattern(&source).runaway_text(), None);
        }
    }

    #[test]
    fn spellings_are_all_there_or_absent() {
        assert_eq!(
            pattern(r"\b(?:a|b[12])s?").spellings().unwrap(),
            [
                "a", "aS", "as", "aſ", "b1", "b1S", "b1s", "b1ſ", "b2", "b2S", "b2s", "b2ſ"
            ]
        );
        assert_eq!(pattern(r"a\W?b").spellings(), None);
    }

    #[test]
    fn anchors_in_the_middle_are_contradictions() {
        let cases = [
            ("a^b", true),
            ("earn $100", true),
            ("a?^b$", false),
            ("(?m)a$\n^b", false),
            ("a$|^b", false),
        ];
        for (source, want) in cases {
            assert_eq!(pattern(source).contradicts_its_anchors(), want, "{source}");
        }
    }
}

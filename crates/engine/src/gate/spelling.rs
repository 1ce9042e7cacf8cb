//! Spells out, in one view, every way that a stretch of a pattern can begin.
//!
//! `suc+k` begins with `suck`, `succk` or `succc`. Spelling stops where the ways become too many, or
//! the pattern says too little; a shorter literal is always safe.
//!
//! One wild branch can spoil a stretch: in `h(?:\W|&\w+;)*a(?:\W|&\w+;)*ck`, anything may follow
//! the `h`. Such a branch can be left out as an *escape*: either the skeleton has `hack`, or the
//! branch was taken and the folded text has `&`.

use super::{Clause, Literal, Reach};
use crate::syntax::Node;
use crate::view::View;

/// In bytes. A longer literal is no rarer in practice.
const LONGEST: usize = 48;
/// The most ways to spell out, and the most once all of them are [`LONG_ENOUGH`].
const MOST_WAYS: usize = 64;
const MOST_LONG_WAYS: usize = 4;
const LONG_ENOUGH: usize = 8;
/// How many optional rounds of a repeat are spelled out.
const ROUNDS: u32 = 2;
/// Bounds the time that one pattern can take, in ways carried over a node.
const FUEL: usize = 2_000_000;

/// What is left of a pattern, from the inside out.
pub(super) struct Rest<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) then: Option<&'a Rest<'a>>,
}

/// The spellings so far. Invariant: every match of what has been passed begins, in the view, with
/// one of them. Closing a way keeps that true, which is why it is the answer to every limit.
#[derive(Clone, Default)]
struct Ways {
    /// Spelled up to the current node.
    open: Vec<String>,
    /// Cut short earlier.
    closed: Vec<String>,
}

impl Ways {
    fn close(&mut self) {
        self.closed.append(&mut self.open);
    }

    /// Only the open ways, to be carried over one of several branches.
    fn fork(&self) -> Self {
        Self {
            open: self.open.clone(),
            closed: Vec::new(),
        }
    }

    fn join(&mut self, mut other: Self) {
        self.open.append(&mut other.open);
        self.closed.append(&mut other.closed);
        for ways in [&mut self.open, &mut self.closed] {
            ways.sort_unstable();
            ways.dedup();
        }
    }

    /// How many ways the open ones may grow into.
    fn room(&self) -> usize {
        let are_long = self.open.iter().all(|way| way.len() >= LONG_ENOUGH);
        if are_long {
            MOST_LONG_WAYS.max(self.open.len())
        } else {
            MOST_WAYS.saturating_sub(self.closed.len())
        }
    }

    /// Takes `grown` in place of the open ways, or closes them if it is too large.
    fn grow_into(&mut self, grown: Self) {
        if grown.open.len() + grown.closed.len() > self.room() {
            self.close();
        } else {
            self.open.clear();
            self.join(grown);
        }
    }
}

/// Makes clauses for one pattern. All of them draw on the same fuel.
pub(super) struct Speller {
    fuel: usize,
    view: View,
    /// Covers what the view drops before the first byte of a literal.
    lead: Reach,
    /// The folded literals of the escapes, if escapes are allowed.
    escapes: Option<Vec<String>>,
}

impl Speller {
    pub(super) fn new() -> Self {
        Self {
            fuel: FUEL,
            view: View::Folded,
            lead: Reach::NONE,
            escapes: None,
        }
    }

    /// The clause of the ways in which `rest` begins. With `may_escape`, there is one only if a branch
    /// did escape, since otherwise it would repeat the plain spelling.
    pub(super) fn spell(
        &mut self,
        rest: &Rest<'_>,
        before: Reach,
        view: View,
        may_escape: bool,
    ) -> Option<Clause> {
        self.view = view;
        self.lead = Reach::NONE;
        self.escapes = may_escape.then(Vec::new);
        let levels = std::iter::successors(Some(rest), |rest| rest.then);
        let ways = self.ways(levels.flat_map(|rest| rest.nodes));
        let escapes = self.escapes.take().unwrap_or_default();
        if may_escape && escapes.is_empty() {
            return None;
        }
        // An escape's literal is somewhere inside the stretch, not at its start.
        let reach = before.then(if may_escape { Reach::ANY } else { self.lead });
        let literal = |view, way: String| Literal {
            view,
            bytes: way.into_bytes().into(),
        };
        let spelled = ways.into_iter().map(|way| literal(view, way));
        let escaped = escapes.into_iter().map(|way| literal(View::Folded, way));
        Clause::new(spelled.chain(escaped).collect(), reach)
    }

    fn ways<'a>(&mut self, nodes: impl IntoIterator<Item = &'a Node>) -> Vec<String> {
        let mut ways = Ways {
            open: vec![String::new()],
            closed: Vec::new(),
        };
        self.pass_all(&mut ways, nodes);
        ways.close();
        ways.closed
    }

    fn pass_all<'a>(&mut self, ways: &mut Ways, nodes: impl IntoIterator<Item = &'a Node>) {
        for node in nodes {
            if ways.open.is_empty() {
                break;
            }
            self.pass(ways, node);
        }
    }

    /// Carries the open ways over `node`.
    fn pass(&mut self, ways: &mut Ways, node: &Node) {
        self.fuel = self.fuel.saturating_sub(ways.open.len());
        if self.fuel == 0 {
            return ways.close();
        }
        if self.view == View::Skeleton && ways.open.iter().any(String::is_empty) {
            self.note_lead(node);
        }
        match node {
            Node::Literal { text, .. } => {
                let shown = text.chars().filter_map(|c| self.view.show(c)).take(LONGEST);
                for way in &mut ways.open {
                    way.extend(shown.clone());
                }
            }
            Node::Class(set) => {
                let appearance = set.appearance(self.view);
                match appearance.chars.as_deref() {
                    Some([]) if appearance.may_vanish => {}
                    Some(chars) if ways.open.len() * chars.len() <= ways.room() => {
                        let grown = |way: &String| {
                            chars
                                .iter()
                                .map(|c| format!("{way}{c}"))
                                .collect::<Vec<_>>()
                        };
                        let open = ways.open.iter().flat_map(grown).collect();
                        // If the view may drop the character, the ways also go on without it.
                        if !appearance.may_vanish {
                            ways.open.clear();
                        }
                        ways.join(Ways {
                            open,
                            closed: Vec::new(),
                        });
                    }
                    _ => ways.close(),
                }
            }
            // These take no text. Ignoring what they ask only admits more.
            Node::Assert(_) | Node::IsCaptured(_) | Node::Look { .. } => {}
            Node::Sequence(_) | Node::Atomic(_) | Node::Capture { .. } => {
                self.pass_all(ways, node.children())
            }
            Node::Either(branches) => self.pass_either(ways, branches),
            Node::Repeat { node, min, max, .. } => self.pass_repeat(ways, node, *min, *max),
            Node::Backreference { .. } => ways.close(),
        }
        let finished = ways.open.extract_if(.., |way| way.len() >= LONGEST);
        ways.closed.extend(finished);
    }

    fn pass_either(&mut self, ways: &mut Ways, branches: &[Node]) {
        let mut grown = Ways::default();
        for branch in branches {
            if grown.open.len() + grown.closed.len() > ways.room() {
                // No branch is lost: `grow_into` refuses what has outgrown the room.
                break;
            }
            let mut fork = ways.fork();
            self.pass(&mut fork, branch);
            grown.join(fork);
        }
        ways.grow_into(grown);
    }

    fn pass_repeat(&mut self, ways: &mut Ways, node: &Node, min: u32, max: u32) {
        if self.vanishes(node, min == 0) {
            return;
        }
        self.pass_all(ways, std::iter::repeat_n(node, min as usize));
        if max == min || ways.open.is_empty() {
            return;
        }
        let mut grown = ways.fork();
        let mut round = ways.fork();
        for _ in 0..ROUNDS.min(max - min) {
            self.pass(&mut round, node);
            grown.join(round.clone());
        }
        if max - min > ROUNDS {
            // More rounds may follow, so what comes after the repeat cannot be added to these.
            round.close();
            grown.join(round);
        }
        ways.grow_into(grown);
    }

    /// Whether `node` leaves nothing in the view. If it is optional, branches may escape to that end.
    fn vanishes(&mut self, node: &Node, is_optional: bool) -> bool {
        if self.view == View::Folded {
            return false;
        }
        let branches = if let Node::Either(branches) = node {
            branches
        } else {
            std::slice::from_ref(node)
        };
        let mut escapes = Vec::new();
        for branch in branches.iter().filter(|branch| !is_invisible(branch)) {
            if !is_optional || self.escapes.is_none() {
                return false;
            }
            self.view = View::Folded;
            let ways = self.ways([branch]);
            self.view = View::Skeleton;
            // An escape must begin with something that the skeleton drops, such as `&`.
            let can_escape = |way: &String| way.starts_with(|c| View::Skeleton.show(c).is_none());
            if !ways.iter().all(can_escape) {
                return false;
            }
            escapes.extend(ways);
        }
        if let Some(known) = &mut self.escapes {
            known.append(&mut escapes);
        }
        true
    }

    /// Adds `node` to the lead if a literal may begin after its start. Groups leave that to their parts.
    fn note_lead(&mut self, node: &Node) {
        let may_lead = match node {
            Node::Literal { text, .. } => text.starts_with(|c| View::Skeleton.show(c).is_none()),
            Node::Class(set) => set.appearance(View::Skeleton).may_vanish,
            Node::Repeat { node, .. } => is_invisible(node),
            _ => false,
        };
        if may_lead {
            self.lead = self.lead.then(Reach::of(node));
        }
    }
}

/// Whether the skeleton drops all that `node` can match.
fn is_invisible(node: &Node) -> bool {
    match node {
        Node::Literal { text, .. } => text.chars().all(|c| View::Skeleton.show(c).is_none()),
        Node::Class(set) => set
            .appearance(View::Skeleton)
            .chars
            .as_ref()
            .is_some_and(Vec::is_empty),
        Node::Look { .. } => true,
        Node::Backreference { .. } => false,
        _ => node.children().iter().all(is_invisible),
    }
}

//! Finds where the patterns of all rules are in a post: first as it is written, and then with its disguises undone.
//!
//! Of the matches of one search, the least disguised is kept. A negated search fails on any of them, so a disguise
//! never makes it hold. For a link, though, only where it really leads can excuse it.

use std::ops::{ControlFlow, Range};

use foldhash::{HashMap, HashSet};
use smokejumper_engine::{Budget, Visitor};
use smokejumper_text::links::{host_of, host_range};
use smokejumper_text::{Disguises, Reading, View};

use super::book::{Numbered, Rulebook};
use super::facts::{self, Facts};
use super::links::PostLink;
use super::rule::Subject;
use crate::Field;

const FIELDS: [Subject; 6] = [
    Subject::Body,
    Subject::Title,
    Subject::Name,
    Subject::AuthorUrl,
    Subject::Email,
    Subject::Ip,
];
const NAMES: [Subject; 3] = [Subject::Id, Subject::AuthorId, Subject::Site];

/// Where a check held, and what had to be undone for it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// `None` if it is about the whole post.
    pub(crate) field: Option<Field>,
    pub(crate) range: Range<usize>,
    pub(crate) disguises: Disguises,
}

impl Place {
    pub(super) fn of_link(link: &PostLink, more: Disguises) -> Self {
        Self {
            field: Some(link.field),
            range: link.source.clone(),
            disguises: link.disguises | more,
        }
    }

    /// 0 as written, 1 if disguised, and 2 if weakly so.
    pub(super) fn doubt(&self) -> u8 {
        u8::from(!self.disguises.is_empty()) + u8::from(self.disguises.has(Disguises::WEAK))
    }

    /// Of two places, the lesser is the better one to show.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let is_in_prose = matches!(self.field, Some(Field::Title | Field::Body));
        (
            self.doubt(),
            !is_in_prose,
            self.field.is_none(),
            self.range.start,
        )
    }
}

/// A search, and the link that it matched in, if any.
type Slot = (usize, Option<usize>);

pub(super) struct Matches<'b> {
    book: &'b Rulebook,
    budget: Budget,
    places: HashMap<Slot, Place>,
    /// By the number of a search, whether it matched anywhere.
    is_matched: Vec<bool>,
    given_up: HashSet<usize>,
    /// By the place of a rule.
    pub(super) steps: Option<HashMap<usize, u64>>,
}

/// Says which searches are worth running.
pub(super) type Wanted<'w> = &'w dyn Fn(Numbered) -> bool;

/// One search of one text.
struct Pass<'p> {
    subject: Subject,
    link: Option<usize>,
    is_disguised: bool,
    wanted: Wanted<'p>,
    /// `None` if the match does not count.
    locate: &'p dyn Fn(Range<usize>) -> Option<Place>,
}

impl<'b> Matches<'b> {
    pub(super) fn new(book: &'b Rulebook, facts: &Facts<'_, '_>) -> Self {
        Self {
            book,
            budget: Budget::for_text(&facts.post.body),
            places: HashMap::default(),
            is_matched: vec![false; book.searches.len()],
            given_up: HashSet::default(),
            steps: None,
        }
    }

    /// Whether the search matched anywhere, or may have.
    pub(super) fn may_have(&self, search: usize) -> bool {
        self.is_matched[search]
    }

    pub(super) fn has_given_up(&self, search: usize) -> bool {
        self.is_matched[search] && self.given_up.contains(&search)
    }

    /// The best match outside links, or in this link.
    pub(super) fn best(&self, search: usize, link: Option<usize>) -> Option<&Place> {
        if !self.is_matched[search] {
            return None;
        }
        let slots = [(search, None), (search, link)];
        let places = slots.iter().filter_map(|slot| self.places.get(slot));
        places.min_by_key(|place| place.rank())
    }

    pub(super) fn search_post(&mut self, facts: &Facts<'_, '_>, wanted: Wanted<'_>) {
        let undoes = facts.sees_through_disguises;
        let book = self.book;
        let is_searched = |subject: &Subject| book.set(*subject).is_some();
        for subject in FIELDS.into_iter().filter(is_searched) {
            if let Some(view) = subject.field().and_then(|field| facts.view(field)) {
                self.search_view(subject, view, undoes, wanted, &|range| range);
            }
        }
        if is_searched(&Subject::UnquotedBody)
            && let Some(unquoted) = facts.unquoted()
            && let Some(view) = View::of(&unquoted.post, Field::Body)
        {
            let in_body = |range| unquoted.body.source_range(range);
            self.search_view(Subject::UnquotedBody, &view, undoes, wanted, &in_body);
        }
        for subject in NAMES.into_iter().filter(is_searched) {
            if let Some(name) = facts.name(subject) {
                self.search_name(subject, name, wanted);
            }
        }
        if is_searched(&Subject::Domain) || is_searched(&Subject::Url) {
            for (number, link) in facts.links().tried.iter().enumerate() {
                self.search_link(number, link, wanted);
            }
        }
    }

    /// A text that is no field of the post.
    pub(super) fn search_name(&mut self, subject: Subject, name: &str, wanted: Wanted<'_>) {
        let pass = Pass {
            subject,
            link: None,
            is_disguised: false,
            wanted,
            locate: &|_| Some(Place::default()),
        };
        self.run(name, pass);
    }

    fn search_view(
        &mut self,
        subject: Subject,
        view: &View<'_>,
        undoes_disguises: bool,
        wanted: Wanted<'_>,
        in_field: &dyn Fn(Range<usize>) -> Range<usize>,
    ) {
        let place_of = |source, disguises| Place {
            field: Some(view.field()),
            range: in_field(source),
            disguises,
        };
        let plain = facts::plain_text(view);
        let pass = Pass {
            subject,
            link: None,
            is_disguised: false,
            wanted,
            locate: &|range| Some(place_of(plain.source_range(range), Disguises::NONE)),
        };
        self.run(plain.text(), pass);
        if !undoes_disguises {
            return;
        }
        let mut search_reading = |reading: &Reading<'_, '_>| {
            let locate = |range: Range<usize>| {
                let disguises = reading.disguises_of(range.clone());
                let source = reading.text.source_range(range);
                (!disguises.is_empty()).then(|| place_of(source, disguises))
            };
            let pass = Pass {
                subject,
                link: None,
                is_disguised: true,
                wanted,
                locate: &locate,
            };
            self.run(reading.text.text(), pass);
        };
        match facts::is_rendered(view) {
            true => view.each_reading_of_page(&mut search_reading),
            false => view.each_reading(&mut search_reading),
        }
    }

    fn search_link(&mut self, number: usize, link: &PostLink, wanted: Wanted<'_>) {
        let mut search = |subject, text: &str, disguises: Disguises, wanted: Wanted<'_>| {
            let pass = Pass {
                subject,
                link: Some(number),
                is_disguised: !disguises.is_empty(),
                wanted,
                locate: &|_| Some(Place::of_link(link, disguises)),
            };
            self.run(text, pass);
        };
        let domain = domain_of(&link.url);
        search(Subject::Url, &link.url, Disguises::NONE, wanted);
        search(Subject::Domain, &domain, Disguises::NONE, wanted);
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b".-".contains(&byte);
        if (domain.ends_with('.') || !domain.bytes().all(is_plain))
            && let Some(host) = host_of(&link.url)
        {
            let negated = |it: Numbered| it.is_negated && wanted(it);
            search(
                Subject::Domain,
                without_www(&host),
                Disguises::NONE,
                &negated,
            );
        }
        let plain = |it: Numbered| !it.is_negated && wanted(it);
        for other in &link.readings {
            search(Subject::Url, &other.url, other.disguises, &plain);
            search(
                Subject::Domain,
                &domain_of(&other.url),
                other.disguises,
                &plain,
            );
        }
    }

    fn run(&mut self, text: &str, pass: Pass<'_>) {
        let Some(set) = self.book.set(pass.subject) else {
            return;
        };
        let mut budget = self.budget.clone();
        set.search(
            text,
            &mut budget,
            &mut Searching {
                matches: self,
                pass,
            },
        );
        self.budget = budget;
    }
}

struct Searching<'s, 'b, 'p> {
    matches: &'s mut Matches<'b>,
    pass: Pass<'p>,
}

impl Visitor for Searching<'_, '_, '_> {
    fn wants(&self, pattern: u64) -> bool {
        let Self { matches, pass } = self;
        let search = Rulebook::search_of(pattern);
        let is_found_plain = || {
            matches
                .best(search, pass.link)
                .is_some_and(|it| it.doubt() == 0)
        };
        let is_settled = matches.has_given_up(search) || (pass.is_disguised && is_found_plain());
        !is_settled && (pass.wanted)(matches.book.searches[search])
    }

    fn matched(&mut self, pattern: u64, range: Range<usize>) -> ControlFlow<()> {
        let Some(place) = (self.pass.locate)(range) else {
            return ControlFlow::Continue(());
        };
        let search = Rulebook::search_of(pattern);
        self.matches.is_matched[search] = true;
        let slot = self.matches.places.entry((search, self.pass.link));
        let known = slot.or_insert_with(|| place.clone());
        if place.rank() < known.rank() {
            *known = place;
        }
        ControlFlow::Break(())
    }

    fn gave_up(&mut self, pattern: u64) {
        let search = Rulebook::search_of(pattern);
        self.matches.is_matched[search] = true;
        self.matches.given_up.insert(search);
    }

    fn spent(&mut self, pattern: u64, steps: u64) {
        let rule = self.matches.book.searches[Rulebook::search_of(pattern)].rule;
        if let Some(by_rule) = &mut self.matches.steps {
            *by_rule.entry(rule).or_default() += steps;
        }
    }
}

/// In lower case, without a port or `www.`.
fn domain_of(url: &str) -> String {
    let host = host_range(url).map_or("", |range| &url[range]);
    without_www(&host.to_lowercase()).to_owned()
}

fn without_www(host: &str) -> &str {
    host.strip_prefix("www.").unwrap_or(host)
}

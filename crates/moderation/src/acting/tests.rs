use smokejumper_scan::{AuthorRole, Post};

use super::{Action, ActionCause, ActionState, Reach};
use crate::blog_comments::Comment;
use crate::connectors::ActionKind::{Hold, Readmit, Remove, Restore, StopAuthor};
use crate::connectors::{ActionKind, Fate, Order, Outcome};
use crate::flagging::Mode;
use crate::mandate::{Answer, Asker, Mandate, SiteMode};
use crate::reports::FeedbackKind::{self, Fp, Tp, Tpu};
use crate::testing::{TestService, person};
use crate::{Actor, Paging, Role};

const HOST: &str = "blog.example";
const SPAM: &str = "quibblex";
const SUSPECT: &str = "frobnitz";
const BLOG: Asker = Asker {
    can_hold: true,
    keeps_spam: true,
};

/// A site that fetches its own orders.
struct Blog {
    service: TestService,
    site: Actor,
}

impl Blog {
    fn in_mode(mode: SiteMode) -> Self {
        let service = TestService::new();
        let admin = Actor::system();
        for (list, entry) in [
            ("bad_keywords.txt", SPAM),
            ("watched_keywords.txt", &format!("1\tann\t{SUSPECT}")),
        ] {
            service
                .lists
                .replace_list(&admin, list, None, entry.into(), None)
                .unwrap();
        }
        let id = service.sites.add_site(&admin, HOST).unwrap().id;
        service
            .store
            .write(|db| db.move_site_mode(id, "unchosen", mode.name()))
            .unwrap();
        service.sites.refresh_sites().unwrap();
        let site = Actor {
            site: Some(id),
            ..person(HOST, Role::Site)
        };
        Self { service, site }
    }

    fn protected() -> Self {
        Self::in_mode(SiteMode::Protect)
    }

    fn allow(&self, mandate: Mandate) {
        self.service
            .sites
            .set_site_mandate(&Actor::system(), HOST, mandate)
            .unwrap();
    }

    fn submit(&self, post: Post) -> i64 {
        self.service
            .intake
            .submit(&self.site, post)
            .unwrap()
            .report
            .unwrap_or(0)
    }

    fn check(&self, post: Post, asker: Asker) -> Answer {
        self.service
            .gate
            .check(&self.site, post, asker)
            .unwrap()
            .answer
    }

    fn judge(&self, report: i64, kind: FeedbackKind) {
        self.service
            .reviews
            .give_feedback(&ann(), report, kind, None)
            .unwrap();
    }

    /// Takes the orders, and does not say what came of them.
    fn fetch(&self) -> Vec<Order> {
        self.service.actions.fetch_orders(&self.site, None).unwrap()
    }

    /// Does all that is ordered, and gives each kind with its post's id.
    fn obey(&self) -> Vec<(ActionKind, u32)> {
        let mut done = Vec::new();
        // A round may only queue more.
        for _ in 0..4 {
            for order in self.fetch() {
                self.service
                    .actions
                    .tell_outcome(&self.site, order.id, Outcome::Done)
                    .unwrap();
                done.push((order.kind, order.post.id.unwrap().parse().unwrap()));
            }
        }
        done
    }

    fn fate(&self, report: i64) -> Fate {
        self.service.reports.report(&ann(), report).unwrap().fate
    }

    fn latest(&self) -> Action {
        self.service
            .actions
            .action_log(&ann(), Paging::default())
            .unwrap()
            .items
            .remove(0)
    }
}

fn ann() -> Actor {
    person("ann", Role::Reviewer)
}

fn post(id: u32, word: &str) -> Post {
    let mut post = Post::new(format!("Number {id} says {word}."));
    post.id = Some(id.to_string());
    post.site = Some(HOST.into());
    post
}

fn by(author: &str, mut post: Post) -> Post {
    post.author.id = Some(author.into());
    post
}

fn protect() -> Mandate {
    Mandate {
        mode: SiteMode::Protect,
        ..Mandate::default()
    }
}

#[test]
fn spam_is_removed_a_suspect_is_held_and_verdicts_undo_or_finish_that() {
    let blog = Blog::protected();
    let spam = blog.submit(post(1, SPAM));
    let suspect = blog.submit(post(2, SUSPECT));
    blog.submit(post(3, "hello"));
    assert_eq!(blog.fate(spam), Fate::Untouched);
    assert_eq!(blog.obey(), [(Remove, 1), (Hold, 2)]);
    assert_eq!(
        [blog.fate(spam), blog.fate(suspect)],
        [Fate::Removed, Fate::Held]
    );

    blog.judge(spam, Fp);
    blog.judge(suspect, Tp);
    assert_eq!(blog.obey(), [(Restore, 1), (Remove, 2)]);
    assert_eq!(
        [blog.fate(spam), blog.fate(suspect)],
        [Fate::Restored, Fate::Removed]
    );

    for report in [spam, suspect] {
        blog.service
            .reviews
            .withdraw_feedback(&ann(), report, None)
            .unwrap();
    }
    assert_eq!(blog.obey(), [(Remove, 1), (Hold, 2)]);
}

#[test]
fn a_site_that_is_not_protected_is_left_alone() {
    for mode in [SiteMode::Unchosen, SiteMode::Legacy, SiteMode::Watch] {
        let blog = Blog::in_mode(mode);
        blog.judge(blog.submit(post(1, SPAM)), Tpu);
        assert_eq!(blog.obey(), [], "{mode:?}");
    }
}

#[test]
fn choosing_watch_calls_off_what_waits_but_still_restores() {
    let blog = Blog::protected();
    let removed = blog.submit(post(1, SPAM));
    blog.obey();
    blog.submit(post(2, SPAM));
    blog.allow(Mandate {
        mode: SiteMode::Watch,
        ..protect()
    });
    blog.judge(removed, Fp);
    assert_eq!(blog.obey(), [(Restore, 1)]);
}

#[test]
fn a_check_is_answered_by_the_mode() {
    use Answer::{Allow, Hold, Refuse};
    let cases = [
        (SiteMode::Unchosen, BLOG, [Refuse, Hold]),
        (SiteMode::Protect, Asker::default(), [Refuse, Allow]),
        (SiteMode::Legacy, BLOG, [Refuse, Allow]),
        (SiteMode::Watch, BLOG, [Allow, Allow]),
    ];
    for (mode, asker, want) in cases {
        let blog = Blog::in_mode(mode);
        assert_eq!(
            [
                blog.check(post(1, SPAM), asker),
                blog.check(post(2, SUSPECT), asker)
            ],
            want,
            "{mode:?}"
        );
        assert_eq!(blog.obey(), [], "the site has had its answer");
    }
}

#[test]
fn a_post_that_was_never_saved_cannot_be_restored_but_may_be_sent_again() {
    let blog = Blog::protected();
    assert_eq!(blog.check(post(1, SPAM), Asker::default()), Answer::Refuse);
    let report = blog.latest().report;
    assert_eq!(blog.fate(report), Fate::Refused);
    blog.judge(report, Fp);
    assert_eq!(blog.obey(), []);
    assert_eq!(blog.latest().state, ActionState::Impossible);
    assert_eq!(blog.check(post(1, SPAM), Asker::default()), Answer::Allow);
    assert_eq!(
        blog.check(post(1, &format!("{SPAM} and more")), Asker::default()),
        Answer::Refuse
    );
}

#[test]
fn only_a_person_acts_on_a_trusted_member() {
    let blog = Blog::protected();
    let trusted = |id| {
        let mut post = post(id, SPAM);
        post.author.role = Some(AuthorRole::Trusted);
        post
    };
    assert_eq!(blog.check(trusted(1), BLOG), Answer::Allow);
    let report = blog.submit(trusted(2));
    assert_eq!(blog.obey(), []);
    blog.judge(report, Tp);
    assert_eq!(blog.obey(), [(Remove, 2)]);
}

#[test]
fn a_post_that_a_reviewer_made_up_takes_nothing_down() {
    let blog = Blog::protected();
    blog.submit(post(1, "hello"));
    blog.service
        .reviews
        .report_post(&ann(), post(1, SPAM), None)
        .unwrap();
    assert_eq!(blog.obey(), []);
}

#[test]
fn a_verdict_calls_off_a_removal_and_undoes_one_whose_outcome_was_lost() {
    let blog = Blog::protected();
    let perhaps_removed = blog.submit(post(1, SPAM));
    assert_eq!(blog.fetch().len(), 1);
    let untried = blog.submit(post(2, SPAM));
    blog.judge(perhaps_removed, Fp);
    blog.judge(untried, Fp);
    blog.service.advance(3600);
    assert_eq!(blog.obey(), [(Restore, 1)]);
}

#[test]
fn an_order_comes_again_under_its_id_until_its_outcome_is_told() {
    let blog = Blog::protected();
    blog.submit(post(1, SPAM));
    let first = blog.fetch().remove(0);
    assert!(!first.is_retry && blog.fetch().is_empty());
    blog.service.advance(10);
    let second = blog.fetch().remove(0);
    assert!(second.is_retry && second.id == first.id);

    blog.service.advance(31 * crate::DAY);
    crate::chores::maintain(&blog.service).unwrap();
    assert_eq!(blog.latest().state, ActionState::Withheld);
}

#[test]
fn a_verdict_takes_over_the_removal_that_is_under_way() {
    let blog = Blog::protected();
    let report = blog.submit(post(1, SPAM));
    let first = blog.fetch().remove(0);
    blog.judge(report, Tp);
    blog.service.advance(10);
    let again = Vec::from_iter(
        blog.fetch()
            .iter()
            .map(|order| (order.id, order.is_retry, order.is_automatic)),
    );
    assert_eq!(again, [(first.id, true, false)]);
}

#[test]
fn the_sites_own_verdict_is_logged_and_not_sent_back() {
    let blog = Blog::protected();
    let report = blog.submit(post(1, SUSPECT));
    blog.service
        .reviews
        .give_feedback(&blog.site, report, Tp, None)
        .unwrap();
    assert_eq!(blog.obey(), []);
    assert_eq!(
        (blog.latest().cause, blog.fate(report)),
        (ActionCause::Site, Fate::Removed)
    );
    blog.judge(report, Fp);
    assert_eq!(blog.obey(), [(Restore, 1)]);
}

#[test]
fn an_author_is_stopped_and_cleared_and_all_of_it_is_undone() {
    let blog = Blog::protected();
    blog.allow(Mandate {
        stops_authors: true,
        clears_authors: true,
        ..protect()
    });
    blog.submit(by("mallory", post(1, "hello")));
    blog.submit(by("bob", post(2, "hello")));
    blog.judge(blog.submit(by("mallory", post(3, SUSPECT))), Fp);
    let report = blog.submit(by("mallory", post(4, SUSPECT)));
    blog.judge(report, Tpu);
    assert_eq!(blog.obey(), [(Remove, 4), (StopAuthor, 4), (Remove, 1)]);
    blog.judge(report, Fp);
    let mut undone = blog.obey();
    undone.sort_by_key(|(kind, post)| (*post, kind.name()));
    assert_eq!(undone, [(Restore, 1), (Readmit, 4), (Restore, 4)]);
}

#[test]
fn a_name_is_not_enough_to_clear_an_author() {
    let blog = Blog::protected();
    blog.allow(Mandate {
        clears_authors: true,
        ..protect()
    });
    let signed = |id, word| {
        let mut post = post(id, word);
        post.author.name = Some("John".into());
        post
    };
    blog.submit(signed(1, "hello"));
    blog.judge(blog.submit(signed(2, SUSPECT)), Tpu);
    assert_eq!(blog.obey(), [(Remove, 2)]);
    assert_eq!(blog.latest().state, ActionState::Impossible);
}

#[test]
fn actions_wait_while_stopped_and_checks_are_still_answered() {
    let blog = Blog::protected();
    let admin = Actor::system();
    blog.service
        .flags
        .turn_flagging(&admin, Mode::Off, None)
        .unwrap();
    blog.submit(post(1, SPAM));
    assert_eq!(blog.obey(), [(Remove, 1)]);

    blog.service
        .flags
        .turn_flagging(&ann(), Mode::Off, None)
        .unwrap();
    blog.submit(post(2, SPAM));
    assert_eq!(blog.obey(), []);
    assert_eq!(blog.check(post(3, SPAM), BLOG), Answer::Refuse);
    assert!(
        blog.service
            .actions
            .turn_actions(&ann(), false, None)
            .is_err()
    );
    blog.service
        .actions
        .turn_actions(&admin, false, None)
        .unwrap();
    assert_eq!(blog.obey(), [(Remove, 2)]);
}

#[test]
fn three_reversals_make_a_site_hold_until_its_mode_is_set_again() {
    let blog = Blog::protected();
    let because = || {
        blog.service
            .sites
            .site_named(HOST)
            .unwrap()
            .holds_only_because
    };
    let reverse = |id| {
        let report = blog.submit(post(id, SPAM));
        assert_eq!(blog.obey(), [(Remove, id)]);
        blog.judge(report, Fp);
        blog.obey();
    };
    (1..=2).for_each(reverse);
    assert_eq!(because(), None);
    reverse(3);
    assert_eq!(
        because().unwrap(),
        "people reversed 3 of its latest 100 automatic removals"
    );
    let held = blog.submit(post(4, SPAM));
    assert_eq!(blog.obey(), [(Hold, 4)]);
    assert_eq!(blog.check(post(5, SPAM), BLOG), Answer::Hold);
    blog.judge(held, Tp);
    assert_eq!(blog.obey(), [(Remove, 4)]);

    blog.allow(protect());
    reverse(6);
    assert_eq!(because(), None);
}

#[test]
fn a_verdict_that_akismet_cannot_carry_says_so_and_does_not_wait() {
    let blog = Blog::protected();
    let comment = Comment {
        post: post(1, SPAM),
        sort: "comment".into(),
    };
    assert!(
        blog.service
            .blog_comments
            .check_comment(&blog.site, comment, false)
            .unwrap()
    );
    let report = blog.latest().report;
    let shown = blog.service.reports.report(&ann(), report).unwrap();
    assert_eq!(blog.service.actions.reach(&shown).unwrap(), Reach::None);
    blog.judge(report, Fp);
    let latest = blog.latest();
    assert_eq!(
        (latest.kind, latest.state),
        (Restore, ActionState::Impossible)
    );
}

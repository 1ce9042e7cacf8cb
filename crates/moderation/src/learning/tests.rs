use std::ops::Range;

use smokejumper_learn::testing::{archive, ordinary, pitch, spam};
use smokejumper_learn::{CLOSE_REASON, SUSPECT_REASON};
use smokejumper_scan::{Post, Verdict};

use super::*;
use crate::authors::AuthorName;
use crate::judging::Judgement;
use crate::reports::FeedbackKind;
use crate::sites::ModelSettings;
use crate::testing::{TestService, person};
use crate::{Service, Settings};

const SITE: &str = "blog.example";
const PROBE: u64 = 5_000;

fn admin() -> Actor {
    Actor::system()
}

fn taught() -> TestService {
    let service = TestService::new();
    service
        .archives
        .import_posts(&admin(), archive(40, 300))
        .unwrap();
    service.learning.catch_up().unwrap();
    service
}

fn scan(service: &Service, post: &Post) -> Judgement {
    service.judge.scan(&admin(), post).unwrap()
}

/// After any lesson that is due.
fn score(service: &Service, post: &Post) -> f64 {
    service.learning.catch_up().unwrap();
    scan(service, post).learned.unwrap().score
}

fn submit(service: &Service, post: Post) -> Judgement {
    service.intake.submit(&admin(), post).unwrap()
}

fn judge(service: &Service, report: i64, kind: FeedbackKind) {
    service
        .reviews
        .give_feedback(&admin(), report, kind, None)
        .unwrap();
}

fn report_all(service: &Service, actor: &Actor, posts: impl Iterator<Item = Post>) -> Vec<i64> {
    posts
        .map(|post| service.reviews.report_post(actor, post, None).unwrap().id)
        .collect()
}

fn second_campaign(numbers: Range<u64>) -> impl Iterator<Item = Post> {
    numbers.map(|number| pitch(number, 1))
}

fn on_site(mut post: Post, site: &str) -> Post {
    post.site = Some(site.into());
    post
}

fn set_mode(service: &Service, mode: ModelMode) {
    service
        .sites
        .set_site_model(
            &admin(),
            SITE,
            ModelSettings {
                mode,
                aim_percent: None,
            },
        )
        .unwrap();
}

#[test]
fn it_begins_with_the_fifth_verdict_or_the_fiftieth_post() {
    let service = TestService::new();
    let state = || {
        service.learning.catch_up().unwrap();
        service.learning.report_card(&admin(), SITE).unwrap().state
    };
    for number in 0..49 {
        submit(&service, ordinary(number));
    }
    report_all(&service, &admin(), (0..5).map(spam));
    assert_eq!(state(), ModelState::Waiting);
    assert!(scan(&service, &spam(PROBE)).learned.is_none());
    submit(&service, ordinary(49));
    assert_eq!(state(), ModelState::Own);
    assert!(scan(&service, &spam(PROBE)).outcome.verdict > Verdict::Clean);
}

#[test]
fn a_report_keeps_its_evidence_and_proves_nothing_for_a_flag() {
    let service = taught();
    let judged = submit(&service, spam(PROBE));
    assert_eq!(judged.outcome.verdict, Verdict::Spam);
    assert_eq!(judged.outcome.reasons, [CLOSE_REASON]);
    let id = judged.report.unwrap();
    assert_eq!(
        service.reports.report(&admin(), id).unwrap().learned,
        judged.learned
    );
    assert!(
        !service
            .store
            .read(|db| db.report(id))
            .unwrap()
            .unwrap()
            .is_proven
    );
    assert_eq!(submit(&service, ordinary(PROBE)).report, None);
}

#[test]
fn a_verdict_that_is_withdrawn_or_changed_is_unlearned() {
    let service = taught();
    let probe = pitch(PROBE, 1);
    let before = score(&service, &probe);
    let reports = report_all(&service, &admin(), second_campaign(0..10));
    assert!(score(&service, &probe) > before.max(0.9));
    for &report in &reports {
        service
            .reviews
            .withdraw_feedback(&admin(), report, None)
            .unwrap();
    }
    assert_eq!(score(&service, &probe), before);
    for &report in &reports {
        judge(&service, report, FeedbackKind::Fp);
    }
    assert!(score(&service, &probe) < before.min(0.1));
}

#[test]
fn an_erased_author_is_unlearned() {
    let service = taught();
    let probe = pitch(PROBE, 1);
    let before = score(&service, &probe);
    let reports = report_all(&service, &admin(), second_campaign(0..3));
    assert_ne!(score(&service, &probe), before);
    for report in reports {
        let name = AuthorName {
            report: Some(report),
            ..AuthorName::default()
        };
        service.retention.erase_author(&admin(), &name).unwrap();
    }
    assert_eq!(score(&service, &probe), before);
}

#[test]
fn neither_its_own_reports_nor_a_reviewers_posts_teach_it() {
    let service = taught();
    let before = score(&service, &spam(PROBE));
    for number in 100..120 {
        assert!(submit(&service, spam(number)).report.is_some());
    }
    report_all(
        &service,
        &person("rita", Role::Reviewer),
        second_campaign(0..10),
    );
    service.learning.relearn(&admin(), SITE).unwrap();
    assert_eq!(score(&service, &spam(PROBE)), before);
}

#[test]
fn importing_again_changes_nothing_although_there_is_a_model() {
    let service = taught();
    let mut unlabelled = spam(PROBE);
    unlabelled.label = None;
    let posts = archive(40, 300).into_iter().chain([unlabelled]);
    let imported = service.archives.import_posts(&admin(), posts).unwrap();
    assert_eq!((imported.new, imported.reported), (1, 0));
}

#[test]
fn every_replica_judges_alike_and_learns_the_same_again() {
    let service = taught();
    let other = service.reopened();
    other.models.refresh_models().unwrap();
    let here = scan(&service, &spam(PROBE)).learned;
    assert_eq!(scan(&other, &spam(PROBE)).learned, here);
    other.learning.relearn(&admin(), SITE).unwrap();
    other.learning.catch_up().unwrap();
    assert_eq!(other.models.lesson_of(1).unwrap().revision, 2);
    assert_eq!(scan(&other, &spam(PROBE)).learned, here);
}

#[test]
fn a_stored_model_that_cannot_be_read_is_learned_again() {
    let service = taught();
    let before = score(&service, &spam(PROBE));
    let lesson = service.models.lesson_of(1).unwrap();
    service
        .store
        .write(|db| db.put_model(&lesson, "[]", Some(b"smokejumper model 99\n")))
        .unwrap();
    service.models.refresh_models().unwrap();
    assert!(scan(&service, &spam(PROBE)).learned.is_none());
    assert_eq!(score(&service, &spam(PROBE)), before);
}

#[test]
fn a_site_with_too_little_borrows_and_only_ever_holds() {
    let service = taught();
    let elsewhere = |number| on_site(spam(number), "forum.example");
    let mut outcomes =
        Vec::from_iter((100..130).map(|number| submit(&service, elsewhere(number)).outcome));
    outcomes.retain(|outcome| outcome.verdict != Verdict::Clean);
    assert!(outcomes.len() >= 25);
    for outcome in outcomes {
        assert_eq!(outcome.verdict, Verdict::Suspect);
        assert_eq!(outcome.reasons, [SUSPECT_REASON]);
    }
    report_all(
        &service,
        &admin(),
        second_campaign(0..20).map(|post| on_site(post, "forum.example")),
    );
    service.learning.catch_up().unwrap();
    let card = service
        .learning
        .report_card(&admin(), "forum.example")
        .unwrap();
    assert_eq!(
        (card.state, card.summary.unwrap().spam),
        (ModelState::Borrowed, 60)
    );
    assert_eq!(
        service
            .learning
            .report_card(&admin(), SITE)
            .unwrap()
            .own_spam,
        40
    );
}

#[test]
fn a_model_that_may_only_hold_does_not_block_by_its_weight() {
    let service = taught();
    for number in 100..125 {
        judge(
            &service,
            submit(&service, spam(number)).report.unwrap(),
            FeedbackKind::Tp,
        );
    }
    let verdicts = crate::sites::Verdicts {
        spare_after: None,
        threshold: Some(100),
        by_weight_alone: true,
    };
    service
        .sites
        .set_site_verdicts(&admin(), SITE, verdicts)
        .unwrap();
    for (mode, want) in [
        (ModelMode::Spam, Verdict::Spam),
        (ModelMode::Suspect, Verdict::Suspect),
        (ModelMode::Off, Verdict::Clean),
    ] {
        set_mode(&service, mode);
        let judged = scan(&service, &spam(PROBE));
        assert_eq!(judged.outcome.verdict, want);
        assert_eq!(judged.weight, if mode == ModelMode::Off { 0 } else { 100 });
    }
    service.learning.catch_up().unwrap();
    set_mode(&service, ModelMode::Spam);
    assert!(score(&service, &spam(PROBE)) > 0.9);
}

#[test]
fn the_configuration_can_hold_every_site_back() {
    let mut settings = Settings::default();
    settings.policy.model = ModelMode::Suspect;
    let service = TestService::with(settings);
    service
        .archives
        .import_posts(&admin(), archive(40, 300))
        .unwrap();
    service.learning.catch_up().unwrap();
    assert_eq!(
        scan(&service, &spam(PROBE)).outcome.verdict,
        Verdict::Suspect
    );
}

#[test]
fn a_whitelisted_author_gets_no_reason_from_it() {
    let service = taught();
    let first = spam(100);
    judge(
        &service,
        submit(&service, first.clone()).report.unwrap(),
        FeedbackKind::Fpu,
    );
    let mut second = spam(101);
    second.author = first.author;
    assert_eq!(scan(&service, &second).outcome.verdict, Verdict::Clean);
}

#[test]
fn missed_spam_leads_the_doubts_until_somebody_judges_it() {
    let service = TestService::new();
    let missed = [spam(100), spam(101)];
    for post in &missed {
        submit(&service, post.clone());
    }
    service
        .archives
        .import_posts(&admin(), archive(40, 300))
        .unwrap();
    service.learning.catch_up().unwrap();
    let doubted = || {
        let doubts = service.learning.report_card(&admin(), SITE).unwrap().doubts;
        HashSet::<_>::from_iter(doubts.into_iter().take(2).map(|doubt| doubt.id))
    };
    let ids = missed.map(|post| post.id.unwrap());
    assert_eq!(doubted(), HashSet::from(ids.clone()));

    let before = score(&service, &spam(100));
    service
        .learning
        .clear_post(&admin(), Some(SITE), &ids[0], true)
        .unwrap();
    assert!(!doubted().contains(&ids[0]));
    assert!(score(&service, &spam(100)) < 0.5);
    service
        .learning
        .clear_post(&admin(), Some(SITE), &ids[0], false)
        .unwrap();
    assert_eq!(score(&service, &spam(100)), before);
}

#[test]
fn the_card_counts_what_people_said_and_names_the_signs() {
    let service = taught();
    let reports = [100, 101, 102].map(|number| submit(&service, spam(number)).report.unwrap());
    judge(&service, reports[0], FeedbackKind::Tp);
    judge(&service, reports[1], FeedbackKind::Fp);
    report_all(&service, &admin(), std::iter::once(ordinary(PROBE)));
    let card = service.learning.report_card(&admin(), SITE).unwrap();
    let recent = card.recent;
    assert_eq!(
        [
            recent.spam,
            recent.caught,
            recent.false_alarms,
            recent.unjudged
        ],
        [2, 1, 1, 1]
    );
    assert!(card.is_behind);
    assert!(card.signs[0].text.contains('x'), "{:?}", card.signs[0]);
}

#[test]
fn the_nearest_spam_is_of_the_same_campaign_and_never_the_report_itself() {
    let service = taught();
    let reports = report_all(&service, &admin(), second_campaign(0..4));
    let similar = service.learning.similar_spam(&admin(), reports[0]).unwrap();
    let mut nearest = Vec::from_iter(similar.iter().take(3).map(|it| it.report));
    nearest.sort_unstable();
    assert_eq!(nearest, reports[1..]);
}

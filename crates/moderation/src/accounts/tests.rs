//! What needs a moving clock or a second process. The rest is tested through the API.

use super::{Invitee, IssuedToken, NewToken, Secret};
use crate::testing::TestService;
use crate::{Actor, DAY, Error, Role, chores};

fn password() -> Secret {
    Secret("correct horse".into())
}

#[test]
fn sessions_and_invitations_expire() {
    let service = TestService::new();
    service
        .accounts
        .add_user(&Actor::system(), "ann", Role::Reviewer, Some(&password()))
        .unwrap();
    let token = service.accounts.sign_in("ann", &password()).unwrap().token;
    let code = service
        .accounts
        .invite(&Actor::system(), &Invitee::Role(Role::Manager))
        .unwrap()
        .code;
    let open = || {
        (
            service.accounts.invitation(&code).is_ok(),
            service.accounts.authenticate(&token.0).is_ok(),
        )
    };
    for (days, want) in [
        (6, (true, true)),
        (1, (false, true)),
        (22, (false, true)),
        (1, (false, false)),
    ] {
        service.advance(days * DAY);
        assert_eq!(open(), want);
    }
}

#[test]
fn another_process_sees_a_revocation_when_it_refreshes() {
    let service = TestService::new();
    service
        .accounts
        .add_user(&Actor::system(), "ann", Role::Reviewer, Some(&password()))
        .unwrap();
    let issued = service.accounts.sign_in("ann", &password()).unwrap();
    let other = service.reopened();
    assert!(other.accounts.authenticate(&issued.token.0).is_ok());
    service
        .accounts
        .revoke_token(&Actor::system(), issued.details.id)
        .unwrap();
    chores::refresh(&other).unwrap();
    assert!(other.accounts.authenticate(&issued.token.0).is_err());
}

#[test]
fn a_first_link_dies_with_the_next_start_or_once_an_admin_can_sign_in() {
    let service = TestService::new();
    let [older, newer] =
        [(); 2].map(|()| service.accounts.invite_first_admin().unwrap().unwrap().code);
    assert!(
        service.accounts.invitation(&older).is_err() && service.accounts.invitation(&newer).is_ok()
    );
    service
        .accounts
        .add_user(&Actor::system(), "ann", Role::Admin, Some(&password()))
        .unwrap();
    assert!(service.accounts.invitation(&newer).is_err());
    assert!(service.accounts.invite_first_admin().unwrap().is_none());
}

#[test]
fn a_token_never_outlives_or_outranks_its_maker_and_revokes_no_stronger_one() {
    let service = TestService::new();
    let system = Actor::system();
    for name in ["ann", "bob"] {
        service
            .accounts
            .add_user(&system, name, Role::Admin, Some(&password()))
            .unwrap();
    }
    let make = |maker: &IssuedToken, new: NewToken| {
        let caller = service.accounts.authenticate(&maker.token.0).unwrap();
        service
            .accounts
            .add_token(
                &caller.actor,
                caller.token,
                &NewToken {
                    name: "test".into(),
                    ..new
                },
            )
            .unwrap()
    };
    let role_of = |token: &IssuedToken| {
        service
            .accounts
            .authenticate(&token.token.0)
            .ok()
            .map(|caller| caller.actor.role)
    };
    let session = service.accounts.sign_in("ann", &password()).unwrap();
    let end = Some(service.clock.now().plus_days(90));
    let script = make(
        &session,
        NewToken {
            expires_at: end,
            ..NewToken::default()
        },
    );
    let bobs = make(
        &script,
        NewToken {
            user: Some("bob".into()),
            ..NewToken::default()
        },
    );
    let weak = make(
        &bobs,
        NewToken {
            role: Some(Role::Reviewer),
            ..NewToken::default()
        },
    );
    assert_eq!(
        [
            script.details.expires_at,
            bobs.details.expires_at,
            weak.details.expires_at
        ],
        [end; 3]
    );

    let weak_actor = service
        .accounts
        .authenticate(&weak.token.0)
        .unwrap()
        .actor
        .clone();
    assert!(matches!(
        service.accounts.revoke_token(&weak_actor, bobs.details.id),
        Err(Error::Forbidden(_))
    ));
    let demotion = serde_json::from_value(serde_json::json!({"role": "manager"})).unwrap();
    service
        .accounts
        .change_user(&system, "ann", demotion)
        .unwrap();
    assert_eq!(role_of(&bobs), Some(Role::Manager));

    service
        .accounts
        .revoke_token(&system, session.details.id)
        .unwrap();
    assert_eq!(role_of(&weak), Some(Role::Reviewer));
    service
        .accounts
        .revoke_token(&system, script.details.id)
        .unwrap();
    assert_eq!([role_of(&bobs), role_of(&weak)], [None, None]);
}

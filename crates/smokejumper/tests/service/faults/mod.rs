//! Clients keep the service busy while it is killed, its database crashes, its disk fills up, and its
//! room and its sites hang. Nothing that was acknowledged may be lost, and nothing may be done twice.
//!
//! `SMOKEJUMPER_KILLS` makes the run longer, and `SMOKEJUMPER_SEED` picks other faults and requests.

mod audit;
mod clients;
mod disk;
mod world;

use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::Duration;

use fastrand::Rng;

use crate::harness::{ADMIN, Server, eventually};
use clients::Clients;
use world::World;

const CLIENTS: u64 = 4;
/// So many kills come between two faults of the same other kind.
const ROUND: u64 = 8;

fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |value| value.parse().expect(name))
}

#[test]
#[ignore = "needs root, to mount a small disk"]
fn nothing_is_lost_on_sqlite() {
    torment(&World::on_sqlite());
}

#[test]
#[ignore = "needs PostgreSQL's programs, and root to mount a small disk"]
fn nothing_is_lost_on_postgres() {
    torment(&World::on_postgres());
}

fn torment(world: &World) {
    let kills = setting("SMOKEJUMPER_KILLS", ROUND).max(ROUND);
    let seed = setting("SMOKEJUMPER_SEED", 1);
    let mut rng = Rng::with_seed(seed);
    let clients = Clients::new(world);
    let folder = tempfile::tempdir().unwrap();
    let backup = folder.path().join("backup");
    let before_backup = thread::scope(|scope| {
        let _stops_them = clients.stop_on_drop();
        for _ in 0..CLIENTS {
            let clients = &clients;
            let rng = rng.fork();
            scope.spawn(move || clients.work(rng));
        }
        let mut before_backup = None;
        for kill in 0..kills {
            clients.wait_for_progress();
            thread::sleep(Duration::from_millis(rng.u64(..300)));
            match kill % ROUND {
                1 => world.is_hanging.store(true, SeqCst),
                3 => world.is_hanging.store(false, SeqCst),
                4 => world.crash_database(),
                6 => world.with_full_disk(|| clients.wait_for_refusals()),
                _ => {}
            }
            if kill == kills - 1 {
                before_backup = Some(clients.acknowledged());
                world.back_up(&backup);
            }
            // The survivors must recover by themselves, before a new process could hide that they had not.
            clients.wait_for_progress();
            world.kill_one(&mut rng);
        }
        world.is_hanging.store(false, SeqCst);
        before_backup.unwrap()
    });

    let acknowledged = clients.acknowledged();
    let server = world.any_replica();
    eventually(|| audit::is_settled(&server, world).then_some(()));
    audit::kept(&server, &world.store, &acknowledged);
    let summary = audit::sent_once(&server, world);
    let actions = audit::acted_once(&server, world);
    println!("seed {seed}, {kills} kills: {acknowledged}; {summary}; {actions}");

    let restored = smokejumper_store::testing::TestDatabase::sqlite();
    world::command(&["import", backup.to_str().unwrap()], &restored.arguments());
    let copy = Server::on(&restored.arguments(), ADMIN, crate::flagging::CONFIG);
    audit::kept(&copy, &restored.arguments(), &before_backup);
}

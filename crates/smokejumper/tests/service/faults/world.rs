//! The service with all around it, and the faults that can befall them.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use serde_json::{Value, json};

use super::disk::Disk;
use crate::flagging::{self, CONFIG};
use crate::forum::Forum;
use crate::harness::{ADMIN, Server, eventually};
use crate::peer::{Peer, hang_while, response};
use crate::postgres::{Postgres, run};

pub const BLOG: &str = "blog.example";

pub struct World {
    replicas: Mutex<Vec<Arc<Server>>>,
    /// The arguments that name it.
    pub store: [String; 2],
    pub forum: Forum,
    /// The reports that the room has taken, each with the id of its message.
    pub announced: Arc<Mutex<Vec<(i64, String)>>>,
    /// The orders that the blog has taken. It is protected, and the forum is only watched.
    pub orders: Arc<Mutex<Vec<Value>>>,
    pub is_hanging: Arc<AtomicBool>,
    postgres: Option<Postgres>,
    disk: Disk,
}

pub fn command(arguments: &[&str], store: &[String]) {
    run(Command::new(env!("CARGO_BIN_EXE_smokejumper"))
        .args(arguments)
        .args(store));
}

/// Gives the orders that it takes.
fn protect_blog(server: &Server, is_hanging: Arc<AtomicBool>) -> Arc<Mutex<Vec<Value>>> {
    let orders = Arc::<Mutex<Vec<Value>>>::default();
    let taken = Arc::clone(&orders);
    let blog = Peer::start(move |request| {
        taken.lock().unwrap().push(request.json());
        // What came while it hung is done, and its answer is lost.
        if hang_while(&is_hanging) {
            String::new()
        } else {
            response("200 OK", "")
        }
    });
    let settings =
        json!({"site": BLOG, "url": blog.url, "webhook_secret": "the-secret-of-the-blog"});
    server.admin("POST", "/sites", json!({"host": BLOG}));
    server.admin(
        "PUT",
        &format!("/sites/{BLOG}/acting"),
        json!({"mode": "protect"}),
    );
    server.admin(
        "PUT",
        "/connectors/blog",
        json!({"kind": "webhook", "settings": settings}),
    );
    orders
}

impl World {
    pub fn on_sqlite() -> Self {
        let disk = Disk::mount();
        Self::start(
            ["--data".into(), disk.path().display().to_string()],
            1,
            None,
            disk,
        )
    }

    pub fn on_postgres() -> Self {
        let disk = Disk::mount();
        let postgres = Postgres::start(disk.path());
        Self::start(postgres.arguments(), 3, Some(postgres), disk)
    }

    fn start(store: [String; 2], count: usize, postgres: Option<Postgres>, disk: Disk) -> Self {
        let forum = Forum::start();
        let is_hanging = Arc::<AtomicBool>::default();
        forum.hang_while(Arc::clone(&is_hanging));
        let announced = Arc::<Mutex<Vec<_>>>::default();
        let hangs = Arc::clone(&is_hanging);
        let taken = Arc::clone(&announced);
        let room = Peer::start(move |request| {
            // What came while it hung is dropped unanswered.
            if hang_while(&hangs) {
                return String::new();
            }
            let message = request.headers["webhook-id"].clone();
            taken.lock().unwrap().extend(
                request.json()["data"]["report"]
                    .as_i64()
                    .map(|report| (report, message)),
            );
            response("200 OK", "")
        });
        let first = Server::on(&store, ADMIN, CONFIG);
        flagging::begin(&first, &forum);
        first.admin(
            "POST",
            "/commands",
            json!({"text": "!!/blacklist-website quibblex"}),
        );
        flagging::add_room(&first, &room);
        let orders = protect_blog(&first, Arc::clone(&is_hanging));
        let forum_host = forum.peer.url.trim_start_matches("http://");
        first.admin("POST", "/sites", json!({"host": forum_host}));
        first.admin(
            "PUT",
            &format!("/sites/{forum_host}/acting"),
            json!({"mode": "watch"}),
        );
        forum.peer.wait_for("/forum/posts.json", 1);
        let others = (1..count).map(|_| Server::on(&store, ADMIN, CONFIG));
        let replicas = Mutex::new([first].into_iter().chain(others).map(Arc::new).collect());
        Self {
            replicas,
            store,
            forum,
            announced,
            orders,
            is_hanging,
            postgres,
            disk,
        }
    }

    pub fn any_replica(&self) -> Arc<Server> {
        Arc::clone(&self.replicas.lock().unwrap()[0])
    }

    pub fn address(&self, rng: &mut Rng) -> String {
        rng.choice(self.replicas.lock().unwrap().iter())
            .unwrap()
            .address
            .clone()
    }

    /// With SIGKILL, and starts another in its place.
    pub fn kill_one(&self, rng: &mut Rng) {
        let mut replicas = self.replicas.lock().unwrap();
        let victim = rng.usize(..replicas.len());
        let log = Arc::into_inner(replicas.remove(victim)).unwrap().log();
        assert!(!log.contains("panicked"), "{log}");
        replicas.push(Arc::new(Server::on(&self.store, ADMIN, CONFIG)));
    }

    pub fn crash_database(&self) {
        self.postgres.iter().for_each(Postgres::crash);
        self.wait_for_all_to_recover();
    }

    pub fn with_full_disk(&self, work: impl FnOnce()) {
        self.disk.while_full(work);
        self.wait_for_all_to_recover();
    }

    pub fn back_up(&self, file: &Path) {
        command(&["backup", file.to_str().unwrap()], &self.store);
    }

    fn wait_for_all_to_recover(&self) {
        for replica in self.replicas.lock().unwrap().clone() {
            eventually(|| {
                // PostgreSQL stops when it cannot write its log, and its service manager would start it.
                self.postgres.iter().for_each(Postgres::resume);
                let post =
                    json!({"site": BLOG, "body": format!("Back at {}?", jiff::Timestamp::now())});
                (replica.api("POST", "/posts", ADMIN, post).status == 200).then_some(())
            });
        }
    }
}

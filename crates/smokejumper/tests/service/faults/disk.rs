//! A small disk in memory, which really runs out of space.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

use tempfile::TempDir;

use crate::postgres::run;

pub struct Disk(TempDir);

impl Disk {
    pub fn mount() -> Self {
        let folder = TempDir::new().unwrap();
        run(Command::new("mount")
            .args(["-t", "tmpfs", "-o", "size=400m", "tmpfs"])
            .arg(folder.path()));
        Self(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn while_full(&self, work: impl FnOnce()) {
        let ballast = self.path().join("ballast");
        let mut file = fs::File::create(&ballast).unwrap();
        let block = vec![1; 1 << 20];
        let filled = (0..).try_for_each(|_: u64| file.write_all(&block));
        drop(file);
        assert_eq!(filled.unwrap_err().kind(), io::ErrorKind::StorageFull);
        work();
        fs::remove_file(ballast).unwrap();
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        let _ = Command::new("umount")
            .arg("--lazy")
            .arg(self.path())
            .status();
    }
}

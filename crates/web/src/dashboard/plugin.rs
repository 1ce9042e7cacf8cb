//! The WordPress plugin, as the zip that a blog's admin page installs.

use std::io::{Cursor, Write};

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use smokejumper_moderation::Error;
use zip::ZipWriter;
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;

use crate::ApiResult;

pub(super) const PATH: &str = "/downloads/smokejumper-wordpress.zip";

struct File {
    name: &'static str,
    content: &'static str,
}

macro_rules! files {
    ($($name:literal),*) => {
        [$(File { name: $name, content: include_str!(concat!("../../wordpress/", $name)) }),*]
    };
}

const FILES: &[File] = &files![
    "smokejumper.php",
    "Checks.php",
    "Comments.php",
    "Orders.php",
    "Service.php",
    "SettingsPage.php",
    "Sync.php",
    "Verdicts.php"
];

fn archive() -> ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in FILES {
        zip.start_file(
            format!("smokejumper/{}", file.name),
            SimpleFileOptions::default(),
        )?;
        zip.write_all(file.content.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}

/// It holds no secret, so it needs no signing in.
pub(super) async fn serve() -> ApiResult<impl IntoResponse> {
    let headers = [
        (CONTENT_TYPE, "application/zip"),
        (CONTENT_DISPOSITION, "attachment"),
    ];
    Ok((headers, archive().map_err(Error::internal)?))
}

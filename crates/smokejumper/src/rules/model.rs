//! The option that adds a model to the lists, and a scan with both.

use std::fs;
use std::path::PathBuf;

use anyhow::Context;
use serde::Serialize;
use smokejumper_learn::{Learned, Model};
use smokejumper_scan::dns::Records;
use smokejumper_scan::internal::{Explanation, views};
use smokejumper_scan::rules::Circumstances;
use smokejumper_scan::{Outcome, Post, Scanner, Verdict};

#[derive(clap::Args)]
pub struct ModelArgs {
    /// Also judge by this model, which `smokejumper learn` made
    #[arg(short, long, value_name = "MODEL")]
    model: Option<PathBuf>,
}

impl ModelArgs {
    pub fn load(&self) -> anyhow::Result<Option<Model>> {
        let Some(path) = &self.model else {
            return Ok(None);
        };
        let read = || anyhow::Ok(Model::from_bytes(&fs::read(path)?)?);
        read()
            .map(Some)
            .with_context(|| format!("cannot read {}", path.display()))
    }
}

/// All that a post is judged by.
pub struct Filter {
    pub scanner: Scanner,
    pub model: Option<Model>,
}

/// The result for one post.
#[derive(Serialize)]
pub struct Judged {
    #[serde(flatten)]
    pub outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub learned: Option<Learned>,
}

fn circumstances(learned: Option<&Learned>) -> Circumstances {
    Circumstances {
        received_at: None,
        learned: learned.map(|learned| learned.score),
    }
}

impl Filter {
    /// How each rule fared on a post that was judged so, the nearest to holding first.
    pub fn explain(&self, post: &Post, judged: &Judged) -> Vec<Explanation> {
        let circumstances = circumstances(judged.learned.as_ref());
        self.scanner
            .explain_rules(post, circumstances, &judged.outcome.reasons)
    }

    pub fn judge(&self, post: &Post, records: Option<&Records>) -> Judged {
        let views = views(post);
        let mut outcome = self.scanner.scan_views(post, &views, records);
        let learned = self.model.as_ref().map(|model| {
            let assessment = model.assess_after(&self.scanner, post, &views);
            assessment.add_to(&mut outcome, Verdict::Spam);
            assessment.learned
        });
        self.scanner
            .apply_rules(post, &views, circumstances(learned.as_ref()), &mut outcome);
        Judged { outcome, learned }
    }
}

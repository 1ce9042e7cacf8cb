//! `smokejumper keywords`: suggests link keywords in place of a list's many domains.
//!
//! The output is itself a list of link keywords. The evidence for and against each stands in its
//! `## … ##` comments, so it can be read first and then used as it is.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use smokejumper_authoring::link_keywords::{self, Findings, Keyword, Ordinary};
use smokejumper_scan::lists::{Format, Source, Topic};
use smokejumper_scan::read::{InputFormat, Options};

use super::{Status, compact, written};
use crate::escape::Visible;
use crate::{inputs, messages};

/// With fewer ordinary sites, most everyday words are missing from their links by chance.
const ENOUGH_SITES: usize = 1_000;
/// If none of `n` sites has a keyword, then with 95% confidence fewer than 3 in `n` do.
const RULE_OF_THREE: usize = 3;

#[derive(clap::Args)]
#[command(
    after_help = "Keywords catch more than the list does. Read the evidence before using one.\n\n\
    Example:\n  smokejumper keywords spam-blacklist.txt --posts posts.jsonl > link-keywords.txt"
)]
pub struct Args {
    /// A list of links or websites, or FORMAT=PATH
    #[arg(value_name = "LIST")]
    list: Source,

    /// Ordinary posts, or a text file with a URL on each line; `-` is standard input
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    posts: Vec<PathBuf>,

    /// The format of the posts [default: told from content and name]
    #[arg(long, value_name = "FORMAT", value_parser = inputs::input_format_parser())]
    input_format: Option<InputFormat>,

    /// How many listed domains a keyword must replace
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u32).range(2..))]
    min_domains: u32,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let list = compact::only_list(args.list)?.list;
    let format = list.format();
    let holds_no_domains = format == Format::SpamWhitelist
        || matches!(
            format.topic(),
            Topic::Numbers | Topic::Senders | Topic::Records | Topic::Rules
        );
    anyhow::ensure!(
        !holds_no_domains,
        "{}: a {format} list holds no spam domains; name a list of links or websites",
        list.location()
    );
    let mut ordinary = Ordinary::default();
    let all_were_read = read(&args.posts, args.input_format, &mut ordinary);
    let found = link_keywords::find(&list, &ordinary, args.min_domains as usize);
    anyhow::ensure!(
        found.names > 0,
        "{}: no entry names a whole site",
        list.location()
    );
    anyhow::ensure!(
        found.ordinary_sites > 0,
        "--posts has no link to an unlisted site to try keywords on"
    );
    written(write(&found))?;
    if found.ordinary_sites < ENOUGH_SITES {
        messages::warning(format_args!(
            "thin evidence; ordinary sites: {}. Give more --posts",
            found.ordinary_sites
        ));
    }
    if found.keywords.is_empty() {
        messages::hint(format_args!(
            "no fragment sets {} domains apart; try a lower --min-domains",
            args.min_domains
        ));
    }
    Ok(if all_were_read {
        Status::Done
    } else {
        Status::Trouble
    })
}

/// Says whether every post could be read.
fn read(files: &[PathBuf], format: Option<InputFormat>, ordinary: &mut Ordinary) -> bool {
    let mut options = Options::default();
    options.format = format;
    let readers = files.iter().map(|file| inputs::open(file, &options));
    inputs::read_all(readers, |post| ordinary.add(&post))
}

fn write(found: &Findings) -> io::Result<()> {
    let out = &mut BufWriter::new(io::stdout().lock());
    let &Findings {
        names,
        skipped_entries,
        ordinary_sites: sites,
        ..
    } = found;
    let offered = found.keywords.iter().flat_map(|it| {
        if it.is_offered() {
            std::slice::from_ref(it)
        } else {
            &it.longer
        }
    });
    let count = offered.clone().count();
    let caught = offered.map(|keyword| keyword.new_names).sum();
    let caught = share(caught, names);
    let held_out_caught = share(found.held_out_names_caught, names);
    let held_out_hit = share(found.held_out_sites_hit, sites);
    let doubt = match sites / RULE_OF_THREE {
        0 | 1 => "could still hit most others".into(),
        one_in => format!("could still hit 1 such site in {one_in}, and more on other subjects"),
    };
    let preface = [
        format!("Keywords offered: {count}. Listed domains that they catch: {caught}."),
        format!("Entries left out, as they name no whole site: {skipped_entries}."),
        format!("The next domain: held-out domains caught: {held_out_caught}."),
        format!("The next innocent: held-out ordinary sites hit: {held_out_hit}."),
        format!("A keyword that hits none of these ordinary sites {doubt}."),
    ];
    for line in preface {
        comment(out, &line)?;
    }
    for keyword in &found.keywords {
        writeln!(out)?;
        write_keyword(out, keyword, sites)?;
    }
    out.flush()
}

fn share(part: usize, all: usize) -> String {
    let percent = 100.0 * part as f64 / all as f64;
    format!("{part} of {all} ({percent:.1}%)")
}

fn write_keyword(out: &mut impl Write, keyword: &Keyword, sites: usize) -> io::Result<()> {
    let Keyword {
        text,
        names,
        new_names,
        innocent_sites,
        ..
    } = keyword;
    let examples = keyword.examples.join(", ");
    if keyword.is_offered() {
        let thin = if sites < ENOUGH_SITES {
            " (thin evidence)"
        } else {
            ""
        };
        let suffix = if keyword.is_suffix {
            format!("; also hits all of .{text}")
        } else {
            String::new()
        };
        write!(out, "{text:<15} ")?;
        return comment(
            out,
            &format!(
                "{names} domains, {new_names} new; 0 of {sites} ordinary sites{thin}{suffix}; {examples}"
            ),
        );
    }
    comment(
        out,
        &format!("Not `{text}`, though {names} domains have it: {examples}"),
    )?;
    if *innocent_sites > 0 {
        let links = keyword.innocent_links.join(", ");
        comment(
            out,
            &format!("  It hits {innocent_sites} of {sites} ordinary sites: {links}"),
        )?;
    }
    if let Some((word, posts)) = &keyword.everyday_word {
        comment(
            out,
            &format!("  It is everyday text: `{word}` is in {posts} ordinary posts"),
        )?;
    }
    if !keyword.longer.is_empty() {
        comment(out, "  Longer fragments that avoid this:")?;
    }
    keyword
        .longer
        .iter()
        .try_for_each(|longer| write_keyword(out, longer, sites))
}

/// A `##` in a quoted link would end the comment, and turn the rest into keywords.
fn comment(out: &mut impl Write, text: &str) -> io::Result<()> {
    writeln!(out, "## {} ##", Visible(&text.replace('#', "%23")))
}

//! AutoModerator's `standard:` conditions. Reddit does not publish their lists, so these name the best-known sites.

use super::key::{Pair, pairs_of};
use crate::yaml::{self, Fault};

const CONDITIONS: &[(&str, &str)] = &[
    (
        "amazon affiliate links",
        r"url+body (regex, includes): 'amazon\.[a-z.]+/\S*[?&;]tag='",
    ),
    (
        "crowdfunding sites",
        "domain: [gofundme.com, indiegogo.com, kickstarter.com, patreon.com, ko-fi.com, justgiving.com]",
    ),
    (
        "direct image links",
        r"url (regex): '\.(?:gifv?|jpe?g|png)(?:\?\S*)?$'",
    ),
    (
        "facebook links",
        "url+body: [facebook.com, fb.com, fb.me, fbcdn.net]",
    ),
    (
        "image hosting sites",
        "domain: [imgur.com, flickr.com, ibb.co, postimg.cc, photobucket.com, giphy.com, i.redd.it]",
    ),
    (
        "meme generator sites",
        "domain: [imgflip.com, memegenerator.net, makeameme.org, quickmeme.com]",
    ),
    (
        "streaming sites",
        "domain: [twitch.tv, kick.com, livestream.com, dlive.tv]",
    ),
    (
        "video hosting sites",
        "domain: [youtube.com, youtu.be, vimeo.com, dailymotion.com, streamable.com, v.redd.it]",
    ),
];

/// Adds the check that the rule's `standard:` stands for, unless the rule has that key itself.
pub(super) fn fill_in(pairs: &mut Vec<Pair>, warnings: &mut Vec<Fault>) -> Result<(), Fault> {
    let Some(standard) = pairs.iter().find(|pair| pair.key == "standard").cloned() else {
        return Ok(());
    };
    let name = standard.value.scalar().unwrap_or_default().to_lowercase();
    let Some((_, condition)) = CONDITIONS.iter().find(|(known, _)| *known == name) else {
        let names = Vec::from_iter(CONDITIONS.iter().map(|(name, _)| *name)).join(", ");
        return Err(standard.fault(format_args!("is one of {names}")));
    };
    let cause = format_args!("stands for `{condition}` here, since Reddit's own is not published");
    warnings.push(standard.fault(cause));
    for mapping in yaml::documents(condition)? {
        for pair in pairs_of(&mapping, warnings)? {
            if pairs.iter().all(|own| own.key != pair.key) {
                let line = standard.line;
                pairs.push(Pair { line, ..pair });
            }
        }
    }
    Ok(())
}

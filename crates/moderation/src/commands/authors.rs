//! Commands for the user blacklist and whitelist.

use percent_encoding::percent_decode_str;
use smokejumper_post::Address;

use super::{Call, Command};
use crate::authors::{AuthorList, AuthorName};
use crate::{Actor, Result, Role};

const USER: &str = "PROFILE-URL | ID SITE";

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["addblu", "adblu"], role: Some(Role::Reviewer), usage: USER, run: add, help: "blacklists a user" },
    Command { names: &["addwlu"], role: Some(Role::Reviewer), usage: USER, run: add, help: "whitelists a user's name" },
    Command { names: &["rmblu", "rmwlu"], role: Some(Role::Reviewer), usage: USER, run: remove, help: "takes a user off that list" },
    Command { names: &["isblu", "iswlu"], role: None, usage: USER, run: ask, help: "says whether a user is on that list" },
];

/// What a command is about.
struct Subject {
    list: AuthorList,
    author: AuthorName,
    /// How a reply calls the author.
    who: String,
}

impl Subject {
    fn of(call: &Call<'_>) -> Result<Self> {
        let profile = match call.words()[..] {
            [id, site] => Some(Profile {
                id: id.into(),
                site: site.into(),
            }),
            [url] => Profile::at(url),
            _ => None,
        };
        let Profile { id, site } = profile.ok_or_else(|| call.misuse())?;
        let site = call.service.sites.site_called(&site)?.host;
        let list = if call.name.ends_with("wlu") {
            AuthorList::Whitelist
        } else {
            AuthorList::Blacklist
        };
        Ok(Self {
            list,
            who: format!("User {id} on {site}"),
            author: AuthorName {
                site,
                id: Some(id),
                ..AuthorName::default()
            },
        })
    }
}

#[derive(Debug, PartialEq)]
struct Profile {
    id: String,
    site: String,
}

impl Profile {
    fn at(url: &str) -> Option<Self> {
        let address = Address::parse(url)?;
        let steps = address.steps().into_iter();
        let id = steps
            .skip_while(|step| !["users", "u"].contains(step))
            .nth(1)?;
        (!id.is_empty()).then(|| Self {
            id: percent_decode_str(id).decode_utf8_lossy().into(),
            site: address.site().into(),
        })
    }
}

fn add(call: &Call<'_>) -> Result<String> {
    let Subject { list, author, who } = Subject::of(call)?;
    let authors = &call.service.authors;
    authors.list_author(call.actor()?, &author, Some(list))?;
    Ok(format!("{who} is {}ed.", list.name()))
}

fn remove(call: &Call<'_>) -> Result<String> {
    let Subject { list, author, who } = Subject::of(call)?;
    let authors = &call.service.authors;
    if authors.list_of_author(call.actor()?, &author)? != Some(list) {
        return Ok(format!("{who} was not {}ed.", list.name()));
    }
    authors.list_author(call.actor()?, &author, None)?;
    Ok(format!("{who} is no longer {}ed.", list.name()))
}

fn ask(call: &Call<'_>) -> Result<String> {
    let Subject { list, author, who } = Subject::of(call)?;
    let authors = &call.service.authors;
    let is_listed = authors.list_of_author(&Actor::reader(), &author)? == Some(list);
    let not = if is_listed { "" } else { "not " };
    Ok(format!("{who} is {not}{}ed.", list.name()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_profile_is_named_by_the_path_alone() {
        let cases = [
            ("https://a.example/users/7/ann?tab=top", Some("7")),
            ("a.example/forum/u/zoë", Some("zoë")),
            ("//a.example/u/zo%C3%AB", Some("zoë")),
            ("https://a.example/q/1?from=/users/7", None),
            ("https://a.example/users/", None),
        ];
        for (url, id) in cases {
            let want = id.map(|id| Profile {
                id: id.into(),
                site: "a.example".into(),
            });
            assert_eq!(Profile::at(url), want, "{url}");
        }
    }
}

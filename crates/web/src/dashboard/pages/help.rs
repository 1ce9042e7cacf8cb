//! What each section is for, and what its words mean.

use maud::html;
use smokejumper_moderation::Result;

use crate::dashboard::frame::Page;
use crate::dashboard::visit::Visit;

struct Topic {
    /// As the menu's sections name it.
    id: &'static str,
    title: &'static str,
    text: &'static str,
    words: &'static [Word],
}

struct Word {
    name: &'static str,
    meaning: &'static str,
}

const fn word(name: &'static str, meaning: &'static str) -> Word {
    Word { name, meaning }
}

#[rustfmt::skip]
const TOPICS: [Topic; 8] = [
    Topic {
        id: "home", title: "Home",
        text: "Smokejumper checks each post of your sites. It blocks what it is sure of, holds what it doubts, and learns from what you tell it.",
        words: &[
            word("Blocked", "Taken for spam. On a protected site it was refused or removed."),
            word("Held", "Taken for suspect. On a protected site it waits for you, if the site can keep a post back."),
            word("Missed", "Let through, and then marked as spam by a person."),
            word("Wrongly stopped", "Blocked or held, and then called not spam by a person."),
        ],
    },
    Topic {
        id: "review", title: "Review",
        text: "Every post that something hit waits here for a verdict. Tick several, or a group of near-copies, to judge them at once. Undo takes back your latest verdicts and blocks, even after a reload. Press ? in the queue to see the keys.",
        words: &[
            word("Report", "A post that something hit, or that a person marked."),
            word("Spam (tp)", "It is spam. On a protected site it is removed."),
            word("Spam, block author (tpu)", "The same, and the author's later posts are held."),
            word("Not spam (fp)", "It was caught wrongly. If it was held or removed, it is published."),
            word("Not spam, trust name (fpu)", "The same, and the author's name alone never causes a report again."),
            word("Ignore", "No verdict is given, and the post is not reported again."),
            word("Weight", "How sure its reasons are, from how often each has been right. It is 0 until a reason has had over 20 verdicts."),
        ],
    },
    Topic {
        id: "posts", title: "Posts",
        text: "Here is every stored post, caught or not. When spam gets through, find it and choose “This is spam”. You are then offered its copies, and blocks that would stop the next one. A post's page also says why it was or was not caught.",
        words: &[],
    },
    Topic {
        id: "blocking", title: "Blocking",
        text: "Type a word, a domain, a number, an address or a name, and see what it would have hit before you block it. A rule joins several conditions, such as a new account and a link. Every change is logged and can be undone.",
        words: &[
            word("Entry", "One thing that is looked for. Entries are kept in lists."),
            word("Watch", "An entry that only holds a post, so that it can prove itself."),
            word("On trial", "A whole list whose entries only hold posts, until you trust it."),
            word("Pattern", "An entry that is a regular expression. You never need one."),
            word("Proposal", "A reviewer's change, which waits for a manager."),
            word("Campaign", "One spammer's series of posts."),
        ],
    },
    Topic {
        id: "insights", title: "Insights",
        text: "Each site has a model, which learns from your verdicts what its spam looks like. A verdict on a post that it is unsure of teaches it most.",
        words: &[word("Reason", "Why a post was reported. Each reason has a record of how often it was right.")],
    },
    Topic {
        id: "flagging", title: "Flagging",
        text: "This is for sites that are not yours, such as Stack Exchange. Volunteers lend their accounts, and Smokejumper flags spam with them. An owner does not need it.",
        words: &[
            word("Floor", "The record that a volunteer's conditions must have on past reports before they may flag."),
            word("Dry run", "Each flag is logged, and none is cast."),
            word("Wave", "A kind of spam that an admin declares for a while, and that may get more flags."),
        ],
    },
    Topic {
        id: "sites", title: "Sites",
        text: "“Add a site” has the steps for each platform. A site's own page has its mode, and takes a file of its old posts to learn from.",
        words: &[
            word("Watched", "Its posts are reported, and left alone."),
            word("Protected", "Spam is removed, suspects are held, and your verdicts are carried out there."),
            word("Token", "The secret with which a site sends its posts."),
            word("Connector", "What reads a forum, a wiki, a forge or a chat room, and acts there."),
        ],
    },
    Topic {
        id: "settings", title: "Settings",
        text: "Invite other people to review with you, and have reports sent to a chat room.",
        words: &[
            word("Reviewer", "Gives verdicts, and proposes blocks."),
            word("Manager", "Also blocks at once, and decides on proposals."),
            word("Admin", "Also manages sites, people and rooms."),
        ],
    },
];

pub(in crate::dashboard) fn page(_: &Visit<'_>) -> Result<Page> {
    let body = html! {
        @for topic in &TOPICS {
            section.card.narrow id=(topic.id) {
                h2 { (topic.title) }
                p { (topic.text) }
                @if !topic.words.is_empty() {
                    dl.words { @for word in topic.words { dt { (word.name) } dd { (word.meaning) } } }
                }
            }
        }
    };
    Ok(Page::new("Help", body))
}

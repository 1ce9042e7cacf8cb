//! Finds the services account behind a message, by WHOIS, on a server that does not tag messages.
//!
//! A nickname can change hands between a message and the answer. So the answer must name the same user
//! and host, and the sender must not have been seen to leave the nickname meanwhile.

use std::collections::VecDeque;

use super::line::{Line, nick_of};

/// A guess. Each costs a line of the pace at which the connection may send.
const MOST_WAITING: usize = 16;

// The numbers of a server's replies.
const WHOIS_USER: &str = "311";
const WHOIS_ACCOUNT: &str = "330";
const END_OF_WHOIS: &str = "318";

pub(super) struct Said {
    /// Its place among the connection's rooms.
    pub(super) room: usize,
    pub(super) source: String,
    pub(super) text: String,
    pub(super) account: Option<String>,
}

/// In the order in which they were asked about.
#[derive(Default)]
pub(super) struct Inquiries(VecDeque<Inquiry>);

struct Inquiry {
    said: Said,
    /// Whether the answer can still be taken to be about the sender.
    is_trusted: bool,
}

impl Inquiry {
    fn is_about(&self, nick: &str) -> bool {
        nick_of(&self.said.source).eq_ignore_ascii_case(nick)
    }
}

impl Inquiries {
    /// Gives the line to send, unless too much is waiting.
    pub(super) fn ask(&mut self, said: Said) -> Option<String> {
        if self.0.len() >= MOST_WAITING {
            return None;
        }
        let question = format!("WHOIS {}", nick_of(&said.source));
        self.0.push_back(Inquiry {
            said,
            is_trusted: true,
        });
        Some(question)
    }

    /// Gives a message once it is known whose it is.
    pub(super) fn follow(&mut self, line: &Line<'_>) -> Option<Said> {
        match line.command {
            "NICK" | "QUIT" | "PART" => self.distrust(line.nick()),
            "KICK" => self.distrust(line.param(1)),
            _ => {}
        }
        let nick = line.param(1);
        let at = self.0.iter().position(|inquiry| inquiry.is_about(nick))?;
        let inquiry = &mut self.0[at];
        match line.command {
            WHOIS_USER => {
                let holder = format!("!{}@{}", line.param(2), line.param(3));
                inquiry.is_trusted &= inquiry.said.source.ends_with(&holder);
            }
            WHOIS_ACCOUNT => inquiry.said.account = Some(line.param(2).into()),
            END_OF_WHOIS => {
                let Inquiry {
                    mut said,
                    is_trusted,
                } = self.0.remove(at)?;
                if !is_trusted {
                    said.account = None;
                }
                return Some(said);
            }
            _ => {}
        }
        None
    }

    fn distrust(&mut self, nick: &str) {
        for inquiry in &mut self.0 {
            inquiry.is_trusted &= !inquiry.is_about(nick);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_account_counts_only_if_the_nick_kept_its_holder() {
        let cases = [
            ("", "u h", Some("ann")),
            ("", "u elsewhere", None),
            (":a!u@h NICK b", "u h", None),
        ];
        for (meanwhile, holder, want) in cases {
            let mut inquiries = Inquiries::default();
            inquiries.ask(Said {
                room: 0,
                source: "a!u@h".into(),
                text: "sd k".into(),
                account: None,
            });
            let lines = [
                meanwhile,
                &format!(":s 311 me a {holder} * :A"),
                ":s 330 me a ann :is logged in as",
                ":s 318 me a :End",
            ];
            let said = lines
                .iter()
                .find_map(|line| inquiries.follow(&Line::parse(line)));
            assert_eq!(said.unwrap().account.as_deref(), want);
        }
    }
}

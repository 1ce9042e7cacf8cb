//! Finds the services account behind a message, by WHOIS, on a server that does not tag messages.
//!
//! A nickname can change hands between a message and the answer. So the answer must name the same user
//! and host, and the sender must not have been seen to leave the nickname meanwhile.

use std::collections::VecDeque;

use super::line::{Line, nick_of};

const MOST_WAITING: usize = 16;

pub(super) struct Said {
    /// Its place among the connection's rooms.
    pub(super) room: usize,
    pub(super) source: String,
    pub(super) text: String,
    pub(super) account: Option<String>,
}

/// In the order in which they were asked about, each with whether it can still be trusted.
#[derive(Default)]
pub(super) struct Inquiries(VecDeque<(Said, bool)>);

impl Inquiries {
    /// Gives the line to send, unless too much is waiting.
    pub(super) fn ask(&mut self, said: Said) -> Option<String> {
        let question =
            (self.0.len() < MOST_WAITING).then(|| format!("WHOIS {}", nick_of(&said.source)))?;
        self.0.push_back((said, true));
        Some(question)
    }

    /// Gives a message once it is known whose it is.
    pub(super) fn follow(&mut self, line: &Line<'_>) -> Option<Said> {
        if matches!(line.command, "NICK" | "QUIT" | "PART" | "KICK") {
            let nick = if line.command == "KICK" {
                line.param(1)
            } else {
                line.nick()
            };
            self.0.iter_mut().for_each(|(said, is_trusted)| {
                *is_trusted &= !nick_of(&said.source).eq_ignore_ascii_case(nick)
            });
        }
        let is_answer =
            |(said, _): &(Said, bool)| nick_of(&said.source).eq_ignore_ascii_case(line.param(1));
        let at = self.0.iter().position(is_answer)?;
        let (said, is_trusted) = &mut self.0[at];
        match line.command {
            "311" => {
                *is_trusted &=
                    said.source
                        .ends_with(&format!("!{}@{}", line.param(2), line.param(3)))
            }
            "330" => said.account = Some(line.param(2).into()),
            "318" => {
                return self.0.remove(at).map(|(said, is_trusted)| Said {
                    account: said.account.filter(|_| is_trusted),
                    ..said
                });
            }
            _ => {}
        }
        None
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

//! Faults of the entries that are looked up: those of DNS lists, and blocked domains and addresses.

use foldhash::HashMap;

use super::{Checked, Code, Diagnostic};
use crate::nested::Nested;

/// Each entry comes with its kind, by which `parse` reads it.
pub(super) fn check<Kind: Copy, T: Nested>(
    entries: &[(Checked<'_>, Kind)],
    parse: fn(Kind, &str) -> Result<T, String>,
) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let mut sound = Vec::new();
    for &(checked, kind) in entries {
        match parse(kind, &checked.entry.text) {
            Err(cause) => {
                found.push(checked.diagnose(Code::Syntax, cause, "mend the item, or delete it"))
            }
            Ok(listed) if listed.is_too_broad() => {
                let message = "this takes in a large part of the Internet";
                found.push(checked.diagnose(Code::MatchesAnything, message, "name one provider"));
            }
            Ok(listed) => sound.push((checked, listed)),
        }
    }
    let mut places = HashMap::<_, Vec<usize>>::default();
    for (index, (_, listed)) in sound.iter().enumerate() {
        places.entry(listed).or_default().push(index);
    }
    for (index, &(checked, ref listed)) in sound.iter().enumerate() {
        let stand_ins = |listed: &T| {
            let same = places
                .get(listed)
                .into_iter()
                .flatten()
                .map(|&other| (other, sound[other].0));
            same.filter(move |(_, other)| other.can_stand_in_for(checked))
        };
        let better =
            stand_ins(listed).find(|&(at, other)| at < index || !checked.can_stand_in_for(other));
        if let Some((_, other)) = better {
            let message = format_args!("{} is the same", other.seen_from(checked));
            found.push(checked.diagnose(Code::Duplicate, message, "delete this one"));
        } else if let Some((_, other)) = listed
            .wider()
            .iter()
            .find_map(|wider| stand_ins(wider).next())
        {
            let message = format_args!(
                "{} (`{}`) takes this in",
                other.seen_from(checked),
                other.entry.text
            );
            found.push(checked.diagnose(Code::Covered, message, "delete this one"));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::Code::*;
    use crate::lint::check;
    use smokejumper_scan::lists::{Format, List};

    #[test]
    fn repeated_covered_and_sweeping_entries_are_found() {
        let lists = [
            (
                Format::WatchedNses,
                "items:\n- ns: a.test.\n- ns: A.test\n- ns: [ns.a.test]\n- ns: co.uk.",
            ),
            (
                Format::WatchedCidrs,
                "items:\n- ip: 192.0.2.0/24\n- ip: 192.0.2.1\n- ip: 0.0.0.0/0",
            ),
            (Format::BlacklistedCidrs, "items:\n- ip: 192.0.2.1"),
            (
                Format::BlockedIps,
                "192.0.2.1\n192.0.2.0/30\n::ffff:192.0.2.0/126",
            ),
            (
                Format::BlockedEmailDomains,
                "bü.test\nmx.xn--b-eha.test\nco.uk",
            ),
        ];
        let found =
            check(&lists.map(|(format, text)| List::parse(format.file_name(), format, text).0));
        assert_eq!(
            Vec::from_iter(
                found
                    .iter()
                    .map(|diagnostic| (diagnostic.line, diagnostic.code))
            ),
            [
                (3, Duplicate),
                (4, Covered),
                (5, MatchesAnything),
                (3, Duplicate),
                (4, MatchesAnything),
                (1, Covered),
                (3, Duplicate),
                (2, Covered),
                (3, MatchesAnything)
            ]
        );
    }
}

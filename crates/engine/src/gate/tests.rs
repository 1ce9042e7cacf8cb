use super::*;
use crate::Syntax;

/// The trigger and then the conditions. Folded literals are in quotes.
fn clauses(source: &str) -> Vec<String> {
    let gate = Gate::of(&Syntax::python().ignoring_case().parse(source).unwrap());
    let describe = |Literal { view, bytes }: &Literal| match (view, str::from_utf8(bytes).unwrap())
    {
        (View::Folded, text) => format!("{text:?}"),
        (View::Skeleton, text) => text.to_owned(),
    };
    let clauses = gate.trigger.iter().chain(&gate.conditions);
    clauses
        .map(|clause| Vec::from_iter(clause.literals.iter().map(describe)).join(" "))
        .collect()
}

#[test]
fn chooses_the_literals_that_a_person_would() {
    let cases: &[(&str, &[&str])] = &[
        (r"Pill-Depot\.example", &["pilldepotexample"]),
        (r"(?:buy|cheap)\W*essays?", &["buyessay cheapessay"]),
        (r"c\W*a\W*s[\W_]*+i\W*n\W*o", &["casino"]),
        (r"(?:1\W*)?202\W*555\W*0143", &["2025550143"]),
        (r"t\.me", &[r#""t.me""#]),
        (r"jackpot.{0,40}today", &["jackpot", "today"]),
        (
            r"s(?:\W|&\w+;)*p(?:\W|&\w+;)*a(?:\W|&\w+;)*m",
            &[r#""&" spam"#],
        ),
        (r"\w+\s\w+", &[]),
    ];
    for (source, want) in cases {
        assert_eq!(clauses(source), *want, "{source}");
    }
}

//! Says of each rule whether it runs, and if not, why.

use smokejumper_scan::Verdict;
use smokejumper_scan::lists::{Entry, Format, List, Problem};
use smokejumper_scan::rules::{self, Idle, Rule};
use smokejumper_scan::yaml::Fault;

use super::{Code, Diagnostic};

pub(super) fn check(list: &List, entry: &Entry) -> Vec<Diagnostic> {
    let of_rule = |code, message: &str, advice| {
        Diagnostic::new(code, (list.location(), entry.line, ""), message, advice)
    };
    let of_line = |code, fault: &Fault, advice| {
        let text = entry.text.lines().nth(fault.line as usize - 1);
        let line = entry.line + fault.line - 1;
        let place = (list.location(), line, text.unwrap_or_default().trim());
        Diagnostic::new(code, place, &fault.cause, advice)
    };
    let reading = rules::read(&entry.text);
    let status = match &reading.rule {
        Ok(rule) => of_rule(Code::Runs, &what_it_does(rule), ""),
        Err(Idle::Mistake(fault)) => of_line(
            Code::Syntax,
            fault,
            "the rule does not run until this is mended",
        ),
        Err(Idle::Lacking(fault)) => of_line(
            Code::UnknownFact,
            fault,
            "the rule never holds while it has this check",
        ),
        Err(Idle::Harmless) => of_rule(
            Code::Skipped,
            "it only approves, replies or sets flair",
            "a rule runs if its action is remove, spam, filter or report",
        ),
    };
    let advice = "the rule runs as it is written";
    let warnings = reading
        .warnings
        .iter()
        .map(|it| of_line(Code::DoubtfulRule, it, advice));
    [status].into_iter().chain(warnings).collect()
}

fn what_it_does(rule: &Rule) -> String {
    let verdict = match rule.verdict() {
        Verdict::Spam => "spam",
        _ => "suspect",
    };
    let condition = match (rule.needs_history(), rule.needs_score()) {
        (true, _) => "; it needs earlier posts, so `scan` and `test` skip it",
        (false, true) => "; it needs a model",
        (false, false) => "",
    };
    format!("“{}” makes a post {verdict}{condition}", rule.reason())
}

/// What whoever loads `list` should know of its rules, other than their mistakes.
#[doc(hidden)]
pub fn rule_warnings(list: &List) -> Vec<Problem> {
    if list.format() != Format::Rules {
        return Vec::new();
    }
    let found = Vec::from_iter(list.entries().iter().flat_map(|entry| check(list, entry)));
    let with_code = |code| found.iter().filter(move |it| it.code == code);
    let doubts = with_code(Code::DoubtfulRule);
    let mut warnings =
        Vec::from_iter(doubts.map(|it| Problem::new(&it.location, Some(it.line), &it.message)));
    let idle = [
        (Code::Skipped, "only approve, reply or set flair"),
        (Code::UnknownFact, "ask for a fact that posts lack"),
    ];
    for (code, why) in idle {
        if let count @ 1.. = with_code(code).count() {
            let cause = format_args!("skipped rules that {why}: {count}; `check` names them");
            warnings.push(Problem::new(list.location(), None, cause));
        }
    }
    warnings
}

//! What an answer is checked against: never the word of the engine that gave it.

use std::collections::{BTreeMap, BTreeSet};

use super::protocol::{Reading, abbreviate};
use super::workload::built_in;
use crate::store::{Status, WorkloadInfo};

/// The answer that a workload must give, if plain Rust or its source says so.
///
/// Ask only once an engine has finished: at a size that none can reach, nor will this.
pub fn expected(workload: &WorkloadInfo, size: u64) -> Option<String> {
    let answer = match built_in(workload) {
        Some(built_in) => built_in.expected(size),
        None => declared(&workload.source).remove(&size)?,
    };
    Some(abbreviate(&answer))
}

/// The answers in a source's comment lines of the form `; expect 8 => 92`, by size.
pub fn declared(source: &str) -> BTreeMap<u64, String> {
    let declaration = |line: &str| {
        let comment = line.trim_start().strip_prefix([';', '-'])?.trim_start_matches([';', '-']);
        let (size, answer) = comment.trim_start().strip_prefix("expect")?.split_once("=>")?;
        let answer = Some(answer.trim()).filter(|answer| !answer.is_empty())?;
        Some((size.trim().parse().ok()?, answer.to_owned()))
    };
    source.lines().filter_map(declaration).collect()
}

/// Racket's `print`, which our engines follow, quotes what its `write` does not.
fn unquoted(answer: &str) -> &str {
    answer.strip_prefix('\'').unwrap_or(answer)
}

/// The engine of which this one is a variant. The two share their faults, so they have one vote.
fn implementation(engine: &str) -> &str {
    match engine {
        "dollar-unspliced" => "dollar",
        "jit-stress" => "jit",
        engine => engine,
    }
}

/// The answers of several engines to one question.
#[derive(Debug, Default)]
pub struct Poll {
    voters: BTreeMap<String, BTreeSet<String>>,
}

impl Poll {
    pub fn add(&mut self, engine: &str, reading: &Reading) {
        if let (Status::Ok, Some(answer)) = (reading.status, &reading.answer) {
            let voters = self.voters.entry(unquoted(answer).to_owned()).or_default();
            voters.insert(implementation(engine).to_owned());
        }
    }

    /// The answer of at least two engines, if no other answer has as many.
    pub fn winner(&self) -> Option<&str> {
        let most = self.voters.values().map(BTreeSet::len).max().filter(|&most| most >= 2)?;
        let mut leaders = self.voters.iter().filter(|(_, engines)| engines.len() == most);
        leaders.next().filter(|_| leaders.next().is_none()).map(|(answer, _)| answer.as_str())
    }

    /// Judges a reading by the poll. Where there is no winner, engines that differ are all wrong.
    pub fn check(&self, reading: Reading) -> Reading {
        match self.winner() {
            _ if reading.status != Status::Ok => reading,
            Some("") => reading.rejected(Status::Unchecked, "`main` returns no value to check"),
            Some(answer) => check(reading, answer),
            None if self.voters.len() > 1 => {
                reading.rejected(Status::Wrong, "the engines disagree")
            }
            None => reading.rejected(
                Status::Unchecked,
                "no other engine confirms the answer; add a comment `expect SIZE => ANSWER`",
            ),
        }
    }
}

/// Judges a reading by the right answer.
pub fn check(reading: Reading, expected: &str) -> Reading {
    match reading.answer.as_deref() {
        Some(answer) if reading.status == Status::Ok && unquoted(answer) != unquoted(expected) => {
            let answer = if answer.is_empty() { "nothing" } else { answer };
            let message = format!("expected {expected}, got {answer}");
            reading.rejected(Status::Wrong, message)
        }
        _ => reading,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Figures;

    fn verdicts(answers: &[(&str, &str)]) -> Vec<Status> {
        let reading = |answer| Reading::answered(answer, Figures::new());
        let mut poll = Poll::default();
        answers.iter().for_each(|(engine, answer)| poll.add(engine, &reading(answer)));
        answers.iter().map(|(_, answer)| poll.check(reading(answer)).status).collect()
    }

    #[test]
    fn an_answer_needs_a_second_engine_and_a_majority() {
        use Status::{Ok, Unchecked, Wrong};
        assert_eq!(verdicts(&[("a", "1")]), [Unchecked]);
        assert_eq!(verdicts(&[("a", "1"), ("a", "1")]), [Unchecked, Unchecked]);
        assert_eq!(verdicts(&[("dollar", "1"), ("dollar-unspliced", "1")]), [Unchecked, Unchecked]);
        assert_eq!(verdicts(&[("a", "'(1)"), ("b", "(1)"), ("c", "2")]), [Ok, Ok, Wrong]);
        assert_eq!(verdicts(&[("a", "1"), ("b", "1"), ("c", "2"), ("d", "2")]), [Wrong; 4]);
        assert_eq!(verdicts(&[("a", ""), ("b", "")]), [Unchecked, Unchecked]);
    }

    #[test]
    fn answers_are_declared_in_comments() {
        let found = declared(";; expect 8 => 92\n-- expect 4=>[1, 2]\n(expect 5 => 1)\n; expect x");
        assert_eq!(found, BTreeMap::from([(4, "[1, 2]".to_owned()), (8, "92".to_owned())]));
        assert_eq!(declared(";\u{a0}expect\u{a0}8\u{a0}=>\t92\u{a0}")[&8], "92");
        assert_eq!(declared("; expect 8 =>\n; expected 8 => 92"), BTreeMap::new());
    }
}

//! Reading and running term files.

use shiftbench_engines::{
    Agreement, Calculus, Ending, Engine, Language, Outcome, Program, Source, SourceError, engines,
    random_term,
};

pub fn engine(name: &str) -> &'static dyn Engine {
    *engines().iter().find(|engine| engine.name() == name).unwrap()
}

pub fn try_read(calculus: &str, text: &str) -> Result<Program, SourceError> {
    Program::read(&Source::new("test", text), Language::Term(Some(calculus.parse().unwrap())))
}

pub fn read(calculus: &str, text: &str) -> Program {
    try_read(calculus, text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn random(calculus: Calculus, seed: u64) -> Program {
    Program::read(&random_term(calculus, seed), Language::Term(None))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// An answer, or `error KIND`, or the name of a limit.
pub fn summary(ending: &Ending) -> String {
    match ending {
        Ending::Ran(Outcome::Error(error)) => format!("error {}", error.kind),
        ending => ending.to_string(),
    }
}

/// Asserts that `program` has that [`summary`] on each of `engines`.
#[track_caller]
pub fn assert_outcome_on(engines: &[&dyn Engine], program: &Program, expected: &str) {
    for seen in Agreement::check(program, engines, None, String::new).observations {
        let found = summary(&seen.ending);
        assert!(
            found == expected,
            "on {}: expected {expected:.200}, found {found:.200}",
            seen.engine
        );
    }
}

//! Traces: they show the run that `run` takes.

use crate::support::{engine, random, read};
use shiftbench_engines::{Calculus, Route, RunOptions, TraceStep, engines};

#[test]
fn subst_shows_each_term_with_its_redex() {
    let mut trace: Vec<TraceStep> = Vec::new();
    let prepared = engine("subst").prepare(&read("dollar", "2 * ⟨1 + S₀k.k 5⟩")).unwrap();
    prepared.trace(&mut String::new(), &RunOptions::default(), &mut trace).unwrap();
    let seen: Vec<_> = trace
        .iter()
        .map(|step| {
            (
                step.term.as_str(),
                step.redex.clone().map(|redex| &step.term[redex]),
                step.rule.as_deref(),
            )
        })
        .collect();
    assert_eq!(
        seen,
        [
            ("2 * ⟨1 + S₀k.k 5⟩₀", Some("⟨1 + S₀k.k 5⟩₀"), Some("shift0")),
            ("2 * (λx.⟨1 + x⟩₀) 5", Some("(λx.⟨1 + x⟩₀) 5"), Some("beta")),
            ("2 * ⟨1 + 5⟩₀", Some("1 + 5"), Some("delta")),
            ("2 * ⟨6⟩₀", Some("⟨6⟩₀"), Some("dollar-value")),
            ("2 * (λx.x) 6", Some("(λx.x) 6"), Some("beta")),
            ("2 * 6", Some("2 * 6"), Some("delta")),
            ("12", None, None),
        ]
    );
}

#[test]
fn tracing_changes_nothing_on_any_machine() {
    let options = RunOptions::default().with_max_steps(Some(150));
    for program in
        Calculus::ALL.iter().flat_map(|calculus| (0..2).map(|seed| random(*calculus, seed)))
    {
        for engine in engines().iter().filter(|engine| engine.name() != "jit") {
            let prepared = engine
                .prepare(&Route::find(&program, *engine).unwrap().apply(&program).unwrap())
                .unwrap();
            let mut trace: Vec<TraceStep> = Vec::new();
            let traced = prepared.trace(&mut String::new(), &options, &mut trace).unwrap();
            assert_eq!(
                traced.outcome,
                prepared.run(&mut String::new(), &options).outcome,
                "{}",
                engine.name()
            );
            assert!(
                trace[0].number == 0 && trace.is_sorted_by_key(|step| step.number),
                "{}",
                engine.name()
            );
        }
    }
}

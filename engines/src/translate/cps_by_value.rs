//! The CPS translations that share Plotkin's clauses for values and application: MB Fig. 2 for λ$,
//! MB Fig. 5 for λH↩, and TK Fig. 3 (right) for terms without control. The image has no control
//! operators, so any engine by value runs it.
//!
//! ```text
//! ⟦x⟧ = λk.k x      ⟦λx.e⟧ = λk.k (λx.⟦e⟧)      ⟦e₁ e₂⟧ = λk.⟦e₁⟧ (λf.⟦e₂⟧ (λv.f v k))
//!
//! ⟦S₀k.e⟧ = λk.⟦e⟧                               ⟦e₁ $ e₂⟧ = λk.⟦e₁⟧ (λv.⟦e₂⟧ v k)
//!
//! ⟦⟨e⟩ᵢ⟧         = λk₁…kᵢ₊₁.⟦e⟧ θ…θ (λv.k₁ v k₂…kᵢ₊₁)                 θ = λx.λk.k x, i times
//! ⟦Sᵢk₁…kᵢ.e⟧    = λk₁…kᵢ.⟦e⟧ θ…θ
//! ⟦(h₁…hᵢ) ↩ e⟧ = λk₁.⟦e⟧ (λv.λk₂…kᵢ₊₁.h₁ v h₂…hᵢ (λw.k₁ w k₂…kᵢ₊₁))
//! ```

use super::{Job, lower};
use crate::calculus::Calculus;
use crate::deep::grow;
use crate::outcome::{ErrorKind, Stop};
use crate::program::Program;
use crate::term::{Kind, Term, Variable};

pub(super) fn translate(job: &Job<'_>) -> Program {
    let source = lower(job.source);
    let (n, done) = (source.level().get(), source.unused_tag());
    source.map(job.target, term, |entry| match source.calculus {
        _ if job.as_printed => entry,
        // An S₀ that takes the last continuation returns a function that waits for another.
        Calculus::Dollar => {
            entry.app(Term::lambda("x", |x| done.make(x, Term::void()))).bind("r", |r| {
                Term::if_else(
                    done.test(r.clone()),
                    done.first(r),
                    Term::fail(ErrorKind::NoDelimiter, Stop::NO_DELIMITER),
                )
            })
        }
        _ => with_thetas(entry, n).app(Term::identity()),
    })
}

fn term(e: &Term) -> Term {
    grow(|| match e.kind() {
        Kind::Var(_) | Kind::Const(_) | Kind::Lam(..) | Kind::Fix(..) => {
            Term::lambda("k", |k| k.app(value(e)))
        }
        Kind::App(e1, e2) => {
            Term::lambda("k", |k| then(e1, "f", |f| then(e2, "v", |v| f.app(v).app(k))))
        }
        Kind::Shift0(k, e) => Term::lam(k, term(e)),
        Kind::Dollar(e1, e2) => Term::lambda("k", |k| then(e1, "v", |v| term(e2).app(v).app(k))),
        Kind::Reset(i, e) => {
            let ks = continuations(i.get() + 1);
            abstracted(&ks, with_thetas(term(e), i.get()).app(composed(&ks)))
        }
        Kind::Capture(ks, e) => abstracted(ks, with_thetas(term(e), ks.len())),
        Kind::Restore(hs, e) => {
            let ks = continuations(hs.len() + 1);
            let restored = |v: Term| {
                hs[1..].iter().cloned().fold(hs[0].clone().app(v), Term::app).app(composed(&ks))
            };
            Term::lam(&ks[0], then(e, "v", |v| abstracted(&ks[1..], restored(v))))
        }
        Kind::Prim(operation, operands) => Term::lambda("k", |k| {
            let names: Vec<Variable> = operands.iter().map(|_| Variable::new("a")).collect();
            let result = k.app(Term::prim(*operation, names.iter().map(Term::var)));
            operands
                .iter()
                .zip(&names)
                .rfold(result, |rest, (e, a)| term(e).app(Term::lam(a, rest)))
        }),
        Kind::If(test, e1, e2) => {
            Term::lambda("k", |k| then(test, "v", |v| Term::if_else(v, term(e1), term(e2)).app(k)))
        }
        _ => e.clone(),
    })
}

fn value(v: &Term) -> Term {
    match v.kind() {
        Kind::Fix(..) => v.map(value),
        _ => v.map(term),
    }
}

/// `⟦e⟧ (λx. rest(x))`
fn then(e: &Term, name: &str, rest: impl FnOnce(Term) -> Term) -> Term {
    term(e).app(Term::lambda(name, rest))
}

fn continuations(count: usize) -> Vec<Variable> {
    (1..=count).map(|i| Variable::new(&format!("k{i}"))).collect()
}

fn abstracted(ks: &[Variable], body: Term) -> Term {
    ks.iter().rfold(body, |body, k| Term::lam(k, body))
}

/// `λv.k₁ v k₂ … kₙ`
fn composed(ks: &[Variable]) -> Term {
    Term::lambda("v", |v| ks[1..].iter().map(Term::var).fold(Term::var(&ks[0]).app(v), Term::app))
}

fn with_thetas(term: Term, count: usize) -> Term {
    (0..count)
        .fold(term, |term, _| term.app(Term::lambda("x", |x| Term::lambda("k", |k| k.app(x)))))
}

//! The forced steps: the subtyping rules of MB Fig. 3, read from conclusion to premises.

use super::{Change, Claim, Conflict, Constraint, Reasons, Solved, Solver, THE_BOUND};
use crate::theory::types::checker::Checker;
use crate::theory::types::store::{Head, Mismatch, Store, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a constraint costs, in steps of unification: it takes about as much more time and memory.
const COST: usize = 10;

impl Solver {
    pub(super) fn propagate(&mut self, checker: &mut Checker<'_>) -> Solved {
        loop {
            let may_grow = self.ready.is_empty();
            let Some(constraint) = self.ready.pop_front().or_else(|| self.growing.pop_front())
            else {
                return Ok(());
            };
            checker.store.spend(COST + constraint.reasons.choices().len());
            if checker.store.is_exhausted() {
                return Err(Conflict { reasons: Reasons::default(), fault: checker.undecided() });
            }
            self.step(checker, constraint, may_grow)?;
        }
    }

    fn step(
        &mut self,
        checker: &mut Checker<'_>,
        constraint: Constraint,
        may_grow: bool,
    ) -> Solved {
        use Claim::{Annotated, Comparable, Effect, Then, Value};
        let Constraint { claim, origin, mut reasons } = constraint;
        let mut resolve = |ty: Type| self.resolve(&checker.store, ty, &mut reasons);
        let claim = match claim {
            Value(left, right) => Value(resolve(left), resolve(right)),
            Effect(left, right) => Effect(resolve(left), resolve(right)),
            Then(first, second, both) => Then(resolve(first), resolve(second), resolve(both)),
            Comparable(ty) => Comparable(resolve(ty)),
            Annotated(..) => claim,
        };
        let constraint = Constraint { claim, origin, reasons };
        let store = &mut checker.store;
        let mut premises = |claims: &[Claim]| {
            self.ready
                .extend(claims.iter().map(|&claim| Constraint { claim, ..constraint.clone() }));
        };
        // The unknown that must take a form, and the type that it takes it from.
        let mut growth = None;
        match claim {
            Value(left, right) | Effect(left, right) | Annotated(left, right) if left == right => {}
            Annotated(left, right) => {
                let ([t1, s1], [t2, s2]) = (store.split(left), store.split(right));
                premises(&[Value(t1, t2), Effect(s1, s2)]);
            }
            Value(left, right) => match (store.head(left), store.head(right)) {
                (None, None) => self.wait(constraint.clone(), &[left, right]),
                (None, Some(Head::Arrow | Head::List)) => growth = Some((left, right)),
                (Some(Head::Arrow | Head::List), None) => growth = Some((right, left)),
                (None, _) => self.bind(store, left, right, constraint.reasons.clone()),
                (_, None) => self.bind(store, right, left, constraint.reasons.clone()),
                (Some(Head::Arrow), Some(Head::Arrow)) => {
                    let ([p1, r1], [p2, r2]) = (store.split(left), store.split(right));
                    premises(&[Value(p2, p1), Annotated(r1, r2)]);
                }
                (Some(Head::List), Some(Head::List)) => {
                    premises(&[Value(store.parts(left)[0], store.parts(right)[0])]);
                }
                (one, other) if one == other => {}
                _ => {
                    return Err(self.conflict(checker, &constraint, Mismatch::Differ(left, right)));
                }
            },
            Effect(left, right) => match (store.head(left), store.head(right)) {
                (None, None) => self.wait(constraint.clone(), &[left, right]),
                (Some(Head::Pure), None) => self.wait(constraint.clone(), &[right]),
                (Some(_), None) => growth = Some((right, left)),
                (None, Some(Head::Pure)) => {
                    self.bind(store, left, right, constraint.reasons.clone())
                }
                (None, Some(_)) => {
                    self.choices.push(self.waiting.len());
                    self.wait(constraint.clone(), &[left]);
                }
                // ε ≤ [A]B if A ≤ B
                (Some(Head::Pure), Some(_)) => {
                    let [a, b] = store.split(right);
                    premises(&[Annotated(a, b)]);
                }
                (Some(_), Some(Head::Pure)) => {
                    return Err(self.conflict(checker, &constraint, Mismatch::Differ(left, right)));
                }
                // [A₁]B₁ ≤ [A₂]B₂ if A₂ ≤ A₁ and B₁ ≤ B₂
                (Some(_), Some(_)) => {
                    let ([a1, b1], [a2, b2]) = (store.split(left), store.split(right));
                    premises(&[Annotated(a2, a1), Annotated(b1, b2)]);
                }
            },
            Then(first, second, both) => match [first, second, both]
                .map(|effect| store.head(effect))
            {
                [Some(Head::Pure), ..] => premises(&[Effect(second, both)]),
                [_, Some(Head::Pure), _] => premises(&[Effect(first, both)]),
                [.., Some(Head::Pure)] => premises(&[Effect(first, both), Effect(second, both)]),
                [None, None, None] => self.wait(constraint.clone(), &[first, second, both]),
                [Some(_), _, None] => growth = Some((both, first)),
                [None, Some(_), None] => {
                    self.give_form(checker, both, Head::Effect, &constraint)?;
                    self.ready.push_back(constraint.clone());
                }
                [first_head, second_head, Some(_)] => {
                    let [c, a] = store.split(both);
                    let b = match (first_head, second_head) {
                        (Some(_), _) => store.parts(first)[0],
                        (_, Some(_)) => store.parts(second)[1],
                        _ => {
                            let generation = self.facts(both).generation + 1;
                            self.fresh_annotated(store, generation)
                        }
                    };
                    let [outer, inner] =
                        [[b, a], [c, b]].map(|parts| store.form(Head::Effect, &parts));
                    let claims = [Effect(first, outer), Effect(second, inner)];
                    self.ready
                        .extend(claims.map(|claim| Constraint { claim, ..constraint.clone() }));
                }
            },
            Comparable(ty) => match store.head(ty) {
                None => self.wait(constraint.clone(), &[ty]),
                Some(Head::List) => premises(&[Comparable(store.parts(ty)[0])]),
                Some(Head::Base(_)) => {}
                Some(_) => {
                    return Err(self.conflict(checker, &constraint, Mismatch::Differ(ty, ty)));
                }
            },
        }
        match growth {
            Some((unknown, model)) if may_grow => {
                self.grow_like(checker, unknown, model, &constraint)?;
                self.ready.push_back(constraint);
            }
            Some(_) => self.growing.push_back(constraint),
            None => {}
        }
        Ok(())
    }

    /// Gives the form of `model` to `unknown`, and to all the unknowns that must then have it too.
    ///
    /// Related types have one skeleton, and an effect names no more contexts than one above it. So
    /// if `model` has one of those unknowns in its skeleton, or at its far end, nothing finite fits.
    fn grow_like(
        &mut self,
        checker: &mut Checker<'_>,
        unknown: Type,
        model: Type,
        cause: &Constraint,
    ) -> Solved {
        let head = checker.store.head(model).expect("a model has a form");
        let family = self.family(&mut checker.store, unknown, &cause.reasons);
        let members: FxHashMap<Type, &Reasons> =
            family.iter().map(|(member, why)| (*member, why)).collect();
        let mut pending = vec![(model, Reasons::default())];
        while let Some((next, mut reasons)) =
            pending.pop().filter(|_| !checker.store.is_exhausted())
        {
            checker.store.spend(1);
            let next = self.resolve(&checker.store, next, &mut reasons);
            if let Some(related) = members.get(&next) {
                reasons.include(related);
                let shown = self.identify(&mut checker.store, &family, head);
                let circle = Constraint { reasons, ..cause.clone() };
                return Err(self.conflict(checker, &circle, Mismatch::Circular(shown, model)));
            }
            let parts = checker.store.parts(next);
            let inside = match (checker.store.head(next), head) {
                (Some(Head::Effect | Head::Annotated), Head::Effect) => &parts[1..],
                (Some(Head::Annotated), _) => &parts[..1],
                _ => &parts[..],
            };
            pending.extend(inside.iter().map(|part| (*part, reasons.clone())));
        }
        family.into_iter().try_for_each(|(member, reasons)| {
            self.give_form(checker, member, head, &Constraint { reasons, ..cause.clone() })
        })
    }

    /// `unknown`, and the unknown types related to it or the unknown effects above it, each with the reasons.
    fn family(
        &mut self,
        store: &mut Store,
        unknown: Type,
        reasons: &Reasons,
    ) -> Vec<(Type, Reasons)> {
        let mut family = vec![(unknown, reasons.clone())];
        let mut seen = FxHashSet::from_iter([unknown]);
        let mut visited = 0;
        while let Some((member, reasons)) = family.get(visited).cloned() {
            visited += 1;
            for at in self.facts(member).watchers.clone() {
                store.spend(1);
                let Some(constraint) = &self.waiting[at] else { continue };
                let other = match constraint.claim {
                    Claim::Value(below, above) if above == member => below,
                    Claim::Value(below, above)
                    | Claim::Effect(below, above)
                    | Claim::Then(below, _, above)
                        if below == member =>
                    {
                        above
                    }
                    _ => continue,
                };
                if store.head(other).is_none() && seen.insert(other) {
                    let mut reasons = reasons.clone();
                    reasons.include(&constraint.reasons);
                    family.push((other, reasons));
                }
            }
        }
        family
    }

    /// Gives a family one name, so that a message shows the circle.
    fn identify(&mut self, store: &mut Store, family: &[(Type, Reasons)], head: Head) -> Type {
        let name = if head == Head::Effect { store.constant("σ") } else { store.unknown() };
        for (member, _) in family {
            store.bind(*member, name);
            self.trail.push(Change::Bound(*member));
        }
        name
    }

    /// Binds `unknown` to `head` of new unknowns, for the reasons of `cause`.
    pub(super) fn give_form(
        &mut self,
        checker: &mut Checker<'_>,
        unknown: Type,
        head: Head,
        cause: &Constraint,
    ) -> Solved {
        let generation = self.facts(unknown).generation + 1;
        if self.bound.is_some_and(|bound| generation > bound) {
            let mut reasons = Reasons::of(&[THE_BOUND]);
            reasons.include(&cause.reasons);
            return Err(Conflict { reasons, fault: checker.undecided() });
        }
        let store = &mut checker.store;
        store.spend(COST);
        let parts = match head {
            Head::List => vec![self.fresh(store, generation)],
            Head::Arrow => {
                vec![self.fresh(store, generation), self.fresh_annotated(store, generation)]
            }
            _ => vec![
                self.fresh_annotated(store, generation),
                self.fresh_annotated(store, generation),
            ],
        };
        let formed = store.form(head, &parts);
        self.facts(formed).generation = generation;
        self.bind(store, unknown, formed, cause.reasons.clone());
        Ok(())
    }

    fn fresh(&mut self, store: &mut Store, generation: u32) -> Type {
        let unknown = store.unknown();
        self.facts(unknown).generation = generation;
        unknown
    }

    fn fresh_annotated(&mut self, store: &mut Store, generation: u32) -> Type {
        let parts = [self.fresh(store, generation), self.fresh(store, generation)];
        store.form(Head::Annotated, &parts)
    }
}

//! `separate` on random normal forms, with the KAM as the judge.

use crate::open_terms::read;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use shiftbench_engines::Calculus::{LambdaMu, ShiftCbv, Stream};
use shiftbench_engines::{
    Alphabet, Language, Limit, NormalizeOptions, Outcome, Program, RunOptions, Separation, Source,
    engines, normalize, separate,
};

/// Makes a closed normal form from a series of choices, one of which is changed.
struct NormalForms {
    n: u32,
    /// The level of the variable `vi`.
    scope: Vec<u32>,
    choices: u32,
    changed: Option<u32>,
}

impl NormalForms {
    fn choose(&mut self, rng: &mut ChaCha8Rng, count: usize) -> usize {
        self.choices += 1;
        (rng.random::<u16>() as usize + usize::from(self.changed == Some(self.choices))) % count
    }

    fn variable(&mut self, rng: &mut ChaCha8Rng, level: u32) -> Option<String> {
        let fitting: Vec<usize> =
            (0..self.scope.len()).filter(|i| self.scope[*i] == level).collect();
        let chosen = self.choose(rng, fitting.len().max(1));
        fitting.get(chosen).map(|i| format!("v{i}"))
    }

    /// Each argument has a seed of its own, so a change leaves the others much as they were.
    fn term(&mut self, seed: u64, depth: u32) -> String {
        let [mut binders, mut head, mut arguments] =
            [0, 1, 2].map(|part| ChaCha8Rng::seed_from_u64(seed ^ (part << 60)));
        let (outer, levels) = (self.scope.len(), self.n as usize + 1);
        let mut text = "(".to_owned();
        for _ in 0..self.choose(&mut binders, 4) + usize::from(outer == 0) {
            let level = if self.scope.is_empty() { 0 } else { self.choose(&mut binders, levels) };
            text += &format!("\\^{level} v{}. ", self.scope.len());
            self.scope.push(level as u32);
        }
        text += &self.variable(&mut head, 0).unwrap();
        for _ in 0..self.choose(&mut arguments, if depth == 0 { 1 } else { 5 }) {
            let level = self.choose(&mut arguments, levels + 1).saturating_sub(1) as u32;
            let (seed, stream) = (arguments.random(), self.variable(&mut arguments, level));
            let argument =
                stream.filter(|_| level > 0).unwrap_or_else(|| self.term(seed, depth - 1));
            text += &format!(" {argument}");
        }
        self.scope.truncate(outer);
        text + ")"
    }
}

/// Two closed normal forms of Λⁿ that differ in one choice, so that they part late, if at all.
pub fn neighbours(n: u32, seed: u64) -> [String; 2] {
    let mut forms = NormalForms { n, scope: Vec::new(), choices: 0, changed: None };
    let first = forms.term(seed, 3);
    forms.changed = Some(ChaCha8Rng::seed_from_u64(seed).random_range(1..=forms.choices));
    forms.choices = 0;
    [first, forms.term(seed, 3)]
}

fn attempt(left: &Program, right: &Program) -> Separation {
    separate(left, right, 100_000, &mut String::new()).unwrap()
}

/// What the `kam` engine makes of the printed context around `term`, applied to 1 and 2.
fn on_the_kam(context: &str, term: &str) -> Outcome {
    let source =
        Source::new("filled", &format!("({}) 1 2", context.replace('□', &format!("({term})"))));
    let program = Program::read(&source, Language::Term(Some(Stream))).unwrap();
    let kam = engines().iter().find(|engine| engine.name() == "kam").unwrap();
    let options = RunOptions::default().with_max_steps(Some(100_000));
    kam.prepare(&program).unwrap().run(&mut String::new(), &options).outcome
}

#[track_caller]
fn assert_separated(texts: [&str; 2]) {
    let found = attempt(&read(Stream, texts[0]), &read(Stream, texts[1]));
    let Separation::Separated(context) = found else { panic!("{found:?} for {texts:?}") };
    let context = context.print(Alphabet::Unicode);
    let expected = ["1", "2"].map(|answer| Outcome::Answer(answer.to_owned()));
    assert_eq!(texts.map(|term| on_the_kam(&context, term)), expected, "{context} on {texts:?}");
}

/// Whether a pair is distinct is judged by its η-normal forms, which `separate` does not use.
#[test]
fn a_thousand_pairs_of_distinct_normal_forms_are_separated() {
    let extensional = NormalizeOptions::default().with_eta(true);
    for n in 0..=3 {
        let (mut separated, mut equal, mut seed) = (0, 0, 0);
        while separated < 250 {
            seed += 1;
            let texts = neighbours(n, seed);
            let [left, right] = texts.each_ref().map(|text| read(Stream, text));
            let [a, b] =
                [&left, &right].map(|it| normalize(it, &extensional, &mut String::new()).unwrap());
            if a.program.is_alpha_equivalent(&b.program) {
                assert!(matches!(attempt(&left, &right), Separation::Equal), "{texts:?}");
                equal += 1;
            } else {
                assert_separated([&texts[0], &texts[1]]);
                separated += 1;
            }
        }
        assert!(equal > 0, "at level {n}");
    }
}

#[test]
fn the_hard_cases() {
    let pairs = [
        ["λx y. y", "λx y. x"],
        // One variable at the head all the way down, with different selections.
        ["λx. x (x x (x x)) x", "λx. x (x x (x x x)) x"],
        // Streams that differ by a shift alone.
        ["λx. μa. x x a a", "λx. μa. x a a"],
        ["λx. λ¹b. λ²a. x b a", "λx. λ¹b. λ²a. x a"],
        ["λx. μa. x", "λx. λ²a. x"],
        // One stream is passed at two depths, and the way to the difference leads through both.
        [
            "λx. μa. x (μb. x (μc. λy z. y a) (λy z. y) a) (μc. λy z. y a) a",
            "λx. μa. x (μb. x (μc. λy z. y a) (λy z. z) a) (μc. λy z. y a) a",
        ],
        // Neither has a normal form.
        ["λx y. x (νz. z) x", "λx y. x (νz. z z) y"],
    ];
    pairs.into_iter().for_each(assert_separated);
}

#[test]
fn what_cannot_be_separated() {
    let of = |left, right| attempt(&read(LambdaMu, left), &read(LambdaMu, right));
    assert!(matches!(of("λf. f", "λf x. μa. f x a"), Separation::Equal));
    assert!(matches!(of("λf. μa. f", "λf x. μa. f"), Separation::Equal));
    assert!(matches!(of("λf. f", "νx. x"), Separation::Undecided(Limit::Steps)));
    for (calculus, term, cause) in
        [(Stream, "y", "`y`"), (Stream, "1", "data"), (ShiftCbv, "λx. x", "shift-cbv")]
    {
        let refusal =
            separate(&read(Stream, "λx. x"), &read(calculus, term), 9, &mut String::new());
        assert!(refusal.unwrap_err().to_string().contains(cause));
    }
}

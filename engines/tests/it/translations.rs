//! Every translation keeps outcomes, and every printer's output reads back. `subst` runs both
//! sides, by the rules of each side's own calculus.

use crate::support::{engine, random, read};
use shiftbench_engines::{
    Agreement, Alphabet, Calculus, Language, Observation, Program, Route, Source, random_scheme,
    translations,
};

fn observe(program: &Program) -> Observation {
    Agreement::check(program, &[engine("subst")], Some(5_000_000), String::new)
        .observations
        .remove(0)
}

fn reread(program: &Program, alphabet: Alphabet) -> Program {
    Program::read(&Source::new("printed", &program.print(alphabet)), Language::Term(None))
        .unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn every_translation_preserves_outcomes_and_prints_a_program() {
    const WANTED: usize = 24;
    for translation in translations() {
        for (&source, &target) in translation
            .sources()
            .iter()
            .flat_map(|source| translation.targets().iter().map(move |target| (source, target)))
        {
            let takes = |program: Program| {
                let route = Route::via(&program, &[target], &[translation.name()]).ok()?;
                (route.translations().count() == 1).then_some((program, route))
            };
            let mut compared = 0;
            for (program, route) in
                (0..50_000).map(|seed| random(source, seed)).filter_map(takes).take(WANTED)
            {
                let image = reread(&route.apply(&program).unwrap(), Alphabet::Unicode);
                let (before, after) = (observe(&program), observe(&image));
                assert!(
                    !before.contradicts(&after),
                    "{route}\n{}{before:?}\n{after:?}",
                    program.print(Alphabet::Unicode)
                );
                compared += usize::from(before.is_finished() && after.is_finished());
            }
            assert!(
                compared > WANTED * 3 / 4,
                "{} from {source} to {target}: only {compared} finished",
                translation.name()
            );
        }
    }
}

/// The comparison above can fail: it tells MB Fig. 7 as printed from the hierarchy.
#[test]
fn the_throw_as_printed_is_told_apart() {
    let source = read("hierarchy", "⟨10 + S₁k.100 + (k) ↩ S₁j.5⟩₁");
    let image = |throw: &str| {
        read("dollar", &format!("⟨⟨S₀a.S₀b.(λx.b $ a $ x) $ ⟨10 + S₀k.⟨100 + {throw}⟩⟩⟩⟩"))
    };
    let as_printed = image("S₀a.S₀b.(λx.b $ a $ x) $ k $ S₀j.⟨5⟩");
    let corrected = image("(λy.S₀a.S₀b.(λx.b $ a $ x) $ k $ y) (S₀j.⟨5⟩)");
    assert!(observe(&source).contradicts(&observe(&as_printed)));
    assert!(!observe(&source).contradicts(&observe(&corrected)));
}

/// S Def. 26 has `k t` for `[α]t`, which above level 1 runs t outside α.
#[test]
fn the_application_of_def_26_is_told_apart() {
    let source = read("tp-cbv", "μ²tp̂.[tp̂] 1 + μtp̂.[tp̂] μ²α.[α] μ_.[tp̂] 5");
    let as_printed = read("shift-cbv", "⟨1 + ⟨S₂k. k (S₁_. 5)⟩₁⟩₂");
    assert_eq!(
        [source, as_printed].map(|program| observe(&program).ending.to_string()),
        ["6", "5"]
    );
}

#[test]
fn printed_terms_read_back_as_themselves() {
    for &calculus in Calculus::ALL {
        for program in (0..150).map(|seed| random(calculus, seed)) {
            for alphabet in [Alphabet::Unicode, Alphabet::Ascii] {
                let text = program.print(alphabet);
                assert!(reread(&program, alphabet).is_alpha_equivalent(&program), "{text}");
                assert!(alphabet == Alphabet::Unicode || text.is_ascii(), "{text}");
            }
        }
    }
}

#[test]
fn scheme_prints_as_a_term_file_with_the_same_outcome() {
    for program in
        (0..60).map(|seed| Program::read(&random_scheme(seed), Language::Scheme).unwrap())
    {
        let (before, after) = (observe(&program), observe(&reread(&program, Alphabet::Ascii)));
        assert!(
            !before.contradicts(&after),
            "{}{before:?}\n{after:?}",
            program.print(Alphabet::Ascii)
        );
    }
}

/// HG §4.3: Σ(Π(M)) ≡ M.
#[test]
fn sigma_undoes_pi() {
    for program in (0..300).map(|seed| random(Calculus::LambdaMu, seed)) {
        let route = Route::via(&program, &[Calculus::LambdaMu], &["hg-pi", "hg-sigma"]).unwrap();
        assert_eq!(route.translations().count(), 2);
        assert!(route.apply(&program).unwrap().is_alpha_equivalent(&program));
    }
}

#[test]
fn every_calculus_reaches_every_other() {
    for &source in Calculus::ALL {
        for &target in Calculus::ALL {
            let program = read(source.name(), "1 + 2");
            let image = Route::via(&program, &[target], &[]).unwrap().apply(&program).unwrap();
            assert_eq!(
                (image.calculus(), observe(&image).ending.to_string().as_str()),
                (target, "3")
            );
        }
    }
}

#[test]
fn routes_are_the_shortest_and_show_their_calculi() {
    let route = |calculus: &str, text: &str, to: &str| {
        Route::find(&read(calculus, text), engine(to)).unwrap().to_string()
    };
    assert_eq!(route("dollar", "1", "dollar"), "dollar");
    assert_eq!(route("dollar", "1", "cps"), "dollar → lambda-mu → pairs");
    assert_eq!(route("stream", "mu a. 1", "dollar"), "stream → dollar");
    assert_eq!(route("stream", "mu^2 a. 1", "dollar"), "stream → pairs → dollar");
    assert_eq!(route("shift-cbn", "1", "dollar"), "shift-cbn → shift-cbv → hierarchy → dollar");
}

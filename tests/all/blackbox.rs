//! `qlt`, the stepper with several points out, and the journal.

use std::f64::consts::PI;

use minorant::problems::{hansen, pinter};
use minorant::{Formula, Method, Sense, Solver, Status};

fn qlt() -> Solver<'static> {
    Solver::new().method(Method::Qlt)
}

#[test]
fn qlt_finds_each_minimum_in_a_third_of_the_trials_of_lt() {
    for (family, most) in [(hansen(), 40), (pinter(), 55)] {
        let mut trials = 0;
        for problem in &family {
            let solution = qlt().minimize(problem.formula(), problem.range()).unwrap();
            assert!(problem.miss(*solution.x()) < 1e-5, "problem {}", problem.number());
            trials += solution.trials();
        }
        assert!(trials <= most * family.len() as u64, "{trials}");
    }
}

#[test]
fn qlt_copes_with_kinks_cusps_and_steps() {
    for text in [
        "abs(x - 0.3) + 0.1*sin(9x)^2*abs(x - 0.3)",
        "sqrt(abs(x - 0.3))",
        "floor(20*abs(x - 0.3)) + (x - 0.3)^2",
    ] {
        let formula = Formula::parse(text).unwrap();
        assert!((qlt().minimize(&formula, -2..=3).unwrap().x() - 0.3).abs() < 1e-4, "{text}");
        assert!(
            (Solver::<f32>::default().method(Method::Qlt).minimize(&formula, -2..=3).unwrap().x() - 0.3)
                .abs()
                < 0.02
        );
    }
}

#[test]
fn points_that_are_out_together_may_be_answered_in_any_order() {
    let (mut stepper, mut seen, mut rounds) = (qlt().stepper(Sense::Maximum, 0..=6).unwrap(), Vec::new(), 0);
    loop {
        let batch: Vec<f64> = std::iter::from_fn(|| stepper.hand_out()).take(4).collect();
        if batch.is_empty() {
            break;
        }
        for x in batch.into_iter().rev() {
            assert!(!seen.contains(&x));
            seen.push(x);
            stepper.tell_at(x, -x.cos()).unwrap();
        }
        rounds += 1;
    }
    let (together, alone) = (stepper.solution().unwrap(), qlt().maximize_fn(|x| -x.cos(), 0..=6).unwrap());
    assert!((together.x() - PI).abs() < 1e-5 && 2 * rounds <= alone.trials(), "{rounds}");
}

#[test]
fn the_search_goes_on_around_failed_trials() {
    for method in [Method::Qlt, Method::Lt] {
        let mut stepper = Solver::new().method(method).stepper(Sense::Minimum, 0..=6).unwrap();
        while let Some(x) = stepper.hand_out() {
            stepper.tell_at(x, if (0.5..2.0).contains(&x) || x > 5.0 { f64::NAN } else { x.cos() }).unwrap();
        }
        let best = stepper.solution().unwrap();
        assert!(
            best.status() == Status::Converged
                && (1..200).contains(&best.failed())
                && (best.x() - PI).abs() < 1e-4,
            "{best}"
        );
    }
}

#[test]
fn a_run_that_starts_from_known_trials_ends_as_an_unbroken_one() {
    let f = |x: f64| x.sin() + (10.0 * x / 3.0).sin();
    for method in [Method::Qlt, Method::LtLi] {
        let solver = Solver::new().method(method).trace(true);
        let whole = solver.minimize_fn(f, 2.7..=7.5).unwrap();
        let (known, rest) = whole.trace().unwrap().trials().split_at(25);
        let (mut stepper, mut asked) = (solver.stepper(Sense::Minimum, 2.7..=7.5).unwrap(), Vec::new());
        known.iter().for_each(|trial| stepper.tell_at(*trial.x(), *trial.f()).unwrap());
        while let Some(x) = stepper.hand_out() {
            asked.push(x);
            stepper.tell_at(x, f(x)).unwrap();
        }
        assert_eq!(asked, rest.iter().map(|trial| *trial.x()).collect::<Vec<_>>());
    }
}

#[cfg(feature = "journal")]
mod journal {
    use std::path::PathBuf;

    use minorant::Sense;
    use minorant::journal::{Entry, Journal, JournalError};

    /// Every later release must read this.
    const VERSION_1: &str = include_str!("samples/journal-1.jsonl");

    fn file(name: &str, text: &str) -> PathBuf {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, text).unwrap();
        path
    }

    fn open(path: &std::path::Path) -> Result<(Journal, Vec<Entry>), JournalError> {
        Journal::open(path, &["./simulate".to_owned(), "{x}".to_owned()], [0.0, 2.5], Sense::Minimum)
    }

    fn entries() -> [Entry; 3] {
        [
            Entry { x: 0.0, outcome: Ok((1.5, None)) },
            Entry { x: 2.5, outcome: Err("it said \"no\"\n".to_owned()) },
            Entry { x: 0.1, outcome: Ok((-1e-300, Some(3.0))) },
        ]
    }

    #[test]
    fn the_sample_of_version_1_opens_whole_and_is_written_alike() {
        assert_eq!(open(&file("sample.jsonl", VERSION_1)).unwrap().1, entries());
        let path = file("written.jsonl", "");
        let mut journal = open(&path).unwrap().0;
        entries().iter().for_each(|entry| journal.record(entry).unwrap());
        let lines =
            |text: &str| text.lines().map(|line| line.parse().unwrap()).collect::<Vec<serde_json::Value>>();
        assert_eq!(lines(&std::fs::read_to_string(path).unwrap()), lines(VERSION_1));
    }

    #[test]
    fn a_journal_that_is_torn_anywhere_keeps_its_whole_trials() {
        for length in 0..VERSION_1.len() {
            let (torn, path) =
                (&VERSION_1[..length], file(&format!("torn-{length}.jsonl"), &VERSION_1[..length]));
            let (mut journal, known) = open(&path).unwrap();
            assert_eq!(known, entries()[..torn.matches("\"}").count()], "{torn}");
            entries()[known.len()..].iter().for_each(|entry| journal.record(entry).unwrap());
            drop(journal);
            assert_eq!(open(&path).unwrap().1, entries(), "{torn}");
            std::fs::remove_file(path).unwrap();
        }
    }

    #[test]
    fn a_failure_that_was_tried_again_counts_by_its_later_outcome() {
        let (path, [first, _, last]) = (file("retried.jsonl", VERSION_1), entries());
        let again = Entry { x: 2.5, outcome: Ok((7.0, None)) };
        open(&path).unwrap().0.record(&again).unwrap();
        assert_eq!(open(&path).unwrap().1, [first, last, again]);
    }

    #[test]
    fn a_journal_takes_on_a_fingerprint_that_was_accepted() {
        let (path, own) = (file("fingerprint.jsonl", VERSION_1), [("code".into(), "1".into())].into());
        let open_if_it_has = |expected: &std::collections::BTreeMap<String, String>| {
            Journal::open_if(&path, &[], &own, [0.0, 2.5], Sense::Minimum, |_, found, _| {
                if found == expected { Ok(()) } else { Err("it differs".to_owned()) }
            })
        };
        assert!(open_if_it_has(&own).unwrap_err().to_string().ends_with("it differs"));
        open_if_it_has(&[].into()).unwrap().0.record(&Entry { x: 1.0, outcome: Ok((7.0, None)) }).unwrap();
        assert_eq!(open_if_it_has(&own).unwrap().1.len(), entries().len() + 1);
    }

    #[test]
    fn another_file_or_a_second_run_is_refused() {
        let others =
            [VERSION_1.replace("min\"", "max\""), VERSION_1.replace(":1,", ":2,"), "a,b\n".to_owned()];
        for (number, text) in others.iter().enumerate() {
            let path = file(&format!("other-{number}.jsonl"), text);
            assert!(matches!(open(&path), Err(JournalError::Refused(..))));
            assert_eq!(&std::fs::read_to_string(path).unwrap(), text);
        }
        let path = file("shared.jsonl", VERSION_1);
        let _first = open(&path).unwrap();
        assert!(open(&path).unwrap_err().to_string().contains("another run"));
    }
}

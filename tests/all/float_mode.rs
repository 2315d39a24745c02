//! A thread in another floating-point mode gets an error in place of a bound, and keeps its mode.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use std::ops::ControlFlow;

use minorant::{Error, Formula, Method, Solver, Status, minimize, roots};

/// Bits of the register MXCSR (Intel's manual, volume 1, section 10.2.3), with a word that the error must hold.
const MODES: [(u32, &str); 6] = [
    (0x2000, "nearest"),
    (0x4000, "nearest"),
    (0x6000, "nearest"),
    (FLUSH_TO_ZERO, "subnormal"),
    (DENORMALS_ARE_ZERO, "subnormal"),
    (FLUSH_TO_ZERO | DENORMALS_ARE_ZERO, "subnormal"),
];
const FLUSH_TO_ZERO: u32 = 0x8000;
const DENORMALS_ARE_ZERO: u32 = 0x0040;
const EXCEPTION_MASKS: u32 = 0x1f80;
const EXCEPTION_FLAGS: u32 = 0x003f;
const DEFAULT: u32 = 0;

#[allow(unsafe_code)]
fn set_mode(mode: u32) {
    let register = mode | EXCEPTION_MASKS;
    // SAFETY: no reserved bit is set, and every exception stays masked.
    unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &register) };
}

#[allow(unsafe_code)]
fn mode() -> u32 {
    let mut register = 0_u32;
    // SAFETY: the instruction writes four bytes.
    unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &mut register) };
    register & !(EXCEPTION_MASKS | EXCEPTION_FLAGS)
}

/// Runs `work` in a mode, and checks that it leaves that mode as it was.
fn in_mode<T>(chosen: u32, work: impl FnOnce() -> T) -> T {
    set_mode(chosen);
    let (result, afterwards) = (work(), mode());
    set_mode(DEFAULT);
    assert_eq!(afterwards, chosen);
    result
}

fn assert_refused(error: Option<Error>, cause: &str) {
    let error = error.expect("no bound may be given");
    assert!(matches!(error, Error::FloatMode { .. }), "{error}");
    assert!(error.to_string().contains(cause) && error.to_string().contains("fesetenv"), "{error}");
}

#[test]
fn nothing_is_proven_in_another_mode() {
    let formula = Formula::parse("ln(exp(-x))").unwrap();
    let calls: [&dyn Fn() -> Option<Error>; 5] = [
        &|| minimize(&formula, 0..=720).err(),
        &|| roots("ln(exp(-x)) + 715", 0..=720).err(),
        &|| formula.evaluator::<f64>().enclose(710, 720).err(),
        &|| Solver::new().method(Method::Pkc).minimize("1/x", 1..=3).err(),
        &|| Solver::new().method(Method::Dlt).verify(true).minimize("1/x", 1..=3).err(),
    ];
    for (chosen, cause) in MODES {
        calls.iter().for_each(|call| assert_refused(in_mode(chosen, call), cause));
    }
    assert!(minimize(&formula, 0..=720).unwrap().proof().unwrap().enclosure().contains(&-720.0));
}

#[test]
fn a_mode_that_the_observer_sets_ends_the_proof() {
    for (chosen, cause) in MODES {
        // It would restore the default at the next trial.
        let observer = |_: &_| {
            set_mode(if mode() == DEFAULT { chosen } else { DEFAULT });
            ControlFlow::Continue(())
        };
        let result = Solver::new().observer(observer).minimize("1/x + sin(9x)", 1..=3);
        set_mode(DEFAULT);
        assert_refused(result.err(), cause);
    }
}

#[test]
fn the_mode_of_the_thread_that_proves_decides() {
    let elsewhere = std::thread::spawn(|| in_mode(FLUSH_TO_ZERO, || minimize("1/x", 1..=3).err()));
    assert_eq!(minimize("1/x", 1..=3).unwrap().status(), Status::Proven);
    assert_refused(elsewhere.join().unwrap(), "subnormal");
}

#[test]
fn an_estimate_needs_no_particular_mode() {
    let best = in_mode(FLUSH_TO_ZERO, || Solver::new().method(Method::Dlt).minimize("(x - 2)^2", 0..=3));
    assert!((best.unwrap().x() - 2.0).abs() < 1e-3);
}

#[test]
fn constants_from_another_mode_are_not_kept() {
    // The value at the kink is looked up in the intervals, which encloses the constants.
    let formula = Formula::parse("diff(abs(x)) * (1e-300*1e-10)").unwrap();
    let mut f = formula.evaluator::<f64>();
    assert!(in_mode(FLUSH_TO_ZERO | DENORMALS_ARE_ZERO, || f.value(&0.0)).is_nan());
    let (reused, fresh) = (f.enclose(1, 1).unwrap(), formula.evaluator::<f64>().enclose(1, 1).unwrap());
    assert_eq!(reused, fresh);
    assert!(reused.unwrap().value().contains(&1e-310));
}

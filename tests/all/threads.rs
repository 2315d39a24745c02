//! What a thread leaves behind when it ends.

use std::process::Command;

use minorant::{Float, Function, Mp, rug};

/// Set in the process that measures, where no other test takes memory.
const ALONE: &str = "MINORANT_TEST_ALONE";

fn resident_kilobytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    line.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
fn the_caches_of_mpfr_end_with_their_thread() {
    const BITS: u32 = 1 << 15;
    const THREADS: usize = 200;
    if std::env::var_os(ALONE).is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let ran = again.arg("the_caches_of_mpfr_end_with_their_thread").env(ALONE, "1").output().unwrap();
        let said = String::from_utf8_lossy(&ran.stdout);
        return assert!(said.contains("1 passed"), "{said}");
    }
    // A logarithm makes MPFR keep pi and ln 2 at its precision.
    let logarithm = || drop(Mp::from(rug::Float::with_val(BITS, 3)).apply(Function::Ln));
    let after = |threads| {
        (0..threads).for_each(|_| std::thread::spawn(logarithm).join().unwrap());
        resident_kilobytes()
    };
    let (before, one_number_each) = (after(10), THREADS * BITS as usize / 8 / 1024);
    let growth = after(THREADS).saturating_sub(before);
    assert!(growth < one_number_each, "{THREADS} threads left {growth} kB");
}

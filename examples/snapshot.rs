//! Guards a trial sequence with a snapshot test: `cargo test --example snapshot`.

use minorant::{Method, Solver};

/// The trials to six digits. Without a precision, the text has every digit, which is portable too.
fn trials() -> Result<String, minorant::Error> {
    let solver = Solver::new().method(Method::DltLi).eps(0.02).trace(true);
    let solution = solver.minimize("x*sin(x)", 3..=6)?;
    Ok(format!("{:.6}", solution.trace().expect("the solver keeps a trace")))
}

fn main() -> Result<(), minorant::Error> {
    print!("{}", trials()?);
    Ok(())
}

#[test]
fn the_trials_have_not_changed() {
    insta::assert_snapshot!(trials().unwrap(), @r"
    1 global x=3 f=0.42336 df=-2.82886
    2 global x=6 f=-1.67649 df=5.48161
    3 global x=4.69868 f=-4.69824 df=-1.06431
    4 local x=5.12259 f=-4.69762 df=1.12583
    5 global x=4.21615 f=-3.70759 df=-2.88678
    6 local x=4.62636 f=-4.60925 df=-1.3938
    7 global x=4.91145 f=-4.81446 df=-0.00900668
    8 local x=4.96615 f=-4.80711 df=0.278777
    9 global x=4.85714 f=-4.80634 df=-0.288897
    ");
}

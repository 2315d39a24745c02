//! A verification run: `dlt` at an accuracy of 1e-100, audited by a proof.
//!
//! `cargo run --release --features mp --example verify`

use minorant::{Float, Method, Mp, Solver, Verdict};

fn main() -> Result<(), minorant::Error> {
    // As text, the numbers are read at the working precision. The f64 nearest to 2.7 is off by 2e-16.
    let (formula, range) = ("sin(x) + sin(10*x/3)", "2.7"..="7.5");
    let solver = Solver::<Mp>::default().method(Method::Dlt).eps("1e-100").verify(true);
    let estimate = solver.minimize(formula, range.clone())?;
    println!("{estimate}\n");
    assert_eq!(estimate.verdict(), Some(Verdict::Confirmed));

    let reference = Solver::<Mp>::default().digits(150).minimize(formula, range)?;
    let error = Mp::from((estimate.x().as_rug().clone() - reference.x().as_rug()).abs());
    println!("Against 150 proven digits, x is off by {}.", error.to_digits(2));
    Ok(())
}

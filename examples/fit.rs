//! Fits one parameter to data, with a proof that no other value fits better.

use minorant::{Bindings, Formula};

fn main() -> Result<(), minorant::Error> {
    // The frequency of a sparsely sampled wave. Its misfit has dozens of local minima.
    let times = [0.0, 0.7, 1.9, 2.3, 4.1, 5.6, 7.7, 9.2];
    let heights = [0.03, 0.49, 0.71, 0.76, 0.54, 0.93, -0.18, 0.46];
    let data = Bindings::new().list("t", &times).list("y", &heights);
    let misfit = Formula::parse_in("sum((y - sin(w*t))^2)", &data)?;
    println!("{}\n", minorant::minimize(&misfit, 0..=30)?);

    // The centre of a Cauchy distribution, on the whole line. This formula is built by code.
    let sample = [-10.1, -10.0, 7.9, 8.0, 8.1];
    let surprise = Formula::from_fn(|m| (m.list("y", &sample) - m).powi(2).log1p().sum())?;
    println!("{}", minorant::minimize(&surprise, "-inf"..="inf")?);
    Ok(())
}

//! Embeds the solver: one line, a formula with a parameter, and a closure.

use minorant::{Formula, Method, Solver};

fn main() -> Result<(), minorant::Error> {
    println!("{}\n", minorant::minimize("sin(x) + sin(10*x/3)", 2.7..=7.5)?);

    // The peak of a damped oscillation. The formula is parsed once.
    let mut response = Formula::parse_with("t*exp(-k*t)*sin(3t)", [("k", 1)])?;
    for damping in [0.1, 0.5, 2.0] {
        response.set("k", damping)?;
        let peak = minorant::maximize(&response, 0..=20)?;
        println!("k = {damping}: {:.6} at t = {:.6} ({})", peak.f(), peak.x(), peak.status());
    }

    // A closure on floats cannot be proven, only estimated. This fits a frequency to four measurements.
    let data = [(0.5, 0.93), (1.0, 0.68), (2.0, -1.0), (3.5, 0.85)];
    let misfit = |rate: f64| data.iter().map(|(t, y)| ((rate * t).sin() - y).powi(2)).sum::<f64>();
    println!("\n{}", Solver::new().method(Method::Lt).minimize_fn(misfit, 0..=10)?);
    Ok(())
}

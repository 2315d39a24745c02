//! What inverse functions share: Newton's method finds a value, and the forward function then proves bounds around it.

use crate::functions::calculus::Maybe;
use crate::interval::{Endpoint, Interval};
use crate::number::Float;

/// Each step doubles the digits, so these reach the highest precision from a rough start.
const MOST_STEPS: usize = 40;

/// Repeats a step that converges quadratically, until one is so short that the next would not show.
pub(super) fn converged<F: Float>(start: F, step: impl Fn(&F) -> F) -> F {
    let last_step = -(start.bits() as i32 / 2 + 4);
    let mut y = start;
    for _ in 0..MOST_STEPS {
        let next = step(&y);
        if !next.is_finite() {
            break;
        }
        let is_done = next.sub_near(&y).abs() <= next.abs().scaled(last_step);
        y = next;
        if is_done {
            break;
        }
    }
    y
}

/// Puts an expansion into its own equation, up to `count` times. Each one holds the solution, so where a step fails, the
/// one before it serves.
pub(super) fn refined<V>(start: V, count: usize, step: impl Fn(&V) -> Maybe<V>) -> V {
    let mut solution = start;
    for _ in 0..count {
        let Ok(next) = step(&solution) else { break };
        solution = next;
    }
    solution
}

/// Bounds on the zero of a function that rises on `limits`, where it is known to have one. `excess` encloses the
/// function at a point. Each end moves away from the `guess` until the function's sign there is proven, so a bad guess
/// costs width and nothing else.
pub(super) fn bracket<E: Endpoint>(
    guess: &E,
    limits: &Interval<E>,
    excess: impl Fn(&Interval<E>) -> Interval<E>,
) -> Interval<E> {
    if !guess.is_finite() {
        return limits.clone();
    }
    let (guess, bits) = (limits.clamp(guess.clone()), guess.bits() as i32);
    // From two last places up to the size of the guess, ever faster.
    let doublings = std::iter::successors(Some(2), |shift| Some(shift + 1 + shift / 4));
    let distances = doublings.take_while(|&shift| shift <= bits).map(|shift| {
        let mut size = guess.abs().greater(E::tiny());
        size.raise_to(bits as u32);
        size.scaled(shift - bits)
    });
    let lower = distances.clone().map(|distance| guess.sub_down(&distance));
    let upper = distances.map(|distance| guess.add_up(&distance));
    let at = |y: &E| excess(&Interval::point(y.clone()));
    let lo = lower.take_while(|y| *y > limits.lo).find(|y| !at(y).hi.above_zero());
    let hi = upper.take_while(|y| *y < limits.hi).find(|y| !at(y).lo.below_zero());
    Interval::new(lo.unwrap_or_else(|| limits.lo.clone()), hi.unwrap_or_else(|| limits.hi.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bracket_holds_the_zero_whatever_the_guess() {
        let limits = Interval::new(0.0, 10.0);
        let root_of_two =
            |guess: f64| bracket(&guess, &limits, |y| y.square_out().sub_out(&Interval::int(2)));
        for guess in [1.0, 1.414, 1.415, 9.0, -3.0, f64::NAN] {
            let Interval { lo, hi } = root_of_two(guess);
            assert!(lo < std::f64::consts::SQRT_2 && hi >= std::f64::consts::SQRT_2, "from {guess}");
        }
        assert!(root_of_two(std::f64::consts::SQRT_2).width() < 2e-15);
    }
}

//! The twelve methods with the formulas as the paper prints them, recomputing everything at every step.

use minorant::{LocalSide, LocalStop, Method, Setting, Solver};
use proptest::prelude::*;

const XI: f64 = 1e-8;

/// A sum of sines with these amplitudes, frequencies and phases.
#[derive(Clone, Debug)]
struct Waves(Vec<(f64, f64, f64)>);

impl Waves {
    fn at(&self, x: f64) -> Point {
        let z = self.0.iter().map(|(size, rate, phase)| size * (rate * x + phase).sin()).sum();
        let dz = self.0.iter().map(|(size, rate, phase)| size * rate * (rate * x + phase).cos()).sum();
        Point { x, z, dz }
    }

    /// A valid Lipschitz constant for the method.
    fn constant(&self, method: Method) -> f64 {
        let order = if method.uses_derivative() { 2 } else { 1 };
        self.0.iter().map(|(size, rate, _)| 1.1 * size * rate.powi(order)).sum()
    }
}

fn waves() -> impl Strategy<Value = Waves> {
    prop::collection::vec((0.2..2.0, 1.0..30.0, 0.0..6.0), 2..5).prop_map(Waves)
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    z: f64,
    dz: f64,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    method: Method,
    r: f64,
    eps: f64,
    delta: f64,
    side: LocalSide,
    stop: LocalStop,
}

impl Run {
    /// Step 2.
    fn constants(self, line: &[Point], known: f64) -> Vec<f64> {
        let width = |i: usize| line[i + 1].x - line[i].x;
        let rate = |i: usize| {
            let (p, q) = (line[i], line[i + 1]);
            if !self.method.uses_derivative() {
                return (q.z - p.z).abs() / width(i);
            }
            let misfit = (2.0 * (p.z - q.z) + (p.dz + q.dz) * width(i)).abs();
            (misfit + (misfit.powi(2) + ((q.dz - p.dz) * width(i)).powi(2)).sqrt()) / width(i).powi(2)
        };
        let spans = 0..line.len() - 1;
        let (h, x_max) =
            (spans.clone().map(rate).fold(0.0, f64::max), spans.clone().map(width).fold(0.0, f64::max));
        let constant = |i: usize| match self.method.name() {
            name if name.contains("kc") => known,
            name if name.contains("ge") => self.r * h.max(XI),
            _ => {
                let lambda = (i.saturating_sub(1)..(i + 2).min(line.len() - 1)).map(rate).fold(0.0, f64::max);
                self.r * lambda.max(h / x_max * width(i)).max(XI)
            }
        };
        spans.map(constant).collect()
    }

    /// Steps 3 and 5: an interval's characteristic and its next point.
    fn rate(self, p: Point, q: Point, m: f64) -> (f64, f64) {
        let width = q.x - p.x;
        if !self.method.uses_derivative() {
            return ((q.z + p.z) / 2.0 - m * width / 2.0, (q.x + p.x) / 2.0 + (p.z - q.z) / (2.0 * m));
        }
        let centre = (p.z - q.z + q.dz * q.x - p.dz * p.x + 0.5 * m * (q.x * q.x - p.x * p.x))
            / (m * width + q.dz - p.dz);
        let half = width / 4.0 + (q.dz - p.dz) / (4.0 * m);
        let (y, y_prime) = (centre + half, centre - half);
        let vertex = 2.0 * y - q.dz / m - q.x;
        if (y_prime - vertex) * (y - vertex) >= 0.0 {
            return (p.z.min(q.z), if p.z < q.z { y_prime } else { y });
        }
        let at_y = q.z - q.dz * (q.x - y) - 0.5 * m * (q.x - y).powi(2);
        (p.z.min(q.z).min(at_y - 0.5 * m * (y - vertex).powi(2)), vertex)
    }

    /// The trial points on [0, 1], in order.
    fn naive(self, f: &Waves) -> Vec<f64> {
        let (mut trials, mut flag, mut went_right_of) = (vec![f.at(0.0), f.at(1.0)], false, None);
        loop {
            let mut line = trials.clone();
            line.sort_by(|p, q| p.x.total_cmp(&q.x));
            let constants = self.constants(&line, f.constant(self.method));
            let rated: Vec<_> =
                line.windows(2).zip(constants).map(|(ends, m)| self.rate(ends[0], ends[1], m)).collect();
            let width = |i: usize| line[i + 1].x - line[i].x;
            let mut t = (0..rated.len()).min_by(|&i, &j| rated[i].0.total_cmp(&rated[j].0)).unwrap();
            if flag && self.method.uses(Setting::Delta) {
                let best = trials.iter().min_by(|p, q| p.z.total_cmp(&q.z)).unwrap().x;
                let imin = line.iter().position(|point| point.x == best).unwrap();
                let (left, right) = (imin.checked_sub(1), Some(imin).filter(|&i| i < rated.len()));
                let goes_right = match left.zip(right) {
                    Some((left, right)) if self.side == LocalSide::Lower => rated[right].0 < rated[left].0,
                    _ => went_right_of != Some(best),
                };
                went_right_of = goes_right.then_some(best);
                let fits = |&i: &usize| {
                    width(i) > self.delta || (self.stop == LocalStop::Local && width(i) <= self.eps)
                };
                t = if goes_right { [right, left] } else { [left, right] }
                    .into_iter()
                    .flatten()
                    .find(fits)
                    .unwrap_or(t);
            }
            flag = !flag;
            if width(t) <= self.eps {
                return trials.iter().map(|trial| trial.x).collect();
            }
            trials.push(f.at(rated[t].1));
        }
    }

    fn solver(self, f: &Waves) -> Solver<'static> {
        let solver = Solver::new().method(self.method).eps(self.eps).trace(true);
        let solver = match self.method.uses(Setting::Lipschitz) {
            true => solver.lipschitz(f.constant(self.method)),
            false => solver.reliability(self.r).xi(XI),
        };
        match self.method.uses(Setting::Delta) {
            true => solver.delta(self.delta).local_side(self.side).local_stop(self.stop),
            false => solver,
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn every_method_makes_the_trials_of_the_naive_one(
        f in waves(),
        r in prop_oneof![1.1..3.0, 10.0..40.0],
        delta in prop_oneof![Just(1e-3), 1e-4..1e-2],
        side in prop_oneof![Just(LocalSide::Alternate), Just(LocalSide::Lower)],
        stop in prop_oneof![Just(LocalStop::Local), Just(LocalStop::Global)],
    ) {
        for method in Method::PAPER {
            let run = Run { method, r, eps: 1e-3, delta, side, stop };
            let solution = run.solver(&f).minimize_fn(|x| (f.at(x).z, f.at(x).dz), 0..=1).unwrap();
            let (ours, naive) = (solution.trace().unwrap().trials(), run.naive(&f));
            // The printed formulas of GS_D cancel, so its points agree only to rounding.
            let tolerance = if method.uses_derivative() { 1e-8 } else { 0.0 };
            let first_difference = ours.iter().zip(&naive).position(|(a, b)| (a.x() - b).abs() > tolerance);
            prop_assert_eq!((first_difference, ours.len()), (None, naive.len()), "{}", method);
        }
    }

    #[test]
    fn the_support_function_stays_below_f_under_a_valid_constant(f in waves(), trials in 2..40_u64) {
        for method in [Method::Pkc, Method::PkcLi, Method::Dkc, Method::DkcLi] {
            let solver = Solver::new().method(method).lipschitz(f.constant(method)).max_trials(trials).trace(true);
            let solution = solver.minimize_fn(|x| (f.at(x).z, f.at(x).dz), 0..=1).unwrap();
            let trace = solution.trace().unwrap();
            for x in (0..=500).map(|step| f64::from(step) / 500.0) {
                prop_assert!(trace.support_at(&x).unwrap() <= f.at(x).z + 1e-11, "{} at {}", method, x);
            }
            for trial in trace.trials() {
                prop_assert!((trace.support_at(trial.x()).unwrap() - trial.f()).abs() <= 1e-11);
            }
        }
    }
}

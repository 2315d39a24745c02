//! The support function between two neighbouring trials, for both schemes.

use crate::method::Scheme;
use crate::number::Float;
use crate::trial::Trial;

/// Two neighbouring trials.
pub(crate) struct Ends<'a, F> {
    pub(crate) left: &'a Trial<F>,
    pub(crate) right: &'a Trial<F>,
}

/// The smooth support function: a concave parabola from each end, joined by a convex one.
///
/// All three places are measured from the left end. The paper's formulas for them subtract squares of
/// absolute coordinates, which cancels on a short interval.
pub(super) struct Joints<F> {
    /// Where the convex parabola begins: the paper's y'.
    pub(super) first: F,
    /// Where it ends: the paper's y.
    pub(super) second: F,
    /// Its vertex: the paper's x-bar.
    vertex: F,
}

impl<F: Float> Joints<F> {
    /// The negation of the paper's test in GS_D, step 3.1.
    #[inline]
    fn hold_vertex(&self) -> bool {
        self.first < self.vertex && self.vertex < self.second
    }
}

impl<F: Float> Ends<'_, F> {
    #[inline]
    pub(crate) fn width(&self) -> F {
        self.right.x.sub_near(&self.left.x)
    }

    #[inline]
    fn fall(&self) -> F {
        self.left.f.sub_near(&self.right.f)
    }

    /// The slope of the chord: the paper's H_i.
    #[inline]
    pub(super) fn steepness(&self) -> F {
        self.fall().abs() / self.width()
    }

    /// How far the trials are from lying on one parabola, and how much the slope turns between them. Both have
    /// the units of f.
    #[inline]
    pub(super) fn misfit_and_turn(&self) -> (F, F) {
        let width = self.width();
        let misfit = self.fall().scaled(1) + self.left.df.add_near(&self.right.df) * &width;
        (misfit.abs(), (self.right.df.sub_near(&self.left.df) * width).abs())
    }

    /// The least Lipschitz constant of f' that fits the trials: the paper's v_i.
    #[inline]
    pub(super) fn bend(&self, misfit: F, turn: &F) -> F {
        let width = self.width();
        (misfit.hypotenuse(turn) + misfit) / &width / width
    }

    /// What a support function with this constant can vary by over the span.
    #[inline]
    pub(super) fn relief(&self, scheme: Scheme, constant: &F) -> F {
        let reach = constant.mul_near(&self.width());
        if scheme == Scheme::Linear { reach } else { reach * self.width().scaled(-2) }
    }

    #[inline]
    pub(super) fn joints(&self, constant: &F) -> Joints<F> {
        let (width, turn) = (self.width(), self.right.df.sub_near(&self.left.df));
        let reach = constant.mul_near(&width);
        let centre = (self.fall() + (reach.half() + &self.right.df) * &width) / (reach + &turn);
        let half_length = (turn / constant + &width).scaled(-2);
        let second = centre.add_near(&half_length);
        let vertex = second.scaled(1) - self.right.df.div_near(constant) - width;
        Joints { first: centre - half_length, second, vertex }
    }

    /// The convex parabola's value at its vertex, from the concave one that it meets at the second joint.
    #[inline]
    fn bottom(&self, joints: &Joints<F>, constant: &F) -> F {
        let (back, climb) = (self.width() - &joints.second, joints.second.sub_near(&joints.vertex));
        let at_joint = self.right.f.sub_near(&((constant.mul_near(&back).half() + &self.right.df) * back));
        at_joint - constant.mul_near(&climb).half() * climb
    }

    /// The least value of the support function: the paper's R_i (step 3).
    #[inline]
    pub(super) fn characteristic(&self, scheme: Scheme, constant: &F) -> F {
        if scheme == Scheme::Linear {
            return self.left.f.half() + self.right.f.half() - constant.mul_near(&self.width()).half();
        }
        let (lower_end, joints) = (self.left.f.clone().lesser(self.right.f.clone()), self.joints(constant));
        if joints.hold_vertex() { lower_end.lesser(self.bottom(&joints, constant)) } else { lower_end }
    }

    /// The point of the next trial (step 5). It is inside only if the constant fits the trials.
    #[inline]
    pub(super) fn next_point(&self, scheme: Scheme, constant: &F) -> F {
        if scheme == Scheme::Linear {
            return self.left.x.half() + self.right.x.half() + self.fall() / constant.scaled(1);
        }
        let joints = self.joints(constant);
        let offset = match joints.hold_vertex() {
            true => joints.vertex,
            false if self.left.f < self.right.f => joints.first,
            false => joints.second,
        };
        offset + &self.left.x
    }

    /// The parabolas with this second derivative that touch f at the left and at the right end.
    pub(crate) fn tangent_parabolas(&self, curvature: &F, x: &F) -> [F; 2] {
        [self.left, self.right].map(|end| {
            let offset = x.sub_near(&end.x);
            (curvature.mul_near(&offset).half() + &end.df) * offset + &end.f
        })
    }

    /// The support function at `x`.
    pub(crate) fn support(&self, scheme: Scheme, constant: &F, x: &F) -> F {
        let offset = x.sub_near(&self.left.x);
        if scheme == Scheme::Linear {
            let from_right = self.right.f.sub_near(&(self.right.x.sub_near(x) * constant));
            return self.left.f.sub_near(&(offset * constant)).greater(from_right);
        }
        let (joints, [from_left, from_right]) =
            (self.joints(constant), self.tangent_parabolas(&constant.negated(), x));
        if joints.first < offset && offset < joints.second {
            let climb = offset - &joints.vertex;
            self.bottom(&joints, constant) + constant.mul_near(&climb).half() * climb
        } else if offset <= joints.first {
            from_left
        } else {
            from_right
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::trial::Step;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(2000) })]

        /// The paper's Theorem 3.1.
        #[test]
        fn joints_keep_their_distance_from_the_ends(
            [f0, f1, d0, d1, start] in prop::array::uniform5(-10.0..10.0_f64),
            width in 0.001..10.0_f64,
            r in 1.01..10.0_f64,
        ) {
            let left = Trial::new(start, f0, Some(d0), Step::Global);
            let right = Trial::new(start + width, f1, Some(d1), Step::Global);
            let ends = Ends { left: &left, right: &right };
            let (misfit, turn) = ends.misfit_and_turn();
            let joints = ends.joints(&(r * ends.bend(misfit, &turn)));
            let distance = (r - 1.0).powi(2) / (4.0 * r * (r + 1.0)) * width;
            prop_assert!(joints.first >= distance && width - joints.second >= distance);
            prop_assert!(joints.first <= joints.second);
        }
    }
}

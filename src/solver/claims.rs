//! Proves or refutes a claim.

use std::ops::RangeInclusive;

use super::Solver;
use super::domain::Domain;
use super::proving::Purpose;
use crate::enclosure::ExactPoint;
use crate::error::Error;
use crate::formula::{Claim, Constrained, Number, ToClaim, most_bits};
use crate::interval::{Endpoint, Interval};
use crate::method::{Method, Sense, Setting};
use crate::number::{DOUBLE_BITS, Float, digits_for_bits};
use crate::proof::{self, ClaimProblem, Obstacle};
use crate::report::{Decision, Note};
use crate::status::Status;

/// The sides at a counterexample are shown with this many digits, or with as many more as tell them apart.
const FEWEST_SIDE_DIGITS: usize = 6;

/// Each side at a point, with the fewest digits that tell unequal neighbours apart. `None` if the bounds fix too few.
fn side_texts<E: Endpoint>(claim: &Claim, x: &Number, bits: u32) -> Option<Vec<String>> {
    let point = ExactPoint::<E>::of_scalar(x.scalar(), x.enclose(bits).range, bits);
    let bounds = |side: &crate::formula::Formula| point.value(&side.program, bits).map(|image| image.range);
    let sides: Vec<Interval<E>> = claim.sides().ok()?.iter().map(bounds).collect::<Option<_>>()?;
    let rounded = |digits: usize| {
        let text = |side: &Interval<E>| {
            Some(side.lo.to_digits(digits)).filter(|text| *text == side.hi.to_digits(digits))
        };
        sides.iter().map(text).collect::<Option<Vec<_>>>()
    };
    let are_apart = |texts: &Vec<String>| {
        sides
            .windows(2)
            .zip(texts.windows(2))
            .all(|(sides, texts)| sides[0].touches(&sides[1]) || texts[0] != texts[1])
    };
    (FEWEST_SIDE_DIGITS..digits_for_bits(bits)).map_while(rounded).find(are_apart)
}

fn sides_at(claim: &Claim, x: &Number, _bits: u32) -> Vec<String> {
    #[cfg(feature = "mp")]
    let texts = side_texts::<crate::number::Mp>(claim, x, 4 * _bits);
    #[cfg(not(feature = "mp"))]
    let texts = side_texts::<f64>(claim, x, DOUBLE_BITS);
    texts.unwrap_or_default()
}

impl<F: Float> Solver<'_, F> {
    /// Proves that an inequality holds at every point of an interval at which its sides are defined and the
    /// constraints hold, or finds a point at which it fails. An observer sees the first comparison's margin: the side
    /// that is to be the greater, less the other.
    ///
    /// ```
    /// use minorant::{Solver, Status};
    ///
    /// let open_end = Solver::new().constraint("x > 0").prove("sin(x) < x", "0"..="inf")?;
    /// assert_eq!(open_end.status(), Status::Proven);
    ///
    /// let closed_end = Solver::new().prove("sin(x) < x", "0"..="inf")?;
    /// assert_eq!(closed_end.counterexample().map(|x| x.to_string()).as_deref(), Some("0"));
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the claim, the interval or a setting is bad. A claim takes no accuracy, and no method but the proof.
    pub fn prove(
        &self,
        claim: impl ToClaim,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Decision<F>, Error> {
        let (claim, options) = (claim.to_claim()?, &self.options);
        let unused = [
            ("method", options.method.is_some_and(|method| method != Method::Prove)),
            ("eps", options.eps.is_some()),
            ("digits", options.digits.is_some()),
        ];
        if let Some((setting, _)) = unused.into_iter().find(|(_, is_given)| *is_given) {
            return Err(Error::UnusedByClaim(setting));
        }
        let formula = &claim.formula;
        let setup = options.setup::<F>(Method::Prove, Domain::of_formula(formula, range)?)?;
        formula.fitting(setup.bits)?;
        setup.domain.check_range::<F>(setup.bits)?;
        let warnings = self.check_extensions(formula, &setup)?;
        let constrained = Constrained::new(formula, &options.constraints)?;
        let (margins, domain) = (constrained.margins()?, &setup.domain);
        let problem = ClaimProblem::new(&margins, [&domain.start, &domain.end], options.strict);
        let (mut meter, most_bits) = (options.meter(setup.bits), most_bits(&margins.joint) / 2);
        let (decided, _) =
            self.observed(&setup, Sense::Minimum, most_bits, &mut meter, Purpose::Claim, |settings| {
                proof::decide::<F>(&problem, settings)
            })?;
        let too_large = || Error::out_of_range(Setting::End, "finite", &domain.end);
        let (ruling, halt, found) = decided.ok_or_else(too_large)?;

        let obstacle_in = |gap: &Interval<F>| {
            let gap = gap.convert::<f64>(DOUBLE_BITS);
            let within = found.iter().filter(|(place, _)| place.touches(&gap)).map(|(_, obstacle)| *obstacle);
            within.min_by_key(|obstacle| *obstacle != Obstacle::Unwritten)
        };
        let obstacles: Vec<_> = ruling.gaps().iter().map(obstacle_in).collect();
        let mut notes = self.doubts(formula, domain, Some(&constrained));
        notes.extend(warnings);
        notes.extend(
            (!cfg!(feature = "mp") && obstacles.contains(&Some(Obstacle::Tie))).then_some(Note::NeedsMp),
        );
        Ok(Decision {
            variable: constrained.variable.clone().unwrap_or_else(|| "x".to_owned()),
            values: ruling.counterexample().map_or_else(Vec::new, |x| sides_at(&claim, x, ruling.bits())),
            halt: halt.filter(|_| ruling.status() == Status::Budget),
            is_constrained: !options.constraints.is_empty(),
            ruling,
            obstacles,
            trials: meter.trials,
            boxes: meter.boxes,
            notes,
            resolution: setup.resolution,
        })
    }
}

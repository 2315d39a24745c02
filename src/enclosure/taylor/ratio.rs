//! A formula that ends in a quotient, such as the relative error `abs(p/f - 1)`.
//!
//! The remainder of a quotient's series shrinks slowly. So with q for its value at t = 0, a/b is taken as
//! q + (a - q b)/b. The cancellation is then over before the division, which is left to jets.

use super::forms::{Form, Forms};
use crate::enclosure::algebra::Algebra;
use crate::enclosure::exact::Tracked;
use crate::enclosure::lifted::Lifted;
use crate::functions::{Calculus, Constant, Lack, Maybe, PowerSeries};
use crate::interval::Endpoint;
use crate::number::Function;
use crate::tape::{Instruction, Machine, Register, Tape};

/// The last instructions of a tape: the division, perhaps a sum with a constant, then only what cancels nothing.
pub(super) struct Ending {
    pub(super) division: usize,
    /// The place of that sum, or else of the division.
    pub(super) place: usize,
    operands: [Register; 2],
}

/// `level + above/below`, where `below` has no zero on the piece.
pub(super) struct Ratio<E> {
    pub(super) level: Tracked<E>,
    pub(super) above: Form<E>,
    pub(super) below: Form<E>,
}

impl Ending {
    pub(super) fn of(tape: &Tape) -> Option<Self> {
        use Instruction::*;
        let (mut place, at) = (tape.result, |place: usize| tape.instructions[place]);
        let follows = |operand: Register, place: usize| operand as usize + 1 == place;
        // A bound on the size of the quotient, as in `1e-9 - abs(p/f - 1)`, is for jets to compare.
        if let Subtract(constant, size) = at(place)
            && (constant as usize) < tape.variable
            && follows(size, place)
            && matches!(at(place - 1), Call(Function::Abs, _))
        {
            place -= 1;
        }
        // Walk back over the steps that cancel nothing.
        while let Negate(a)
        | Call(Function::Abs, a)
        | TimesConstant(a, _)
        | OverConstant(a, _)
        | SmallPower(a, _) = at(place)
            && follows(a, place)
        {
            place -= 1;
        }
        let division = match at(place) {
            PlusConstant(a, _) | MinusConstant(a, _) if follows(a, place) => place - 1,
            Subtract(constant, a) if follows(a, place) && (constant as usize) < tape.variable => place - 1,
            _ => place,
        };
        let Divide(a, b) = at(division) else { return None };
        (division > tape.variable).then_some(Self { division, place, operands: [a, b] })
    }

    /// From the registers before the division. `None` if the quotient must be taken in the ordinary way.
    pub(super) fn ratio<E: Endpoint>(
        &self,
        forms: &Forms<E>,
        machine: &Machine<'_, Maybe<Form<E>>>,
    ) -> Option<Maybe<Ratio<E>>> {
        let form = |register: Register| machine.register(register as usize).as_ref().ok();
        let (a, b) = (form(self.operands[0])?, form(self.operands[1])?);
        // Exponentials cancel best in their exponents.
        if b.series.head().over.is_zero() || (a.factors.are_known() && b.factors.are_known()) {
            return None;
        }
        // The ending is written as a/b + added.
        let zero = forms.constant(Tracked::int(0, forms.bits));
        let (a, added) = match machine.tape().instructions[self.place] {
            Instruction::PlusConstant(_, constant) => (a.clone(), form(constant)?.clone()),
            Instruction::MinusConstant(_, constant) => (a.clone(), forms.neg(form(constant)?)),
            Instruction::Subtract(constant, _) => (forms.neg(a), form(constant)?.clone()),
            _ => (a.clone(), zero),
        };
        let added = forms.as_constant(&added)?;
        Some(forms.reduced(&a, b).and_then(|[a, below]| {
            let start = forms.head(&a).ok_or(Lack::Unknown)?.div(&below.series.head().at);
            let above = Lifted(forms).sub(&a, &Lifted(forms).scaled(&below, start.clone())?)?;
            Ok(Ratio { level: start.add(&added), above, below })
        }))
    }
}

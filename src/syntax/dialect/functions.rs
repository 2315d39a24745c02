//! The functions on which languages differ. The parser reports each call here once it has read it.

use std::ops::Range;

use super::facts::Whole;
use super::language::Language::{self, *};
use super::{Checked, Difference, Languages, Reach, Theirs, Verdict};
use crate::number::Function;
use crate::syntax::ast::{Builtin, Callee, ComplexFunction, Node, NodeId, Operator};
use crate::syntax::diagnosis::quoted;
use crate::syntax::lexer::Token;
use crate::syntax::parser::Reader;
use crate::syntax::probe::Probed;
use crate::syntax::spelling::foreign::Beyond;
use crate::syntax::{ParseError, ParseErrorKind, spelling};

/// `max(y, 0)` is the greatest of all the numbers in the list y, and 0.
const MAX_OF_ALL: Languages = Languages::of(&[Python, R, Mathematica, Spreadsheet]);

/// A comparison with NaN fails, and the program goes on.
const NAN_COMPARES: Languages = Languages::of(&[C, Java, JavaScript, Python, Matlab]);

/// `sqrt(-1)` and `log(-1)` are complex numbers.
const COMPLEX_FUNCTIONS: Languages = Languages::of(&[SymPy, Matlab, Mathematica]);

/// A call of one of the language's functions, once it has been read.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub(crate) name: Token,
    pub(crate) arguments: &'a [NodeId],
    pub(crate) result: NodeId,
    pub(crate) end: usize,
}

impl Reader<'_> {
    pub(in crate::syntax) fn check_call(&mut self, call: Call<'_>) -> Checked {
        match self.tree.nodes[call.result as usize] {
            Node::Apply(index) => match self.tree.applications[index as usize].callee {
                Callee::Builtin(builtin) => self.check_builtin(builtin, call),
                Callee::Defined(_) | Callee::List => Ok(()),
            },
            _ if self.dialect.is_own() => Ok(()),
            Node::Call(function, argument) => self.check_function(function, argument, call),
            Node::Binary(operator @ (Operator::Min | Operator::Max), ..) => {
                self.check_extreme(operator, call)
            }
            Node::Binary(Operator::Power, base, exponent) => {
                self.note_library_power([base, exponent], call);
                Ok(())
            }
            Node::If(_, [left, right, then, otherwise]) => {
                self.check_choice([left, right], [then, otherwise], call)
            }
            _ => Ok(()),
        }
    }

    fn renamed(call: Call<'_>, theirs: &str, ours: &str) -> Difference {
        Difference {
            span: call.name.span(),
            theirs: Theirs::Formula(theirs.to_owned()),
            ours: ours.to_owned(),
        }
    }

    fn check_function(&mut self, function: Function, argument: NodeId, call: Call<'_>) -> Checked {
        let (name, facts) = (&self.text[call.name.span()], *self.facts(argument));
        if spelling::without_prefix(name) == "fabs" {
            self.facts(call.result).whole = None;
        }
        // Python's `math` raises an exception outside a domain, so no NaN comes of it.
        if name.starts_with("math.") {
            self.facts(call.result).has_bounded_domain = facts.has_bounded_domain;
        }
        if function == Function::Abs {
            self.check_return_to_reals(call.name, argument);
        }
        match name {
            "LOG" => self.differ(Languages::of(&[Spreadsheet]), || Self::renamed(call, "LOG10", "LN")),
            _ => Ok(()),
        }
    }

    /// A function such as `abs`, which is real even where its language takes the argument off the real line.
    pub(in crate::syntax) fn check_return_to_reals(&mut self, name: Token, argument: NodeId) {
        let (name, facts) = (&self.text[name.span()], *self.facts(argument));
        if facts.may_leave_reals() {
            // Python's `**` goes on in the complex numbers too.
            let languages =
                if facts.has_real_power { COMPLEX_FUNCTIONS.with(Python) } else { COMPLEX_FUNCTIONS };
            let operand = Probed { node: argument, is_list: facts.is_list };
            self.doubts.extend(self.dialect.verdict(languages), Reach::Stretches, operand, |language| {
                format!("in {language}, {} has a value even where its argument is complex", quoted(name))
            });
        }
    }

    /// A call that has been written out in other functions.
    pub(in crate::syntax) fn check_rewritten(&mut self, call: Call<'_>) {
        match (spelling::without_prefix(&self.text[call.name.span()]), call.arguments) {
            ("real" | "imag" | "angle" | "phase" | "arg" | "Arg" | "Mod", &[argument]) => {
                self.check_return_to_reals(call.name, argument);
            }
            // These have an integer type in Java, so that a quotient of them is truncated.
            ("round", _) => self.facts(call.result).whole = Some(Whole::Unknown),
            ("%", operands) if operands.iter().all(|&id| self.facts(id).whole.is_some()) => {
                self.facts(call.result).whole = Some(Whole::Unknown);
            }
            _ => {}
        }
    }

    /// A function that goes on in its `language` where the formula for it is undefined.
    pub(in crate::syntax) fn note_continuation(
        &mut self,
        call: Call<'_>,
        language: Language,
        beyond: Beyond,
    ) {
        let name = quoted(&self.text[call.name.span()]);
        let value = Probed { node: call.result, is_list: self.facts(call.result).is_list };
        self.doubts.extend(Verdict::Differs(language), Reach::Stretches, value, |language| match beyond {
            Beyond::Data => format!("in {language}, {name} has a value even outside its data"),
            Beyond::Support => {
                format!("in {language}, {name} has a value even outside the range of its integral")
            }
        });
    }

    /// Whether this `cbrt` is SymPy's, which is complex below 0.
    pub(in crate::syntax) fn is_principal_root(&mut self, name: Token) -> Result<bool, ParseError> {
        let (spelled, sympy) = (&self.text[name.span()], Languages::of(&[SymPy]));
        let module = spelling::languages_of_module(spelled).filter(|_| spelled.contains('.'));
        let verdict = match module {
            Some(marked) => self.dialect.verdict_among(marked, sympy),
            None => self.dialect.verdict(sympy),
        };
        if matches!(verdict, Verdict::Open(_)) && module.is_some() {
            self.doubts.rule(self.text, verdict, || Difference {
                span: name.span(),
                theirs: Theirs::Words("has no real value below 0", "write sympy.cbrt for that".to_owned()),
                ours: "special.cbrt".to_owned(),
            })?;
        }
        Ok(matches!(verdict, Verdict::Differs(_)))
    }

    /// Unlike Python's `**`, a module's power is never complex: NumPy's is NaN, and that of `math` raises.
    fn note_library_power(&mut self, operands: [NodeId; 2], call: Call<'_>) {
        let name = &self.text[call.name.span()];
        if name.contains('.') {
            let inherits = operands.iter().any(|&id| self.facts(id).has_real_power);
            let facts = self.facts(call.result);
            facts.has_bounded_domain |= facts.has_real_power && !name.starts_with("math.");
            facts.has_real_power = inherits;
        }
    }

    fn check_extreme(&mut self, operator: Operator, call: Call<'_>) -> Checked {
        let name = &self.text[call.name.span()];
        let (bare, own) =
            (spelling::without_prefix(name), if operator == Operator::Min { "min" } else { "max" });
        let module = &name[..name.len() - bare.len()];
        let (is_numpy, count) = (spelling::is_numpy(module), call.arguments.len());
        let refusal = |meaning: &str, advice: String| {
            let cause = format!("{} {meaning}", quoted(name));
            Err(ParseError::new(ParseErrorKind::Invalid(cause), call.name.span()).with_hint(advice))
        };
        let is_plain = bare.eq_ignore_ascii_case(own);
        let has_dimension = module == "torch." && self.facts(call.arguments[1]).whole.is_some();
        if is_plain && (is_numpy || has_dimension) {
            let pairwise = if count == 2 { format!("{module}{own}imum") } else { own.to_owned() };
            return refusal(
                "takes an axis as its second argument",
                format!("write {pairwise} to compare numbers"),
            );
        }
        if is_numpy && count > 2 {
            return refusal(
                "writes its result into its third argument",
                format!("write {own} to compare them all"),
            );
        }
        let passes_over =
            |language| format!("in {language}, {} passes over an argument that is not real", quoted(name));
        if matches!(bare, "fmin" | "fmax") {
            self.facts(call.result).whole = None;
            let verdict = self.dialect.verdict_among(Languages::of(&[C, Python]), Languages::ALL);
            self.check_undefined_operands(call.arguments, verdict, Reach::Points, passes_over);
        }
        if !is_plain {
            return Ok(());
        }
        // Python and C++ keep the first argument unless a later one compares as better.
        let (first, later) = call.arguments.split_at(1);
        for (operands, languages) in [(first, &[Matlab][..]), (later, &[C, Python, Matlab])] {
            let verdict = self.dialect.verdict(Languages::of(languages));
            self.check_undefined_operands(operands, verdict, Reach::Stretches, passes_over);
        }
        if !module.is_empty() || !call.arguments.iter().any(|&id| self.may_be_list(id)) {
            return Ok(());
        }
        self.differ(MAX_OF_ALL, || Difference {
            span: call.name.span(),
            theirs: Theirs::Words(
                "gives one number for a whole list",
                format!("write p{own} to compare row by row"),
            ),
            ours: format!("p{own}"),
        })
    }

    fn check_choice(&mut self, sides: [NodeId; 2], branches: [NodeId; 2], call: Call<'_>) -> Checked {
        let is_shortened = &self.text[call.name.span()] == "ifelse"
            && !sides.iter().any(|&id| self.may_be_list(id))
            && branches.iter().any(|&id| self.facts(id).is_list);
        if !is_shortened {
            return Ok(());
        }
        self.differ(Languages::of(&[R]), || Difference {
            span: call.name.span(),
            theirs: Theirs::Words(
                "keeps only the first row, as its condition has one",
                "write if to keep all".into(),
            ),
            ours: "if".to_owned(),
        })
    }

    fn check_builtin(&mut self, builtin: Builtin, call: Call<'_>) -> Checked {
        let name = &self.text[call.name.span()];
        let whole: Range<usize> = call.name.span().start..call.end;
        match (builtin, spelling::without_prefix(name), call.arguments) {
            (Builtin::Derivative, "diff", &[list]) => self.check_differences(list, call),
            _ if self.dialect.is_own() => Ok(()),
            (_, "jn", _) => {
                let marked =
                    spelling::languages_of_module(name).unwrap_or(Languages::of(&[C, Python, SymPy]));
                let verdict = self.dialect.verdict_among(marked, Languages::of(&[SymPy]));
                self.doubts.rule(self.text, verdict, || Self::renamed(call, "sphericalj", "besselj"))
            }
            // SciPy's is complex outside its real domain, as Python's powers are.
            (_, "lambertw", &[argument, ..]) => {
                self.facts(call.result).has_real_power |= self.facts(argument).varies;
                Ok(())
            }
            (
                Builtin::Complex(ComplexFunction::Re | ComplexFunction::Im | ComplexFunction::Arg),
                _,
                &[argument],
            ) => {
                self.check_return_to_reals(call.name, argument);
                Ok(())
            }
            (_, "BESSELJ", _) => {
                self.differ(Languages::of(&[Spreadsheet]), || Self::renamed(call, "besselJ", "besselj"))
            }
            // StatsFuns puts the argument last.
            (_, bare @ ("normcdf" | "normpdf"), &[first, second, third]) => {
                let verdict = self.dialect.verdict(Languages::of(&[Julia]));
                let [first, second, third] = [first, second, third].map(|id| self.tree.term(id));
                let function = if bare == "normcdf" { "norm.cdf" } else { "norm.pdf" };
                self.doubts.rule(self.text, verdict, || Difference {
                    span: whole,
                    theirs: Theirs::Formula(format!("{function}({third}, {first}, {second})")),
                    ours: format!("{function}({first}, {second}, {third})"),
                })
            }
            // The C library of GNU has it as an old name of `lgamma`, and that of BSD as one of `tgamma`.
            (_, "gamma", _) if self.dialect.verdict(Languages::of(&[C])) == Verdict::Differs(C) => {
                self.doubts.rule(self.text, Verdict::Open(C), || Self::renamed(call, "lgamma", "tgamma"))
            }
            // An index that has a value already is just one more argument there.
            (Builtin::Sum | Builtin::Product, _, &[_, index, _, _]) if self.has_value(index) => {
                self.differ(Languages::of(&[R, Spreadsheet]), || Difference {
                    span: call.name.span(),
                    theirs: Theirs::Words(
                        "joins its four arguments",
                        "write them out, or rename the index".into(),
                    ),
                    ours: format!("{}(TERM, k, FIRST, LAST)", builtin.name()),
                })
            }
            _ => Ok(()),
        }
    }

    fn has_value(&self, index: NodeId) -> bool {
        let Node::Name(name) = self.tree.nodes[index as usize] else { return false };
        let name = self.tree.text(name);
        self.scope.parameters.contains(&name)
            || self.defined.contains_key(name)
            || self.declared.is_some_and(|variable| &self.text[variable.span()] == name)
    }

    /// `diff` of a list.
    fn check_differences(&mut self, argument: NodeId, call: Call<'_>) -> Checked {
        let (facts, differencing) = (*self.facts(argument), Languages::of(&[Python, R, Matlab, Julia]));
        let verdict = match self.dialect.verdict(differencing) {
            _ if !facts.is_list => Verdict::Agreed,
            // Nobody asks for the derivative of constants.
            Verdict::Agreed | Verdict::Open(_) if !facts.varies => Verdict::Differs(Matlab),
            verdict => verdict,
        };
        let advice =
            "give the differences as a list of their own, or name the variable for a derivative: diff(u, x)";
        self.doubts.rule(self.text, verdict, || Difference {
            span: call.name.span(),
            theirs: Theirs::Words("takes the differences of a list", advice.into()),
            ours: "diff(u, x)".to_owned(),
        })
    }

    /// The two sides of the condition of a choice.
    pub(in crate::syntax) fn check_condition(&mut self, sides: [NodeId; 2]) {
        if !self.dialect.is_own() {
            self.check_undefined_operands(
                &sides,
                self.dialect.verdict(NAN_COMPARES),
                Reach::Stretches,
                |language| {
                    format!(
                        "in {language}, a choice has a value even where a side of its condition is not real"
                    )
                },
            );
        }
    }

    /// An operand that could be 0/0 matters at lone points too, whatever `reach` says.
    fn check_undefined_operands(
        &mut self,
        operands: &[NodeId],
        verdict: Verdict,
        reach: Reach,
        cause: impl Fn(Language) -> String,
    ) {
        for &node in operands {
            let facts = *self.facts(node);
            if facts.has_hole || facts.may_leave_reals() {
                let reach = if facts.has_hole { Reach::Points } else { reach };
                self.doubts.extend(verdict, reach, Probed { node, is_list: facts.is_list }, &cause);
            }
        }
    }

    fn may_be_list(&mut self, id: NodeId) -> bool {
        let facts = *self.facts(id);
        facts.is_list || (facts.has_local && self.has_lists())
    }

    fn has_lists(&self) -> bool {
        !self.scope.lists.is_empty() || self.has_written_list
    }
}

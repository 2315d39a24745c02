//! The grammar's rules for calls, choices and lists.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;

use super::ast::{Builtin, Callee, Comparison, ComplexFunction, Node, NodeId, Operator};
use super::diagnosis;
use super::dialect::{Call, Difference, Language, Languages, Theirs, Verdict};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{self, Symbol};
use super::parser::{Parsed, Reader, Tokens, between, checked, fail, starts_factor, token};
use super::rewrite::{OwnCall, Unresolved};
use super::spelling::{Spelled, foreign};
use crate::functions::special::gamma;
use crate::number::Function;

/// Each call of `loggamma` holds its argument up to three times, so a printed formula grows fast with their depth.
const MOST_REPEATING_CALLS: usize = 3;

impl<'t> Reader<'t> {
    /// Ends a call that was read from `input` up to `rest`, unless its language gives it another meaning.
    fn called(&mut self, [input, rest]: [Tokens<'t>; 2], arguments: &[NodeId], result: NodeId) -> Parsed<'t> {
        let call = Call { name: input[0], arguments, result, end: between(input, rest).end };
        checked(rest, self.check_call(call)).map(|(rest, ())| (rest, result))
    }

    /// The call from `input` up to `rest`, if its language makes a formula in other functions of it.
    fn foreign_call(
        &mut self,
        [input, rest]: [Tokens<'t>; 2],
        arguments: &[NodeId],
        own: OwnCall,
    ) -> Parsed<'t, Option<NodeId>> {
        checked(
            rest,
            self.rewritten(&Unresolved { name: input[0], arguments, span: between(input, rest), own }),
        )
    }

    /// A call of a function that only other languages have.
    fn borrowed_call(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let mut items = Vec::new();
        let (rest, count) = self.arguments(input, &input[1..], |_, item| items.push(item))?;
        if let (_, Some(call)) = self.foreign_call([input, rest], &items, OwnCall::Unknown)? {
            return Ok((rest, call));
        }
        let counts = || foreign::counts(&self.text[input[0].span()]);
        let expected = match (counts().min(), counts().max()) {
            (_, Some(1)) => "one argument",
            (Some(1), Some(2)) => "one or two arguments",
            (Some(2), Some(2)) => "two arguments",
            (Some(2), _) => "two or three arguments",
            (Some(3), _) => "three arguments",
            _ => "one to three arguments",
        };
        self.wrong_count(input, rest, expected, count)
    }

    /// The operator at `sign` with its divisor, after a dividend that was read from `input` on.
    pub(super) fn remainder(&mut self, [input, sign]: [Tokens<'t>; 2], dividend: NodeId) -> Parsed<'t> {
        let unread = || fail(lexer::unknown_character('%', sign[0].span().start));
        let homes = foreign::languages(&self.text[sign[0].span()]);
        if homes.is_none_or(|homes| !self.dialect.narrowed(None).is_within(homes)) {
            return unread();
        }
        let (rest, divisor) = self.signed(&sign[1..])?;
        if starts_factor(rest) {
            return self.ambiguous([input, &sign[1..], rest]);
        }
        let (arguments, span) = (&[dividend, divisor], between(input, rest));
        let call = Unresolved { name: sign[0], arguments, span, own: OwnCall::Unknown };
        checked(rest, self.rewritten(&call))?.1.map_or_else(unread, |node| Ok((rest, node)))
    }

    /// Applies each `.real` and `.imag` that comes next.
    pub(super) fn parts_taken(&mut self, mut rest: Tokens<'t>, mut value: NodeId) -> (Tokens<'t>, NodeId) {
        while let [name, after @ ..] = rest
            && name.symbol == Symbol::Part
        {
            let part =
                if &self.text[name.span()] == ".real" { ComplexFunction::Re } else { ComplexFunction::Im };
            let result = self.tree.apply(Callee::Builtin(Builtin::Complex(part)), &[value], name.span());
            self.check_return_to_reals(*name, value);
            (rest, value) = (after, result);
        }
        (rest, value)
    }

    fn wrong_count<T>(
        &self,
        input: Tokens<'t>,
        rest: Tokens<'t>,
        expected: &'static str,
        found: usize,
    ) -> Parsed<'t, T> {
        fail(diagnosis::arguments(self.text, &input[..input.len() - rest.len()], expected, found))
    }

    /// Expressions with commas between them, up to `close`. `each` is given every one as it is read.
    fn items(
        &mut self,
        input: Tokens<'t>,
        close: (Symbol, &'static str),
        mut each: impl FnMut(&mut Self, NodeId),
    ) -> Parsed<'t, usize> {
        let (mut rest, mut count) = (input, 0);
        loop {
            let (after, item) = self.expression(rest)?;
            each(self, item);
            count += 1;
            match opt(token(Symbol::Comma)).parse(after)? {
                (after, Some(_)) => rest = after,
                _ => return Ok((self.expect(after, close.0, close.1)?.0, count)),
            }
        }
    }

    /// The parenthesised arguments of the function that `name` starts with.
    fn arguments(
        &mut self,
        name: Tokens<'t>,
        input: Tokens<'t>,
        each: impl FnMut(&mut Self, NodeId),
    ) -> Parsed<'t, usize> {
        let (rest, _) = token(Symbol::Open)(input)
            .or_else(|_| fail(diagnosis::bare_function(self.text, name[0], input)))?;
        self.items(rest, (Symbol::Close, "`)`"), each)
    }

    fn call(&mut self, input: Tokens<'t>, function: Function) -> Parsed<'t> {
        if let Some(error) = diagnosis::negative_function_power(self.text, input, function) {
            return fail(error);
        }
        let raised = alt((
            token(Symbol::Superscript),
            (token(Symbol::Caret), token(Symbol::Number)).map(|pair| pair.1),
        ));
        // The first two are all that any language gives an elementary function.
        let ((start, raised), mut items) = (opt(raised).parse(&input[1..])?, [None; 2]);
        let (rest, count) =
            self.arguments(input, start, |_, item| items[usize::from(items[0].is_some())] = Some(item))?;
        let (items, own) = (items.map(Option::unwrap_or_default), OwnCall::given(count == 1));
        let may_differ = !self.dialect.is_own() && count <= items.len();
        let foreign =
            if may_differ { self.foreign_call([input, rest], &items[..count], own)?.1 } else { None };
        let argument = items[0];
        let call = if let Some(call) = foreign {
            call
        } else if count != 1 {
            return self.wrong_count(input, rest, "one argument", count);
        } else if function == Function::Cbrt && checked(rest, self.is_principal_root(input[0]))?.1 {
            let [one, three] = ["1", "3"].map(|digits| self.tree.literal(digits));
            let third = self.tree.push(Node::Binary(Operator::Divide, one, three));
            let root = self.tree.push(Node::Binary(Operator::Power, argument, third));
            self.called([input, rest], &[argument, third], root)?.1
        } else {
            let call = self.tree.push(Node::Call(function, argument));
            self.called([input, rest], &[argument], call)?.1
        };
        let Some(raised) = raised else { return Ok((rest, call)) };
        let (_, exponent) = self.raised_integer(rest, raised)?;
        Ok((rest, self.tree.push(Node::Binary(Operator::Power, call, exponent))))
    }

    fn fold(&mut self, input: Tokens<'t>, operator: Operator) -> Parsed<'t> {
        let (mut joined, mut items) = (None, Vec::new());
        let (rest, count) = self.arguments(input, &input[1..], |reader, item| {
            items.push(item);
            joined = Some(joined.map_or(item, |left| reader.tree.push(Node::Binary(operator, left, item))));
        })?;
        match (operator, count, joined) {
            (Operator::Power, ..) if count != 2 => self.wrong_count(input, rest, "two arguments", count),
            (_, 2.., Some(joined)) => self.called([input, rest], &items, joined),
            _ => self.wrong_count(input, rest, "two or more arguments", count),
        }
    }

    pub(super) fn condition(&mut self, input: Tokens<'t>) -> Parsed<'t, (NodeId, Comparison, NodeId)> {
        let (rest, left) = self.sum(input)?;
        let Symbol::Compare(comparison) = rest[0].symbol else {
            return fail(
                self.unexpected(rest, "`<`, `<=`, `>` or `>=`").with_hint("write if(u < v, then, else)"),
            );
        };
        let (rest, right) = self.sum(&rest[1..])?;
        Ok((rest, (left, comparison, right)))
    }

    fn choice(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let take = |reader: &Self, input, symbol, expected| {
            token(symbol)(input).or_else(|_| {
                fail(reader.unexpected(input, expected).with_hint("write if(u < v, then, else)"))
            })
        };
        let (rest, (left, comparison, right)) =
            self.condition(take(self, &input[1..], Symbol::Open, "`(`")?.0)?;
        let (rest, then) = self.expression(take(self, rest, Symbol::Comma, "`,`")?.0)?;
        let (rest, otherwise) = self.expression(take(self, rest, Symbol::Comma, "`,`")?.0)?;
        let (rest, _) = take(self, rest, Symbol::Close, "`)`")?;
        self.check_condition([left, right]);
        let choice = self.tree.push(Node::If(comparison, [left, right, then, otherwise]));
        self.called([input, rest], &[], choice)
    }

    /// What follows `first` in `first < v ? then : otherwise` or in `first if u < v else otherwise`.
    pub(super) fn infix_choice(&mut self, input: Tokens<'t>, first: NodeId) -> Parsed<'t> {
        let (rest, comparison, [left, right, then]) = if let Symbol::Compare(comparison) = input[0].symbol {
            let (rest, right) = self.sum(&input[1..])?;
            let (rest, _) =
                token(Symbol::Question)(rest).or_else(|_| fail(self.unexpected(input, "an operator")))?;
            let (rest, then) = self.expression(rest)?;
            (self.expect(rest, Symbol::Colon, "`:`")?.0, comparison, [first, right, then])
        } else {
            let (rest, (left, comparison, right)) = self.condition(&input[1..])?;
            (self.expect(rest, Symbol::Else, "`else`")?.0, comparison, [left, right, first])
        };
        let (rest, otherwise) = self.expression(rest)?;
        self.check_condition([left, right]);
        Ok((rest, self.tree.push(Node::If(comparison, [left, right, then, otherwise]))))
    }

    pub(super) fn list(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        checked(input, self.check_list(input))?;
        let mut items = Vec::new();
        let (rest, count) =
            self.items(&input[1..], (Symbol::CloseList, "`]`"), |_, item| items.push(item))?;
        if count == 1 && self.depth > 1 {
            return fail(
                self.unexpected(input, "a number, a name or `(`").with_hint("group with round parentheses"),
            );
        }
        Ok((rest, self.tree.apply(Callee::List, &items, input[0].span())))
    }

    pub(super) fn defined_call(&mut self, input: Tokens<'t>, definition: usize) -> Parsed<'t> {
        let mut items = Vec::new();
        let (rest, count) = self.arguments(input, &input[1..], |_, item| items.push(item))?;
        if count != self.tree.definitions[definition].parameters.len() {
            return self.wrong_count(input, rest, "as many arguments as its definition", count);
        }
        Ok((rest, self.tree.apply(Callee::Defined(definition as u32), &items, input[0].span())))
    }

    /// The logarithm of the gamma function, which is real only where that is positive. SciPy, SymPy and
    /// Mathematica have a real value only for a positive argument.
    fn log_of_gamma(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        if self.repeating_calls == MOST_REPEATING_CALLS {
            return fail(ParseError::new(ParseErrorKind::TooDeep, input[0].span()).with_hint("write lgamma"));
        }
        self.repeating_calls += 1;
        let of_magnitude = Builtin::Named(&gamma::LOG_GAMMA);
        let (rest, magnitude) = self.builtin_call(input, Spelled::Builtin(of_magnitude), of_magnitude)?;
        self.repeating_calls -= 1;
        let argument = self.tree.applications[self.tree.applications.len() - 1].arguments[0];
        let zero = self.tree.literal("0");
        let verdict = self.dialect.verdict(Languages::of(&[Language::Julia]));
        let otherwise = if verdict == Verdict::Agreed {
            self.tree.push(Node::Binary(Operator::Divide, zero, zero))
        } else {
            let gamma =
                self.tree.apply(Callee::Builtin(Builtin::Named(&gamma::GAMMA)), &[argument], input[0].span());
            self.tree.push(Node::Call(Function::Ln, gamma))
        };
        if let Verdict::Open(_) = verdict {
            let advice = "write special.loggamma for that, or lgamma for the logarithm of the magnitude";
            let ruling = self.doubts.rule(self.text, Verdict::Open(Language::Python), || Difference {
                span: input[0].span(),
                theirs: Theirs::Words("has no value below 0", advice.to_owned()),
                ours: "SpecialFunctions.loggamma".to_owned(),
            });
            checked(rest, ruling)?;
        }
        Ok((rest, self.tree.push(Node::If(Comparison::Greater, [argument, zero, magnitude, otherwise]))))
    }

    pub(super) fn spelled_call(&mut self, input: Tokens<'t>, spelled: Spelled) -> Parsed<'t> {
        match spelled {
            Spelled::Builtin(builtin) | Spelled::Reversed(builtin) | Spelled::Unary(builtin) => {
                self.builtin_call(input, spelled, builtin)
            }
            Spelled::Trigamma => self.builtin_call(input, spelled, Builtin::Named(&gamma::POLYGAMMA)),
            Spelled::LogOfGamma => self.log_of_gamma(input),
            Spelled::Foreign => self.borrowed_call(input),
            Spelled::Function(function) => self.call(input, function),
            Spelled::Constant(constant) => Ok((&input[1..], self.tree.push(Node::Constant(constant)))),
            Spelled::If => self.choice(input),
            Spelled::Operator(operator) => self.fold(input, operator),
            Spelled::Refused(hint) => {
                let kind = ParseErrorKind::UnknownFunction(self.text[input[0].span()].to_owned());
                fail(ParseError::new(kind, input[0].span()).with_hint(hint))
            }
        }
    }

    fn builtin_call(&mut self, input: Tokens<'t>, spelled: Spelled, builtin: Builtin) -> Parsed<'t> {
        let (mut items, first_use) = (Vec::new(), self.uses.len());
        // A range's term is compiled only once its index has a value.
        let marker =
            matches!(builtin, Builtin::Sum | Builtin::Product).then(|| self.tree.push(Node::Deferred(0)));
        if spelled == Spelled::Trigamma {
            items.push(self.tree.literal("1"));
        }
        let (rest, count) = self.arguments(input, &input[1..], |_, item| items.push(item))?;
        let (counts, expected) = match spelled {
            Spelled::Trigamma | Spelled::Unary(_) => (&[1][..], "one argument"),
            _ => builtin.arity(),
        };
        if let (_, Some(call)) =
            self.foreign_call([input, rest], &items, OwnCall::given(counts.contains(&count)))?
        {
            return Ok((rest, call));
        }
        if !counts.contains(&count) {
            return self.wrong_count(input, rest, expected, count);
        }
        if let Spelled::Reversed(_) = spelled {
            items.reverse();
        }
        if let (Some(marker), [_, index, _, _]) = (marker, &items[..]) {
            let Node::Name(name) = self.tree.nodes[*index as usize] else {
                return fail(
                    self.unexpected(input, "a name for the index")
                        .with_hint("write sum(TERM, k, FIRST, LAST)"),
                );
            };
            self.tree.nodes[marker as usize] = Node::Deferred(*index);
            let name = self.tree.text(name);
            let inside = self.uses.split_off(first_use);
            self.uses.extend(inside.into_iter().filter(|(token, _)| &self.text[token.span()] != name));
        }
        let call = self.tree.apply(Callee::Builtin(builtin), &items, input[0].span());
        self.called([input, rest], &items, call)
    }
}

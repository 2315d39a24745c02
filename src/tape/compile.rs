//! Compiles a syntax tree to a flat list of instructions, in which equal subexpressions appear once.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::{Instruction, Register, Source, Tape, Tie};
use crate::number::{Function, MAX_MULTIPLIED_POWER};
use crate::syntax::{Comparison, Constant, Expression, Node, Operator};

/// The keys are a few small integers, for which the standard hash would take most of the compile time.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u32(&mut self, value: u32) {
        self.write_u64(value.into());
    }

    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = self.0.wrapping_add(value).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Literal(&'a str),
    Computed(Instruction),
}

struct Value {
    instruction: Instruction,
    varies: bool,
    /// Its place on the finished tape.
    register: Option<Register>,
}

struct Compiler<'a> {
    tree: &'a Expression,
    values: Vec<Value>,
    known: HashMap<Key<'a>, Register, BuildHasherDefault<Mixer>>,
}

/// The variable is the first value of every formula.
const VARIABLE: Register = 0;

impl Compiler<'_> {
    fn value(&mut self, instruction: Instruction) -> Register {
        let key = match instruction {
            Instruction::Load(Source::Literal(word)) => Key::Literal(self.tree.text(word)),
            _ => Key::Computed(instruction),
        };
        *self.known.entry(key).or_insert_with(|| {
            let mut varies = false;
            instruction.for_each_operand(|operand| {
                varies |= self.values[operand as usize].varies;
            });
            self.values.push(Value { instruction, varies, register: None });
            self.values.len() as Register - 1
        })
    }

    fn binary(&self, operator: Operator, a: Register, b: Register) -> Instruction {
        use Instruction::*;
        let (first, second) = (&self.values[a as usize], &self.values[b as usize]);
        match (operator, first.varies, second.varies) {
            (Operator::Add, true, false) => PlusConstant(a, b),
            (Operator::Add, false, true) => PlusConstant(b, a),
            (Operator::Add, ..) => Add(a, b),
            (Operator::Subtract, true, false) => MinusConstant(a, b),
            (Operator::Subtract, ..) => Subtract(a, b),
            (Operator::Multiply, ..) if a == b => SmallPower(a, 2),
            (Operator::Multiply, true, false) => TimesConstant(a, b),
            (Operator::Multiply, false, true) => TimesConstant(b, a),
            (Operator::Multiply, ..) => Multiply(a, b),
            (Operator::Divide, true, false) => OverConstant(a, b),
            (Operator::Divide, false, true) => UnderConstant(b, a),
            (Operator::Divide, ..) => Divide(a, b),
            (Operator::Min, ..) => Min(a, b),
            (Operator::Max, ..) => Max(a, b),
            (Operator::Power, ..) => match (first.instruction, second.instruction) {
                (Load(Source::Constant(Constant::E)), _) => Call(Function::Exp, b),
                (_, Load(Source::Literal(word))) => match self.tree.text(word).parse() {
                    Ok(exponent @ 2..=MAX_MULTIPLIED_POWER) => SmallPower(a, exponent),
                    _ => ToConstant(a, b),
                },
                _ if second.varies => Power(a, b),
                _ => ToConstant(a, b),
            },
        }
    }

    /// The values of the sine and the cosine, if `instruction` is one of them and the formula has both.
    fn sine_and_cosine(&self, instruction: Instruction) -> Option<(Register, [Register; 2])> {
        let Instruction::Call(Function::Sin | Function::Cos, angle) = instruction else { return None };
        let find = |function| self.known.get(&Key::Computed(Instruction::Call(function, angle))).copied();
        Some((angle, [find(Function::Sin)?, find(Function::Cos)?]))
    }

    /// Moves the constant values, or the others, onto the tape.
    fn lay_out(&mut self, varying: bool, tape: &mut Vec<Instruction>) {
        for id in 0..self.values.len() {
            let Value { instruction, varies, register } = self.values[id];
            if varies != varying || register.is_some() {
                continue;
            }
            let mut place = |values: &mut [Value], id: usize, instruction: Instruction| {
                values[id].register = Some(tape.len() as Register);
                tape.push(
                    instruction
                        .map(|operand| values[operand as usize].register.expect("operands come first")),
                );
            };
            match self.sine_and_cosine(instruction).filter(|_| varying) {
                Some((angle, [sine, cosine])) => {
                    place(&mut self.values, sine as usize, Instruction::SinCos(angle));
                    place(&mut self.values, cosine as usize, Instruction::Cosine);
                }
                None => place(&mut self.values, id, instruction),
            }
        }
    }
}

pub(crate) fn compile(tree: &Expression, parameters: &[&str]) -> Tape {
    use Instruction::*;
    let size = tree.nodes.len() + 1;
    let known = HashMap::with_capacity_and_hasher(size, BuildHasherDefault::default());
    let mut compiler = Compiler { tree, values: Vec::with_capacity(size), known };
    compiler.values.push(Value { instruction: Load(Source::Variable), varies: true, register: None });
    let mut value_of_node: Vec<Register> = Vec::with_capacity(size);
    for node in &tree.nodes {
        let of = |node: u32| value_of_node[node as usize];
        let instruction = match *node {
            Node::Literal(word) => Load(Source::Literal(word)),
            Node::Constant(constant) => Load(Source::Constant(constant)),
            Node::Name(word) => match parameters.iter().position(|&name| name == tree.text(word)) {
                Some(index) => Load(Source::Parameter(index as u32)),
                None => {
                    value_of_node.push(VARIABLE);
                    continue;
                }
            },
            Node::Negate(operand) => Negate(of(operand)),
            Node::Binary(operator, left, right) => compiler.binary(operator, of(left), of(right)),
            Node::Call(function, argument) => Call(function, of(argument)),
            Node::If(comparison, operands) => {
                let [left, right, then, otherwise] = operands.map(of);
                let condition = compiler.value(match comparison {
                    Comparison::Less => Below(left, right, Tie::Fails),
                    Comparison::LessOrEqual => Below(left, right, Tie::Holds),
                    Comparison::Greater => Below(right, left, Tie::Fails),
                    Comparison::GreaterOrEqual => Below(right, left, Tie::Holds),
                });
                Choose(condition, then, otherwise)
            }
        };
        value_of_node.push(compiler.value(instruction));
    }
    let mut instructions = Vec::with_capacity(compiler.values.len());
    compiler.lay_out(false, &mut instructions);
    let variable = instructions.len();
    compiler.lay_out(true, &mut instructions);
    let root = &compiler.values[value_of_node[tree.nodes.len() - 1] as usize];
    Tape {
        instructions,
        variable,
        result: root.register.expect("every value is on the tape") as usize,
        words: tree.words.clone(),
    }
}

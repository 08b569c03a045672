//! Random syntax trees, printed and parsed again, are the same trees.

use fastrand::Rng;
use loopsat_syntax::ast::*;
use loopsat_syntax::{Sources, Span, parse};

const NOWHERE: Span = Span { start: 0, end: 0 };

struct Maker(Rng);

impl Maker {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }

    fn some<T>(&mut self, counts: std::ops::Range<usize>, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.0.usize(counts)).map(|_| make(self)).collect()
    }

    fn maybe<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Option<T> {
        self.0.bool().then(|| make(self))
    }

    fn name(&mut self) -> Name {
        self.pick(&["a", "v", "nota", "_p", "q'", "default", "x0"]).into()
    }

    fn text(&mut self) -> Box<str> {
        self.some(0..4, |this| this.pick(&["\"", "\\", "\n", "n", "%*", ".", " ", "é", "\u{a0}"]))
            .concat()
            .into()
    }

    fn term(&mut self, depth: u32) -> Term {
        use BinaryOp::*;
        let inner = |this: &mut Self| this.term(depth - 1);
        let kind = match self.0.u32(..if depth == 0 { 6 } else { 13 }) {
            0 => TermKind::Integer(self.pick(&[0, 1, -1, 42, i64::MAX, i64::MIN])),
            1 => TermKind::String(self.text()),
            2 => [TermKind::Infimum, TermKind::Supremum, TermKind::Anonymous][self.0.usize(..3)].clone(),
            3 => TermKind::Variable(self.pick(&["X", "_Y", "Z'"]).into()),
            4 | 5 => TermKind::Function(self.name(), [].into()),
            6 => TermKind::Function(self.name(), self.some(1..3, inner).into()),
            7 => TermKind::Function("".into(), self.some(0..3, inner).into()),
            8 => {
                let op = self.pick(&[UnaryOp::Minus, UnaryOp::BitNot, UnaryOp::Absolute]);
                TermKind::Unary(op, Box::new(inner(self)))
            }
            9 => {
                let op =
                    self.pick(&[Add, Subtract, Multiply, Divide, Remainder, Power, BitAnd, BitOr, BitXor]);
                TermKind::Binary(op, Box::new([inner(self), inner(self)]))
            }
            10 => TermKind::Interval(Box::new([inner(self), inner(self)])),
            11 => TermKind::Call(self.name(), self.some(0..3, inner).into()),
            _ => TermKind::Pool(self.some(2..4, inner).into()),
        };
        Term { kind, span: NOWHERE }
    }

    fn any_term(&mut self) -> Term {
        self.term(3)
    }

    fn atom(&mut self) -> Term {
        let kind = TermKind::Function(self.name(), self.some(0..3, Self::any_term).into());
        let atom = Term { kind, span: NOWHERE };
        if self.0.bool() {
            atom
        } else {
            Term { kind: TermKind::Unary(UnaryOp::Minus, Box::new(atom)), span: NOWHERE }
        }
    }

    fn sign(&mut self) -> Sign {
        self.pick(&[Sign::Positive, Sign::Positive, Sign::Negative, Sign::DoubleNegative])
    }

    fn guard(&mut self) -> Guard {
        use Relation::*;
        Guard {
            relation: self.pick(&[Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual]),
            term: self.any_term(),
        }
    }

    fn literal(&mut self) -> Literal {
        let kind = match self.0.u32(..6) {
            0 => LiteralKind::Boolean(self.0.bool()),
            1 => LiteralKind::Comparison(self.any_term(), self.some(1..3, Self::guard)),
            _ => LiteralKind::Atom(self.atom()),
        };
        Literal { sign: self.sign(), kind, span: NOWHERE }
    }

    fn conditional(&mut self) -> Conditional {
        Conditional { literal: self.literal(), condition: self.some(0..3, Self::literal) }
    }

    fn aggregate(&mut self, is_head: bool) -> Aggregate {
        use AggregateFunction::*;
        let element = |this: &mut Self| Element {
            tuple: this.some(0..3, Self::any_term),
            head: is_head.then(|| this.literal()),
            condition: this.some(0..3, Self::literal),
        };
        let elements = match self.0.bool() {
            true => Elements::Set(self.some(0..3, Self::conditional)),
            false => Elements::Tuples(self.pick(&[Count, Sum, SumPlus, Min, Max]), self.some(0..3, element)),
        };
        Aggregate { elements, guards: self.some(0..3, Self::guard), span: NOWHERE }
    }

    fn operator(&mut self) -> Name {
        self.pick(&["+", "-", "not", "<=", ";;", ".>", "..", ":-:", "::", "&", "@", "\\", "|"]).into()
    }

    fn theory_term(&mut self, depth: u32) -> TheoryTerm {
        let inner = |this: &mut Self| this.theory_term(depth - 1);
        let kind = match self.0.u32(..if depth == 0 { 1 } else { 5 }) {
            0 | 1 => {
                let mut leaf = self.term(0);
                if matches!(leaf.kind, TermKind::Anonymous | TermKind::Integer(..0)) {
                    leaf.kind = TermKind::Integer(7);
                }
                TheoryTermKind::Term(leaf)
            }
            2 => TheoryTermKind::Function(self.name(), self.some(0..3, inner)),
            3 => {
                let brackets = self.pick(&[Brackets::Tuple, Brackets::List, Brackets::Set]);
                TheoryTermKind::Sequence(brackets, self.some(0..3, inner))
            }
            _ => {
                let operand = |this: &mut Self| TheoryOperand {
                    operators: this.some(1..3, Self::operator),
                    term: inner(this),
                };
                let mut operands = self.some(1..4, operand);
                if operands.len() > 1 && self.0.bool() {
                    operands[0].operators.clear();
                }
                TheoryTermKind::Unparsed(operands)
            }
        };
        TheoryTerm { kind, span: NOWHERE }
    }

    fn theory_atom(&mut self) -> Box<TheoryAtom> {
        let word = self.name();
        let mut names = self.some(1..3, |this| Term {
            kind: TermKind::Function(word.clone(), this.some(0..3, Self::any_term).into()),
            span: NOWHERE,
        });
        let name = match names.len() {
            1 => names.remove(0),
            _ => Term { kind: TermKind::Pool(names.into()), span: NOWHERE },
        };
        let element = |this: &mut Self| TheoryElement {
            terms: this.some(0..3, |this| this.theory_term(2)),
            condition: this.some(0..3, Self::literal),
            span: NOWHERE,
        };
        let guard = |this: &mut Self| TheoryGuard {
            operator: this.operator(),
            term: this.theory_term(2),
            span: NOWHERE,
        };
        Box::new(TheoryAtom {
            name,
            elements: self.some(0..3, element),
            guard: self.maybe(guard),
            span: NOWHERE,
        })
    }

    fn theory(&mut self) -> TheoryDefinition {
        use {AtomPosition::*, OperatorKind::*};
        let operator = |this: &mut Self| OperatorDefinition {
            name: this.operator(),
            priority: this.0.u32(..4),
            kind: this.pick(&[Unary, BinaryLeft, BinaryRight]),
            span: NOWHERE,
        };
        let term = |this: &mut Self| TermDefinition {
            name: this.name(),
            operators: this.some(0..3, operator),
            span: NOWHERE,
        };
        let atom = |this: &mut Self| AtomDefinition {
            name: this.name(),
            arity: this.0.u32(..3),
            term: this.name(),
            guard: this.maybe(|this| GuardDefinition {
                operators: this.some(0..3, Self::operator),
                term: this.name(),
            }),
            position: this.pick(&[Head, Body, Any, Directive]),
            span: NOWHERE,
        };
        TheoryDefinition { name: self.name(), terms: self.some(0..3, term), atoms: self.some(0..3, atom) }
    }

    fn body(&mut self) -> Vec<BodyItem> {
        self.some(0..4, |this| match this.0.u32(..5) {
            2 => BodyItem::Theory(this.sign(), this.theory_atom()),
            0 => BodyItem::Conditional(this.conditional()),
            1 => BodyItem::Aggregate(this.sign(), this.aggregate(false)),
            _ => BodyItem::Literal(this.literal()),
        })
    }

    fn signature(&mut self) -> Signature {
        Signature { name: self.name(), arity: self.0.u32(..4), negated: self.0.bool() }
    }

    fn cost(&mut self, body: Vec<BodyItem>) -> Cost {
        let (weight, priority) = (self.any_term(), self.maybe(Self::any_term));
        Cost { weight, priority, tuple: self.some(0..3, Self::any_term), body }
    }

    fn statement(&mut self) -> Statement {
        let (body, boxed) = (self.body(), |this: &mut Self| Box::new(this.any_term()));
        let element = |this: &mut Self| {
            let condition = this.some(0..3, |this| BodyItem::Literal(this.literal()));
            this.cost(condition)
        };
        let kind = match self.0.u32(..24) {
            0 => StatementKind::Minimize(vec![self.cost(body)]),
            1 => StatementKind::Minimize(self.some(0..4, element)),
            2 => {
                let value = Term { kind: TermKind::String(self.text()), span: NOWHERE };
                StatementKind::Const(Definition { name: self.name(), value, overrides: self.0.bool() })
            }
            3 => StatementKind::ShowSignature(self.maybe(Self::signature)),
            4 => StatementKind::ShowTerm(self.any_term(), body),
            5 => StatementKind::Defined(self.signature()),
            6 => StatementKind::External { atom: self.atom(), body, value: self.maybe(Self::any_term) },
            7 => StatementKind::ProjectSignature(self.signature()),
            8 => StatementKind::ProjectAtom(self.atom(), body),
            9 => StatementKind::Edge(self.some(1..3, |this| [this.any_term(), this.any_term()]), body),
            10 => StatementKind::Heuristic {
                atom: self.atom(),
                body,
                bias: boxed(self),
                priority: self.maybe(boxed),
                modifier: boxed(self),
            },
            11 => StatementKind::Program(self.name(), self.some(0..3, Self::name)),
            12 => StatementKind::IncludeFile(self.text()),
            13 => StatementKind::IncludeLibrary(self.name()),
            20 | 21 => StatementKind::Rule(Head::Theory(self.theory_atom()), body),
            22 => StatementKind::Theory(self.theory()),
            23 => {
                let code = self.pick(&["", "\nx = '%*'\n", "a.b #en"]).into();
                StatementKind::Script(Script { language: self.name(), code, code_span: NOWHERE })
            }
            14..17 => StatementKind::Rule(Head::Aggregate(self.aggregate(true)), body),
            _ => StatementKind::Rule(Head::Disjunction(self.some(0..3, Self::conditional)), body),
        };
        Statement { kind, span: NOWHERE }
    }
}

/// The tree, but for its spans.
fn shape(statement: &Statement) -> String {
    let tree = format!("{statement:?}");
    tree.split("Span {")
        .enumerate()
        .map(|(i, part)| if i == 0 { part } else { part.split_once('}').unwrap().1 })
        .collect()
}

#[test]
fn printed_statements_parse_to_the_same_trees() {
    for seed in 0..3000 {
        let mut maker = Maker(Rng::with_seed(seed));
        let statements = maker.some(1..4, Maker::statement);
        let gap = maker.pick(&[" ", "\n", "\r", "\u{a0}", "%* . *%", "% \"\r\n"]);
        let text: String = statements.iter().map(|statement| format!("{statement}{gap}")).collect();
        let source = Sources::default().add("test", text.clone().into()).unwrap();
        let parsed: Vec<_> = parse(&source).map(|statement| shape(&statement.expect(&text))).collect();
        assert_eq!(parsed, Vec::from_iter(statements.iter().map(shape)), "seed {seed}: {text}");
    }
}

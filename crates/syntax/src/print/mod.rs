//! Prints syntax trees as program text that parses to the same tree. Every binary operation is put in parentheses.

mod theory;

use std::fmt::{self, Display, Formatter};

use crate::ast::{
    Aggregate, AggregateFunction, BinaryOp, BodyItem, Conditional, Cost, Element, Elements, Guard, Head,
    Literal, LiteralKind, Relation, Sign, Signature, Statement, StatementKind, Term, TermKind, UnaryOp,
};
use crate::stack::deeper;

/// Items with a separator between them and, unless there are none, a prefix before them.
fn joined<'a, T: Display>(prefix: &'a str, items: &'a [T], separator: &'a str) -> impl Display {
    fmt::from_fn(move |f| {
        let mut before = prefix;
        items.iter().try_for_each(|item| write!(f, "{}{item}", std::mem::replace(&mut before, separator)))
    })
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        deeper(|| match &self.kind {
            TermKind::Integer(number) => write!(f, "{number}"),
            TermKind::String(text) => f.write_str(&quoted(text)),
            TermKind::Infimum => f.write_str("#inf"),
            TermKind::Supremum => f.write_str("#sup"),
            TermKind::Variable(name) => f.write_str(name),
            TermKind::Anonymous => f.write_str("_"),
            TermKind::Function(name, arguments) => match (name.is_empty(), &arguments[..]) {
                (false, []) => f.write_str(name),
                (true, [only]) => write!(f, "({only},)"),
                _ => write!(f, "{name}({})", joined("", arguments, ",")),
            },
            TermKind::Call(name, arguments) if arguments.is_empty() => write!(f, "@{name}"),
            TermKind::Call(name, arguments) => write!(f, "@{name}({})", joined("", arguments, ",")),
            TermKind::Unary(UnaryOp::Minus, operand) => match operand.kind {
                TermKind::Integer(_) => write!(f, "-({operand})"),
                _ => write!(f, "-{operand}"),
            },
            TermKind::Unary(UnaryOp::BitNot, operand) => write!(f, "~{operand}"),
            TermKind::Unary(UnaryOp::Absolute, operand) => write!(f, "|{operand}|"),
            TermKind::Binary(op, operands) => write!(f, "({}{op}{})", operands[0], operands[1]),
            TermKind::Interval(bounds) => write!(f, "({}..{})", bounds[0], bounds[1]),
            TermKind::Pool(terms) => write!(f, "({})", joined("", terms, ";")),
        })
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "\\",
            Self::Power => "**",
            Self::BitAnd => "&",
            Self::BitOr => "?",
            Self::BitXor => "^",
        })
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Equal => "=",
            Self::NotEqual => "!=",
        })
    }
}

impl Display for Guard {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{} {}", self.relation, self.term)
    }
}

impl Display for Sign {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Positive => "",
            Self::Negative => "not ",
            Self::DoubleNegative => "not not ",
        })
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.kind {
            LiteralKind::Atom(atom) => write!(f, "{}{atom}", self.sign),
            LiteralKind::Comparison(first, links) => {
                write!(f, "{}{first}{}", self.sign, joined(" ", links, " "))
            }
            LiteralKind::Boolean(truth) => write!(f, "{}#{truth}", self.sign),
        }
    }
}

impl Display for Conditional {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", self.literal, joined(" : ", &self.condition, ", "))
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}", joined("", &self.tuple, ","))?;
        match &self.head {
            Some(head) => write!(f, " : {head}{}", joined(" : ", &self.condition, ", ")),
            None => write!(f, " :{}", joined(" ", &self.condition, ", ")),
        }
    }
}

impl Display for Aggregate {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut guards = &self.guards[..];
        if let [left, _] = guards {
            write!(f, "{} {} ", left.term, left.relation.flipped())?;
            guards = &guards[1..];
        }
        match &self.elements {
            Elements::Set(set) => write!(f, "{{{} }}", joined(" ", set, "; "))?,
            Elements::Tuples(function, elements) => {
                let name = match function {
                    AggregateFunction::Count => "#count",
                    AggregateFunction::Sum => "#sum",
                    AggregateFunction::SumPlus => "#sum+",
                    AggregateFunction::Min => "#min",
                    AggregateFunction::Max => "#max",
                };
                write!(f, "{name} {{{} }}", joined(" ", elements, "; "))?;
            }
        }
        joined(" ", guards, " ").fmt(f)
    }
}

impl Display for BodyItem {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Conditional(Conditional { literal, condition }) => {
                write!(f, "{literal} :{}", joined(" ", condition, ", "))
            }
            Self::Aggregate(sign, aggregate) => write!(f, "{sign}{aggregate}"),
            Self::Theory(sign, atom) => write!(f, "{sign}{atom}"),
        }
    }
}

impl Display for Signature {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}/{}", if self.negated { "-" } else { "" }, self.name, self.arity)
    }
}

fn weight_and_tuple(cost: &Cost) -> impl Display {
    fmt::from_fn(move |f| {
        write!(
            f,
            "{}{}{}",
            cost.weight,
            joined("@", cost.priority.as_slice(), ""),
            joined(",", &cost.tuple, ",")
        )
    })
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let condition = |body| joined(" : ", body, "; ");
        match &self.kind {
            StatementKind::Rule(Head::Disjunction(head), body) if head.is_empty() => {
                write!(f, ":- {}.", joined("", body, "; "))
            }
            StatementKind::Rule(Head::Disjunction(head), body) => {
                write!(f, "{}{}.", joined("", head, " | "), joined(" :- ", body, "; "))
            }
            StatementKind::Rule(Head::Aggregate(head), body) => {
                write!(f, "{head}{}.", joined(" :- ", body, "; "))
            }
            StatementKind::Rule(Head::Theory(head), body) => {
                write!(f, "{head}{}.", joined(" :- ", body, "; "))
            }
            StatementKind::Minimize(costs) => match &costs[..] {
                [cost] => write!(f, ":~ {}. [{}]", joined("", &cost.body, "; "), weight_and_tuple(cost)),
                _ => {
                    let element =
                        |cost| format!("{}{}", weight_and_tuple(cost), joined(" : ", &cost.body, ", "));
                    write!(
                        f,
                        "#minimize {{{} }}.",
                        joined(" ", &costs.iter().map(element).collect::<Vec<_>>(), "; ")
                    )
                }
            },
            StatementKind::Const(definition) => {
                let strength = if definition.overrides { " [override]" } else { "" };
                write!(f, "#const {} = {}.{strength}", definition.name, definition.value)
            }
            StatementKind::ShowSignature(signature) => {
                write!(f, "#show{}.", joined(" ", signature.as_slice(), ""))
            }
            StatementKind::ShowTerm(term, body) => write!(f, "#show {term}{}.", condition(body)),
            StatementKind::Defined(signature) => write!(f, "#defined {signature}."),
            StatementKind::External { atom, body, value } => {
                write!(f, "#external {atom}{}.", condition(body))?;
                value.iter().try_for_each(|value| write!(f, " [{value}]"))
            }
            StatementKind::ProjectSignature(signature) => write!(f, "#project {signature}."),
            StatementKind::ProjectAtom(atom, body) => write!(f, "#project {atom}{}.", condition(body)),
            StatementKind::Edge(edges, body) => {
                let edges: Vec<_> = edges.iter().map(|[from, to]| format!("{from},{to}")).collect();
                write!(f, "#edge ({}){}.", edges.join(";"), condition(body))
            }
            StatementKind::Heuristic { atom, body, bias, priority, modifier } => {
                let priority = joined("@", priority.as_slice(), "");
                write!(f, "#heuristic {atom}{}. [{bias}{priority},{modifier}]", condition(body))
            }
            StatementKind::Program(name, parameters) if parameters.is_empty() => {
                write!(f, "#program {name}.")
            }
            StatementKind::Program(name, parameters) => {
                write!(f, "#program {name}({}).", parameters.join(","))
            }
            StatementKind::IncludeFile(path) => write!(f, "#include {}.", quoted(path)),
            StatementKind::IncludeLibrary(name) => write!(f, "#include <{name}>."),
            StatementKind::Theory(theory) => theory.fmt(f),
            StatementKind::Script(script) => write!(f, "#script ({}) {} #end.", script.language, script.code),
        }
    }
}

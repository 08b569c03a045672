//! Turns a body into goals, for both the top-down engine and the grounder. This resolves brackets, prefix forms, and
//! each `call/N` whose goal is known from the text.

use loopsat_ground::terms::{Variables, unpool};
use loopsat_syntax::ast::{BodyItem, Guard, Literal, LiteralKind, Name, Sign, Term, TermKind, UnaryOp};
use loopsat_syntax::sasp::{Dialect, Form, conjuncts, disjuncts};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span};

use super::built_in::{BuiltIn, unsupported};
use super::library;
use super::usage::Usage;
use crate::primitive::Primitive;

/// The limit on the nesting of goals. Each level gets a clause of its own with the variables of all inner levels, so
/// the cost is quadratic.
const MAX_GOAL_DEPTH: usize = 1000;

pub enum Goal {
    /// An atom of the program, a comparison or a truth value.
    Literal(Literal),
    BuiltIn(Call),
    /// One of these conjunctions holds.
    Or(Vec<Vec<Goal>>, Span),
    /// The conjunction is false for all values of its local variables.
    Not(Vec<Goal>, Span),
    /// A variable of the template or the goals is local unless it is also in the head or in an earlier goal.
    Findall {
        template: Term,
        goals: Vec<Goal>,
        list: Term,
        span: Span,
    },
}

/// A call of `call/N`, of `between/3`, of a primitive or of a predicate of the library.
#[derive(Clone)]
pub struct Call {
    pub kind: BuiltIn,
    pub name: Name,
    pub arguments: Vec<Term>,
    pub sign: Sign,
    pub span: Span,
}

pub fn function(name: &str, arguments: impl IntoIterator<Item = Term>, span: Span) -> Term {
    Term { kind: TermKind::Function(name.into(), arguments.into_iter().collect()), span }
}

pub fn variable(name: &str, span: Span) -> Term {
    Term { kind: TermKind::Variable(name.into()), span }
}

impl Clone for Goal {
    fn clone(&self) -> Self {
        deeper(|| match self {
            Self::Literal(literal) => Self::Literal(literal.clone()),
            Self::BuiltIn(call) => Self::BuiltIn(call.clone()),
            Self::Or(branches, span) => Self::Or(branches.clone(), *span),
            Self::Not(goals, span) => Self::Not(goals.clone(), *span),
            Self::Findall { template, goals, list, span } => Self::Findall {
                template: template.clone(),
                goals: goals.clone(),
                list: list.clone(),
                span: *span,
            },
        })
    }
}

impl Drop for Goal {
    fn drop(&mut self) {
        match self {
            Self::Literal(_) | Self::BuiltIn(_) => {}
            Self::Or(branches, _) => deeper(|| branches.clear()),
            Self::Not(goals, _) | Self::Findall { goals, .. } => deeper(|| goals.clear()),
        }
    }
}

impl Goal {
    /// Adds the occurrences of its variables. Those inside a negated conjunction or a `findall` are added only if
    /// `with_inner` is set.
    pub fn variables<'a>(&'a self, with_inner: bool, variables: &mut Variables<'a>) {
        let inner = match self {
            Self::Literal(literal) => return variables.literal(literal),
            Self::BuiltIn(call) => return call.arguments.iter().for_each(|term| variables.term(term)),
            Self::Or(branches, _) => {
                return deeper(|| {
                    branches.iter().flatten().for_each(|goal| goal.variables(with_inner, variables))
                });
            }
            Self::Not(goals, _) => goals,
            Self::Findall { template, goals, list, .. } => {
                variables.term(list);
                if with_inner {
                    variables.term(template);
                }
                goals
            }
        };
        if with_inner {
            deeper(|| inner.iter().for_each(|goal| goal.variables(true, variables)));
        }
    }

    /// Expands the pools of this goal, but not those of its inner goals.
    pub fn unpooled(&self) -> Vec<Goal> {
        match self {
            Self::Literal(literal) => unpool::literal(literal).into_iter().map(Self::Literal).collect(),
            Self::BuiltIn(call) => unpool::product(&call.arguments, unpool::term)
                .into_iter()
                .map(|arguments| Self::BuiltIn(Call { arguments, name: call.name.clone(), ..*call }))
                .collect(),
            Self::Findall { template, goals, list, span } => unpool::term(list)
                .into_iter()
                .map(|list| Self::Findall {
                    template: template.clone(),
                    goals: goals.clone(),
                    list,
                    span: *span,
                })
                .collect(),
            Self::Or(..) | Self::Not(..) => vec![self.clone()],
        }
    }

    /// Whether it contains a `call/N` whose goal is only known at run time.
    fn is_dynamic(&self) -> bool {
        match self {
            Self::Literal(_) => false,
            Self::BuiltIn(call) => call.kind == BuiltIn::Call,
            Self::Or(branches, _) => deeper(|| branches.iter().flatten().any(Self::is_dynamic)),
            Self::Not(goals, _) | Self::Findall { goals, .. } => {
                deeper(|| goals.iter().any(Self::is_dynamic))
            }
        }
    }
}

fn signed(goals: Vec<Goal>, sign: Sign, span: Span) -> Vec<Goal> {
    match sign {
        Sign::Positive => goals,
        Sign::Negative => vec![Goal::Not(goals, span)],
        Sign::DoubleNegative => vec![Goal::Not(vec![Goal::Not(goals, span)], span)],
    }
}

/// `closure` with more arguments, if it is an atom.
fn extended(closure: &Term, more: &[Term]) -> Option<Term> {
    let kind = match &closure.kind {
        TermKind::Function(name, own) if !name.is_empty() && Form::named(name).is_none() => {
            TermKind::Function(name.clone(), own.iter().chain(more).cloned().collect())
        }
        TermKind::Unary(UnaryOp::Minus, inner) => {
            TermKind::Unary(UnaryOp::Minus, Box::new(deeper(|| extended(inner, more))?))
        }
        _ => return None,
    };
    Some(Term { kind, span: closure.span })
}

/// The goals of the literals in `body`. A literal with an error is skipped, since lowering reports that error later.
pub fn valid_goals(body: &[BodyItem], usage: &Usage, dialect: Dialect) -> Vec<Goal> {
    let goals = |item: &BodyItem| match item {
        BodyItem::Literal(literal) => {
            Goals::new(Some(usage), dialect).of_literal(literal).unwrap_or_default()
        }
        _ => Vec::new(),
    };
    body.iter().flat_map(goals).collect()
}

/// Makes the goals of one body.
pub struct Goals<'a> {
    /// What the program defines. It is `None` for `library.pl`, which calls only built-in predicates.
    usage: Option<&'a Usage>,
    dialect: Dialect,
    depth: usize,
    /// The built-in predicates that it has met, with their names, arities and places.
    pub used: Vec<(BuiltIn, Name, usize, Span)>,
}

impl<'a> Goals<'a> {
    pub fn new(usage: Option<&'a Usage>, dialect: Dialect) -> Self {
        Self { usage, dialect, depth: 0, used: Vec::new() }
    }

    pub fn of_literal(&mut self, literal: &Literal) -> Result<Vec<Goal>, Diagnostic> {
        match &literal.kind {
            LiteralKind::Atom(term) => self.of_term(term, literal.sign, literal.span),
            _ => Ok(vec![Goal::Literal(literal.clone())]),
        }
    }

    fn built_in(&self, name: &str, arity: usize) -> Option<BuiltIn> {
        match self.usage {
            Some(usage) => usage.built_in(name, arity, self.dialect),
            None if library::defines(name, arity) => Some(BuiltIn::Library),
            None => BuiltIn::named(name, arity, self.dialect),
        }
    }

    fn conjunction<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Vec<Goal>, Diagnostic> {
        let mut goals = Vec::new();
        for term in terms {
            goals.extend(self.of_term(term, Sign::Positive, term.span)?);
        }
        Ok(goals)
    }

    fn disjunction(&mut self, terms: &[Term], sign: Sign, span: Span) -> Result<Vec<Goal>, Diagnostic> {
        let branches = terms.iter().map(|term| self.of_term(term, sign, term.span));
        Ok(vec![Goal::Or(branches.collect::<Result<_, _>>()?, span)])
    }

    pub fn of_term(&mut self, term: &Term, sign: Sign, span: Span) -> Result<Vec<Goal>, Diagnostic> {
        if self.depth == MAX_GOAL_DEPTH {
            let message = format!("goals are nested deeper than the limit of {MAX_GOAL_DEPTH} levels");
            return Err(Diagnostic::error(message).at(span));
        }
        self.depth += 1;
        let goals = deeper(|| self.classify(term, sign, span));
        self.depth -= 1;
        goals
    }

    fn classify(&mut self, term: &Term, sign: Sign, span: Span) -> Result<Vec<Goal>, Diagnostic> {
        if let Some(terms) = conjuncts(term) {
            return Ok(signed(self.conjunction(terms)?, sign, span));
        }
        if let Some(terms) = disjuncts(term) {
            return Ok(signed(self.disjunction(terms, Sign::Positive, span)?, sign, span));
        }
        let is_built_in = |atom: &Term| match &atom.kind {
            TermKind::Function(name, arguments) => self.built_in(name, arguments.len()).is_some(),
            _ => false,
        };
        let atom = || Ok(vec![Goal::Literal(Literal { sign, kind: LiteralKind::Atom(term.clone()), span })]);
        let no_goal = || Err(Diagnostic::error("expected a goal, found only a term").at(term.span));
        match &term.kind {
            TermKind::Pool(atoms) if atoms.iter().any(is_built_in) => self.disjunction(atoms, sign, span),
            TermKind::Pool(_) => atom(),
            TermKind::Unary(UnaryOp::Minus, inner) if !matches!(inner.kind, TermKind::Variable(_)) => atom(),
            TermKind::Variable(_) | TermKind::Anonymous | TermKind::Unary(UnaryOp::Minus, _) => {
                let (name, arguments) = ("call".into(), vec![term.clone()]);
                Ok(vec![Goal::BuiltIn(Call { kind: BuiltIn::Call, name, arguments, sign, span })])
            }
            TermKind::Function(name, arguments) => {
                match (self.built_in(name, arguments.len()), Form::named(name)) {
                    (Some(kind), _) => {
                        self.used.push((kind, name.clone(), arguments.len(), span));
                        self.expand(Call {
                            kind,
                            name: name.clone(),
                            arguments: arguments.to_vec(),
                            sign,
                            span,
                        })
                    }
                    (_, None) if !name.is_empty() => atom(),
                    (_, Some(Form::Is | Form::Same | Form::Different)) => atom(),
                    _ => no_goal(),
                }
            }
            _ => no_goal(),
        }
    }

    /// The goals that a call of any built-in predicate stands for.
    fn expand(&mut self, call: Call) -> Result<Vec<Goal>, Diagnostic> {
        let Call { kind, sign, span, .. } = call;
        let literal = |kind| Ok(vec![Goal::Literal(Literal { sign, kind, span })]);
        let goals = match (kind, &call.arguments[..]) {
            (BuiltIn::Truth(truth), _) => return literal(LiteralKind::Boolean(truth)),
            (BuiltIn::Output, _) => return literal(LiteralKind::Boolean(true)),
            (BuiltIn::Relation(relation), [left, right]) => {
                let link = Guard { relation, term: right.clone() };
                return literal(LiteralKind::Comparison(left.clone(), vec![link]));
            }
            (BuiltIn::Evaluation(form), _) => {
                return literal(LiteralKind::Atom(function(form.name(), call.arguments, span)));
            }
            (BuiltIn::Negation, [goal]) => return self.of_term(goal, sign.negated(), span),
            (BuiltIn::Call, [goal]) => return self.of_term(goal, sign, span),
            (BuiltIn::Call, [closure, more @ ..]) if let Some(goal) = extended(closure, more) => {
                return self.of_term(&goal, sign, span);
            }
            (BuiltIn::Unsupported, arguments) => return Err(unsupported(&call.name, arguments.len(), span)),
            (BuiltIn::Conjunction, terms) => self.conjunction(terms)?,
            (BuiltIn::Disjunction, terms) => self.disjunction(terms, Sign::Positive, span)?,
            (BuiltIn::Findall, [template, goal, list]) => {
                let goals = self.conjunction([goal])?;
                vec![Goal::Findall { template: template.clone(), goals, list: list.clone(), span }]
            }
            (BuiltIn::Forall, [condition, action]) => self.forall(condition, action, span)?,
            (BuiltIn::AggregateAll, [aggregate, goal, result]) => {
                self.aggregate_all(aggregate, goal, result, span)?
            }
            _ => return Ok(vec![Goal::BuiltIn(call)]),
        };
        Ok(signed(goals, sign, span))
    }

    /// Translates `forall` as: there is no instance of `condition` for which `action` fails.
    fn forall(&mut self, condition: &Term, action: &Term, span: Span) -> Result<Vec<Goal>, Diagnostic> {
        let (mut condition, action) = (self.conjunction([condition])?, self.conjunction([action])?);
        // The variables inside a goal that is passed in must be local too, and only `findall` makes them so.
        let is_dynamic = condition.iter().chain(&action).any(Goal::is_dynamic);
        let empty = || function(Form::Empty.name(), [], span);
        let never = |goals| match is_dynamic {
            true => Goal::Findall { template: empty(), goals, list: empty(), span },
            false => Goal::Not(goals, span),
        };
        condition.push(never(action));
        Ok(vec![never(condition)])
    }

    /// Translates `aggregate_all` into a `findall` and a call that computes the result from its list.
    fn aggregate_all(
        &mut self,
        aggregate: &Term,
        goal: &Term,
        result: &Term,
        span: Span,
    ) -> Result<Vec<Goal>, Diagnostic> {
        let [list, value] = ["list", "value"].map(|of| variable(&format!("#{of}{}", self.used.len()), span));
        let (name, arguments) = match &aggregate.kind {
            TermKind::Function(name, arguments) => (&**name, &arguments[..]),
            _ => ("", &[][..]),
        };
        let mut goals = self.conjunction([goal])?;
        let (summary, template) = match (name, arguments) {
            ("count", []) => ("length", Term { kind: TermKind::Integer(1), span }),
            ("bag", [template]) => ("'='", template.clone()),
            ("set", [template]) => ("sort", template.clone()),
            ("sum", [_]) => ("sum_list", value.clone()),
            ("max", [_]) => ("max_list", value.clone()),
            ("min", [_]) => ("min_list", value.clone()),
            _ => {
                let help = "there are `count`, `sum(X)`, `max(X)`, `min(X)`, `bag(X)` and `set(X)`";
                return Err(Diagnostic::error("this aggregate is not supported")
                    .at(aggregate.span)
                    .help(help));
            }
        };
        if template == value {
            let evaluation = function(Form::Is.name(), [value, arguments[0].clone()], span);
            goals.extend(self.conjunction([&evaluation])?);
        }
        let summary = function(summary, [list.clone(), result.clone()], span);
        let summary = Goals::new(None, self.dialect).conjunction([&summary])?;
        Ok([Goal::Findall { template, goals, list, span }].into_iter().chain(summary).collect())
    }
}

impl Call {
    /// Whether this argument is a number, so that no operator in it makes a pair.
    pub fn is_numeric(&self, index: usize) -> bool {
        match (self.kind, &*self.name) {
            (BuiltIn::Between, _) | (_, "succ" | "plus") => true,
            (BuiltIn::Primitive(Primitive::Length), _) => index == 1,
            (_, "nth0" | "nth1") => index == 0,
            (_, "numlist") => index < 2,
            _ => false,
        }
    }
}

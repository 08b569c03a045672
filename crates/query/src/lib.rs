//! Answers queries to normal programs top-down, without grounding.
//!
//! The method is coinductive resolution over the rules and their duals, as in Galliwasp and s(ASP). It follows Elmer
//! Salazar's thesis. The goals of the current proof are the coinductive hypotheses. A goal that is already among them
//! closes a cycle, and the [`Semantics`] decides whether that cycle succeeds. Under the well-founded and Fitting
//! semantics the engine searches twice: first for a proof that the query is true, and then for a proof that neither the
//! query nor its negation is false.
//!
//! | module | job |
//! |---|---|
//! | `read` | turns the text into a [`Program`], or into statements for the grounder |
//! | `analysis` | derives properties of each predicate from the call graph |
//! | `engine` | proves the query, with a stack of tasks, a stack of choice points and trails |
//! | `store` | holds terms with variables; ground terms are interned, so a goal with a long list is hashed in one step |
//! | `index` | indexes the clauses on any argument, when a goal first needs that |
//! | `semantics` | says which cycles succeed |
//! | `answer` | turns a proof into bindings, a partial model and a justification |
//!
//! # Differences from the thesis
//!
//! The engine departs from the thesis where its method would give wrong answers or would not terminate.
//!
//! | case | what the engine does | what would happen otherwise |
//! |---|---|---|
//! | cycles through finished goals | A goal remembers the ancestor that its proof depends on. It is proved anew where reusing it would close a cycle that the semantics rejects. | `a :- not b, c. b :- not c. c :- a.` would prove `a`. |
//! | loop variables | Every variable of a hypothesis stands for one value, and disequality constraints keep opposite hypotheses apart. | Loop variables would need inference rules of their own. |
//! | `forall` | A positive body atom supplies its *candidates*, the instances that may be true. They come from tabled resolution that ignores the negations whose value depends on the model. Only the remaining variables are refuted for an arbitrary value. | `:- p(X), p(Y), X \= Y.` would disunify two unbound variables. |
//! | a choice for all values | If a later hypothesis contradicts the choice, the rule is refuted again for that value. | Answers would be lost. |
//! | left recursion | A call that repeats an ancestor, or calls a finite relation, takes its values from the candidates. | The search would not terminate. |
//! | odd loops | A loop is not checked if an argument shrinks with each call. | `even(s(X)) :- not even(X).` would be checked for all terms. |
//! | repeated work | A ground goal whose proof makes no choice and uses no outer hypothesis becomes a *lemma*, which survives backtracking with its proof. Failures are tabled in the same way. | Every path of a graph would be tried. |
//! | repeated calls with variables | A recursion over numbers that makes the same call twice takes its values from the candidates. | Fibonacci numbers would take exponential time. |
//!
//! # Built-in predicates
//!
//! Most built-in predicates are ordinary clauses, so they need no dual rules or semantics of their own.
//!
//! | predicates | implementation |
//! |---|---|
//! | the list predicates | They are clauses in `read/library.pl`. Each call site has its own copy, which keeps callers apart in the call graph and lets messages point at the call. |
//! | `call/N` | It has a clause such as `call(p(X)) :- p(X).` for each name that occurs in a term of the program. |
//! | `(a ; b)`, `not (a, b)`, `forall` | They become auxiliary predicates. |
//! | `findall` | It runs a nested search without hypotheses. If its goal depends on choices, it proves each candidate true or false instead. |
//! | type tests, `length`, sorting | The engine evaluates them directly. |

mod analysis;
mod answer;
mod arithmetic;
mod engine;
mod index;
mod primitive;
mod program;
mod read;
mod semantics;
mod store;

pub use answer::{Answer, Ground, Speller, Step};
pub use engine::{Halt, Options, Search};
pub use program::Program;
pub use read::{ANSWER, Grounded, Input, Obstacle, Reading, Usage};
pub use semantics::Semantics;

"""Seeded random programs with variables, over a domain so small that grounding always ends.

Most rules are safe by construction. A few are not, so that safety is compared too.
"""

import random
from collections.abc import Callable

PREDICATES = [("a", 0), ("b", 0), ("c", 0), ("p", 1), ("q", 1), ("r", 1), ("e", 2), ("-p", 1), ("-a", 0)]
RELATIONS = ["<", "<=", ">", ">=", "=", "!="]
FUNCTIONS = ["#count", "#sum", "#sum", "#sum+", "#min", "#max"]
# Weights and priorities that are no number, or have no value, for some or all values of a variable.
NO_NUMBERS = ["k", "-k", '"s"', "#inf", "#sup", "()", "f({})", "(k;{})", "1/0", "2/({}-1)", "k+{}", "|k|", "(1..k)"]
OPERATORS = ["+", "+", "-", "*", "/", "\\", "&", "?", "^"]


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.predicates = self.random.sample(PREDICATES, self.random.randint(3, 6))
        # How often the rarer constructs come up in this program.
        self.rare_rate = self.random.choice([0.2, 1.0, 1.0, 2.0])
        # All externals get one value. If an atom had several, clingo's order of grounding would decide between them.
        self.external = self.random.choice(["", " [true]", " [free]", " [free]", " [false]"])

    def rarely(self, share: float) -> bool:
        return self.random.random() < share * self.rare_rate

    def some(self, least: int, most: int, make: Callable[[], str]) -> list[str]:
        return [make() for _ in range(self.random.randint(least, most))]

    def constant(self) -> str:
        if self.rarely(0.08):
            return self.random.choice(["k", "n", "-k", "f(1)", "f(2)", "(1,2)", '"s"', "#inf", "#sup", "-1", "0"])
        return str(self.random.randint(1, 3))

    def simple(self, bound: list[str]) -> str:
        if self.rarely(0.002):
            return "U"
        return self.random.choice(bound) if bound and self.random.random() < 0.75 else self.constant()

    def term(self, bound: list[str]) -> str:
        if self.rarely(0.1):
            return f"{self.simple(bound)}{self.random.choice(OPERATORS)}{self.simple(bound)}"
        if self.rarely(0.04):
            return self.random.choice(["-{}", "|{}-2|", "f({})", "({},1)", "{}**2", "~{}"]).format(self.simple(bound))
        return self.several(bound)

    def several(self, bound: list[str]) -> str:
        if self.rarely(0.04):
            return f"({self.simple(bound)}..{self.random.randint(1, 3)})" if not bound else "(1..2)"
        if self.rarely(0.04):
            return f"({self.simple(bound)};{self.simple(bound)})"
        return self.simple(bound)

    def atom(self, argument: Callable[[], str]) -> str:
        name, arity = self.random.choice(self.predicates)
        return f"{name}({','.join(self.some(arity, arity, argument))})" if arity else name

    def head_atom(self, bound: list[str]) -> str:
        # Arithmetic in a head is cut back to the domain.
        return self.atom(lambda: f"({self.simple(bound)}+1)\\3" if self.rarely(0.08) else self.several(bound))

    def binder(self, bound: list[str], names: str) -> str:
        """A literal that binds variables out of `names`, which it adds to `bound`."""
        before = list(bound)

        def variable() -> str:
            bound.append(self.random.choice(names))
            return bound[-1]

        def argument() -> str:
            if self.rarely(0.1):
                return "_"
            if self.rarely(0.06):
                return self.random.choice(["f({})", "({},_)"]).format(variable())
            return variable() if self.random.random() < 0.8 else self.term(before)

        if self.rarely(0.2):
            forms = ["d({})", "{} = 1..3", "d({}+1)", "d(2*{}-1)", "d(-{})", "0 < {} < 3", "({},1) = (2,1)"]
            return self.random.choice(forms).format(variable())
        return self.atom(argument)

    def test(self, bound: list[str], may_project: bool = True) -> str:
        if self.rarely(0.02):
            return self.random.choice(["#true", "#false", "not #true", "not #false"])
        if self.random.random() < 0.2:
            length, is_negated = 1 + self.rarely(0.2), self.rarely(0.2)
            # clingo takes a negated chain for true if it can tell from the text that a term is undefined.
            term = self.several if is_negated and length > 1 else self.term
            links = self.some(length, length, lambda: f"{self.random.choice(RELATIONS)} {term(bound)}")
            return f"{'not ' * is_negated}{term(bound)} {' '.join(links)}"
        sign = self.random.choice(["", "", "not ", "not ", "not ", "not not "])
        atom = self.atom(lambda: "_" if may_project and self.rarely(0.1) else self.term(bound))
        # clingo takes `not -p(_)` for unsafe.
        return sign + (atom.lstrip("-") if "_" in atom else atom)

    def condition(self, bound: list[str], least: int = 0) -> list[str]:
        binders = self.some(least, 1 + self.rarely(0.3), lambda: self.binder(bound, "AB"))
        return binders + self.some(0, self.random.random() < 0.4, lambda: self.test(bound))

    def element(self, bound: list[str], make: Callable[[list[str]], str], least: int = 0) -> str:
        inner = list(bound)
        condition = self.condition(inner, least)
        return make(inner) + (" : " + ", ".join(condition) if condition else "")

    def weight(self, bound: list[str]) -> str:
        if self.rarely(0.12):
            return self.random.choice(NO_NUMBERS).format(self.simple(bound))
        return str(self.random.randint(-2, 3)) if self.random.random() < 0.4 else self.term(bound)

    def weighted(self, bound: list[str], priority: str = "") -> str:
        rest = self.some(0, 1, lambda: self.weight(bound) if self.rarely(0.1) else self.simple(bound))
        return ",".join([self.weight(bound) + priority, *rest])

    def tuple(self, bound: list[str]) -> str:
        """The tuple of an aggregate element. Unlike the tuple of a cost, it may be empty."""
        return "" if self.rarely(0.05) else self.weighted(bound)

    def guarded(self, core: str, bound: list[str]) -> str:
        def guard() -> str:
            return str(self.random.randint(-1, 4)) if self.random.random() < 0.7 else self.term(bound)

        def relation() -> str:
            return self.random.choice([*RELATIONS, "", ""])

        sides = self.random.choice(["l", "l", "r", "r", "lr", ""])
        return f"{f'{guard()} {relation()} ' * ('l' in sides)}{core}{f' {relation()} {guard()}' * ('r' in sides)}"

    def aggregate(self, bound: list[str]) -> str:
        if self.random.random() < 0.35:
            elements = self.some(0, 3, lambda: self.element(bound, lambda inner: self.test(inner, False)))
            return f"{{ {'; '.join(elements)} }}"
        elements = self.some(1, 3, lambda: self.element(bound, self.tuple, 1))
        return f"{self.random.choice(FUNCTIONS)} {{ {'; '.join(elements)} }}"

    def body(self, bound: list[str]) -> list[str]:
        items = self.some(0, 2, lambda: self.binder(bound, "XYZ"))
        if self.rarely(0.1):
            items += [f"N = {self.aggregate(bound)}", "-2 < N", "N < 4"]
            bound.append("N")
        items += self.some(0, 2 if items else 1, lambda: self.test(bound))
        if self.rarely(0.3):
            items.append(
                self.random.choice(["", "", "", "not ", "not not "]) + self.guarded(self.aggregate(bound), bound)
            )
        if self.rarely(0.12):
            items.append(self.element(bound, self.test, 1))
        self.random.shuffle(items)
        return items

    def bounded_elements(self, bound: list[str], make: Callable[[list[str]], str]) -> str:
        """Elements whose conditions do not depend on the head.

        In a disjunction or between bounds, such a dependency makes clingo lose answers.
        """

        def element() -> str:
            if self.random.random() < 0.4:
                return make(bound)
            return f"{make([*bound, 'A'])} : {self.random.choice(['d(A)', 's(A)', 'd(A), not s(A)', 's(A), s(A+1)'])}"

        return "; ".join(self.some(1, 3, element))

    def head(self, bound: list[str]) -> str:
        kind = self.random.random()
        if kind < 0.12:
            return f"{{ {'; '.join(self.some(1, 3, lambda: self.element(bound, self.head_atom)))} }}"
        if kind < 0.2:
            return self.guarded(f"{{ {self.bounded_elements(bound, self.head_atom)} }}", bound)
        if kind < 0.27:
            elements = self.bounded_elements(bound, lambda inner: f"{self.tuple(inner)} : {self.head_atom(inner)}")
            if self.random.random() < 0.3:
                return f"{self.random.choice(FUNCTIONS)} {{ {elements} }}"
            # Under the guards of a head, clingo's #sum+ does not ignore negative weights.
            function = self.random.choice([name for name in FUNCTIONS if name != "#sum+"])
            return self.guarded(f"{function} {{ {elements} }}", bound)
        if kind < 0.36:
            return " | ".join(self.some(2, 3, lambda: self.disjunct(bound)))
        if kind < 0.42:
            return self.bounded_elements(bound, self.conditional_disjunct)
        return self.head_atom(bound)

    def disjunct(self, bound: list[str]) -> str:
        literal = self.test(bound, False) if self.rarely(0.1) else ""
        # The arithmetic in a positive atom of `test` could leave the domain.
        return literal if " " in literal or "#" in literal else self.head_atom(bound)

    def conditional_disjunct(self, bound: list[str]) -> str:
        """A disjunct with a condition, in a form that clingo gets right.

        clingo's answers are wrong if the disjunction is on a cycle, has a comparison, or pools terms whose variables
        differ.
        """
        term = self.random.choice(["{}", "{}", "{}", "({0};f({0}))", "({},1..2)"]).format(self.simple(bound))
        return f"not {self.atom(lambda: term)}" if self.rarely(0.1) else f"g({term})"

    def cost(self, bound: list[str]) -> str:
        priority = self.weight(bound) if self.rarely(0.2) else self.simple(bound)
        return self.weighted(bound, f"@{priority}" * (self.random.random() < 0.4))

    def directive(self) -> str:
        kind = self.random.choice(["weak", "minimize", "maximize", "external", "project", "edge", "heuristic"])
        if kind in ("minimize", "maximize"):
            return f"#{kind} {{ {'; '.join(self.some(1, 2, lambda: self.element([], self.cost, 1)))} }}."
        bound: list[str] = []
        body = "; ".join(self.body(bound))
        ending = f"{' : ' * bool(body)}{body}."
        if kind == "weak":
            return f":~ {body}. [{self.cost(bound)}]"
        if kind == "edge":
            pairs = self.some(1, 2, lambda: f"{self.several(bound)},{self.simple(bound)}")
            return f"#edge ({'; '.join(pairs)}){ending}"
        if kind == "heuristic":
            return f"#heuristic {self.head_atom(bound)}{ending} [{self.random.randint(-1, 2)}@1, sign]"
        if kind == "project":
            name, arity = self.random.choice(self.predicates)
            return self.random.choice([f"#project {name}/{arity}.", f"#project {self.head_atom(bound)}{ending}"])
        # The instances of an external depend on how far a grounder simplifies its body, so this body has only facts.
        return f"#external x({self.random.choice(['1', 'X', 'X+1', '1..X'])}) : d(X), X < 3.{self.external}"

    def statement(self) -> str:
        bound: list[str] = []
        body = "; ".join(self.body(bound))
        if self.rarely(0.03):
            return f"#show shown({self.term(bound)}){' : ' * bool(body)}{body}."
        if body and self.random.random() < 0.08:
            return f":- {body}."
        # clingo mixes up a local variable of a choice with one of the same name that has bounds in the body.
        head = self.head(bound).replace("A", "C").replace("B", "D")
        return f"{head}{' :- ' * bool(body)}{body}."

    def program(self) -> str:
        lines = ["d(1..3).", self.random.choice(["#const n = 2.", "#const n = 1. [default] #const n = 2. [override]"])]
        lines += self.some(0, 2, lambda: f"{self.head_atom([])}.")
        lines.append(f"{{ {'; '.join(self.some(1, 4, lambda: self.head_atom([])))} }}.")
        lines += self.some(1, 6, self.statement)
        if self.random.random() < 0.15:
            # Saturation, which makes head cycles.
            first, second, third = (self.head_atom([]) for _ in range(3))
            lines += [f"{first} | {second}.", f"{first} :- {third}.", f"{second} :- {third}."]
            lines.append(f"{third} :- {self.random.choice([first, second])}, {self.test([])}.")
        lines += self.some(0, 3 * (self.random.random() < 0.5), self.directive)
        if any("#external" in line for line in lines):
            lines.append(f"{self.head_atom(['X'])} :- x(X), not x(X+1).")
        if any("g(" in line for line in lines):
            lines += self.some(0, 2, lambda: f"g({self.constant()}) :- g({self.constant()}), {self.test([])}.")
        if any("s(C" in line for line in lines):
            lines.append("{ s(1..2) }.")
        if self.rarely(0.1):
            lines += [f"#show {name}/{arity}." for name, arity in self.random.sample(self.predicates, 2)]
        if self.rarely(0.05):
            lines.append(f"#const k = {self.random.choice(['k', 'f(k)', '-k', '(n,k)', 'n'])}.")
        if self.rarely(0.02):
            lines.append(f"#defined z/0. #program other(k). {self.head_atom([])}. #program base.")
        if self.random.random() < 0.03:
            lines += self.steps()
        return "\n".join(lines) + "\n"

    def steps(self) -> list[str]:
        """Each step defines only atoms of its own, as clingo requires."""

        def timed(part: str, head: Callable[[str], str]) -> str:
            bound: list[str] = []
            earlier = self.random.choice(["u({},t-1)", "not u({},t-1)", "v({},t)", "not v({},t+1)", "not u({},t)"])
            body = [
                self.binder(bound, "X"),
                earlier.format(self.simple(bound)),
                *self.some(0, 1, lambda: self.test(bound)),
            ]
            return f"#program {part}(t). {head(self.simple(bound))} :- {'; '.join(body)}."

        heads = ["u({},t)", "{{ u({},t) }}", "v({},t)", "u({0},t) | v({0},t)"]
        lines = [f"#include <incmode>. #const imax = {self.random.randint(1, 4)}. #program base. {{ u(1,0) }}."]
        lines += self.some(1, 3, lambda: timed("step", self.random.choice(heads).format))
        lines.append(f"#program check(t). :- query(t), {self.random.choice(['t < 2', 'not u(_,t)', 'u(1,t)'])}.")
        lines += self.some(0, 1, lambda: self.random.choice(["#const imin = 2.", '#const istop = "UNSAT".']))
        return lines


def random_program(seed: int) -> str:
    return Generator(seed).program()


def shrunk(text: str, fails: Callable[[str], object]) -> str:
    """The program without the lines that the failure does not need."""
    for number in reversed(range(text.count("\n"))):
        lines = text.splitlines(keepends=True)
        shorter = "".join(lines[:number] + lines[number + 1 :])
        text = shorter if fails(shorter) else text
    return text

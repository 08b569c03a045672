"""Random texts that use every form of clingo's grammar, with blanks and comments between their tokens."""

import random

GAPS = [" "] * 12 + ["  ", "\n", "\r\n", "\t", " % é; (\n", " %* a %* ) *% *% ", " #! x\n"]
RELATIONS = ["<", "<=", ">", ">=", "=", "==", "!=", "<>"]
FUNCTIONS = ["#count", "#sum", "#sum+", "#min", "#max"]


class Generator:
    """Each method gives text in which a space stands between any two tokens."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *options):
        option = self.random.choice(options)
        return option() if callable(option) else option

    def some(self, item, separator, least=0):
        return f" {separator} ".join(item() for _ in range(self.random.randint(least, 2)))

    def term(self, depth=2, is_constant=False):
        leaf = self.pick("a", "b'", "0", "12", "0x1f", '"%é\\n"', "#inf", "#sup", "@f", *["X", "_"] * (not is_constant))
        if depth == 0 or self.random.random() < 0.4:
            return leaf

        def inner():
            return self.term(depth - 1, is_constant)

        def pool(item):
            return item() if is_constant else self.some(item, ";", 1)

        def tuple_():
            return self.some(inner, ",") + self.pick("", "", " ,")

        return self.pick(
            lambda: f"{self.pick('-', '~')} {inner()}",
            lambda: f"| {pool(inner)} |",
            lambda: f"{inner()} {self.pick(*'+-*/&?^', '**', chr(92), '+' if is_constant else '..')} {inner()}",
            lambda: f"( {pool(tuple_)} )",
            lambda: f"( {inner()} )",
            lambda: f"{self.pick('f', '@ g')} ( {pool(lambda: self.some(inner, ','))} )",
        )

    def name(self):
        return self.pick("p", lambda: f"q ( {self.some(lambda: self.some(self.term, ','), ';', 1)} )")

    def atom(self):
        return self.pick("", "", "- ") + self.name()

    def sign(self):
        return self.pick("", "", "not ", "not not ")

    def guard(self):
        return f"{self.pick(*RELATIONS)} {self.term(1)}"

    def literal(self):
        return self.sign() + self.pick(
            self.atom, self.atom, "#true", "#false", lambda: f"{self.term(1)} {self.some(self.guard, '', 1)}"
        )

    def condition(self):
        return self.pick("", lambda: f" : {self.some(self.literal, ',')}")

    def conditional(self):
        return self.literal() + self.condition()

    def aggregate(self, is_head):
        def element():
            if is_head:
                return f"{self.some(self.term, ',')} : {self.conditional()}"
            return self.pick(lambda: self.some(self.term, ",", 1) + self.condition(), lambda: f": {self.literal()}")

        left = self.pick("", lambda: f"{self.term(1)} {self.pick('', *RELATIONS)}")
        function, item = self.pick(("", self.conditional), (self.pick(*FUNCTIONS), element))
        return f"{left} {function} {{ {self.some(item, ';')} }} {self.pick('', self.guard, self.term)}"

    def theory_term(self, depth=2):
        def inner():
            return self.theory_term(depth - 1)

        return self.pick(
            *["a", "X", "3", '"s"', "#inf"],
            *[
                lambda: f"{self.pick('-', 'not', '+ ;;')} {inner()}",
                lambda: f"{inner()} {self.pick('+', '..', '<= -')} {inner()}",
                lambda: self.pick("( {} )", "[ {} ]", "{{ {} }}", "f ( {} )").format(self.some(inner, ",")),
                lambda: f"( {inner()} , )",
            ]
            * (2 * depth),
        )

    def theory_atom(self):
        elements = self.some(lambda: self.some(self.theory_term, ",", 1) + self.condition(), ";")
        guard = self.pick("", lambda: f">= {self.theory_term()}")
        return f"& {self.name()} " + self.pick("", f"{{ {elements} }} {guard}")

    def body(self):
        def item():
            nested = self.pick(lambda: self.aggregate(False), self.theory_atom)
            return self.pick(self.literal, self.conditional, self.sign() + nested)

        return self.some(item, ";", 1)

    def head(self):
        return self.pick(lambda: self.some(self.conditional, ";", 1), lambda: self.aggregate(True), self.theory_atom)

    def cost(self):
        return self.term() + self.pick("", f" @ {self.term()}") + self.pick("", f" , {self.some(self.term, ',', 1)}")

    def theory(self):
        def operator():
            return f"{self.pick('+', 'not', '<=>')} : 3 , {self.pick('unary', 'binary , left', 'binary , right')}"

        def definition():
            guard = self.pick("", f"{{ {self.some(lambda: '<=', ',')} }} , t ,")
            place = self.pick("head", "body", "any", "directive")
            return self.pick(f"t {{ {self.some(operator, ';')} }}", f"& p / 1 : t , {guard} {place}")

        return f"#theory x {{ {self.some(definition, ';')} }} ."

    def statement(self):
        term, body = self.term, self.pick("", lambda: f": {self.body()}")
        return self.pick(
            *[lambda: f"{self.head()} {self.pick('', ':-', f':- {self.body()}')} ."] * 5,
            lambda: f":- {self.pick('', self.body)} .",
            lambda: f":~ {self.pick('', self.body)} . [ {self.cost()} ]",
            lambda: f"#{self.pick('min', 'max')}imize {{ {self.some(lambda: self.cost() + self.condition(), ';')} }} .",
            lambda: f"#const n = {term(2, True)} . {self.pick('', '[ default ]', '[ override ]')}",
            lambda: self.pick("#show .", "#show\t-p/2.", "#defined - p / 1 .", "#project p / 0 ."),
            lambda: f"#show {self.pick('a', 'X')} + ( {term()} ) {body} .",
            lambda: f"#external {self.atom()} {body} . {self.pick('', f'[ {term()} ]')}",
            lambda: f"#project {self.atom()} {body} .",
            lambda: f"#edge ( {self.some(lambda: f'{term()} , {term()}', ';', 1)} ) {body} .",
            lambda: f"#heuristic {self.atom()} {body} . [ {term()} {self.pick('', f'@ {term()}')} , {term()} ]",
            lambda: f"#program p {self.pick('', '( )', '( a )', '( a , bb )')} .",
            lambda: "#script(lua) x = 1 % 2 #end .",
            self.theory,
        )

    def program(self):
        tokens = " ".join(self.statement() for _ in range(3)).split(" ")
        return "".join(token + self.random.choice(GAPS) for token in tokens if token)

"""Makes the controls that several test files start from."""


def grounded(clingo, program, arguments=("0",)):
    """A control of the module `clingo` with `program` grounded. Its warnings are dropped."""
    control = clingo.Control(list(arguments), logger=lambda code, message: None)
    control.add(program)
    control.ground()
    return control

"""The text that a student starts from, in a box or a handout."""

import ast


def starter(name: str, solution: str) -> str:
    """The imports of the code ``solution``, and a blank for the answer ``name``.

    If the solution defines that name as a function, the blank is under its ``def``
    line. Nothing else is taken: no default, decorator, docstring or comment.

    >>> print(starter("area", "from math import pi\\ndef area(r): return pi * r**2"))
    from math import pi
    <BLANKLINE>
    <BLANKLINE>
    def area(r):
        return ...
    """
    imports, blank = [], f"{name} = ..."
    for node in ast.parse(solution).body:
        match node:
            case ast.Import() | ast.ImportFrom():
                imports.append(ast.unparse(node))
            case ast.FunctionDef(name=bound, args=given) if bound == name:
                blank = _blank_function(name, given)
            case ast.Assign([ast.Name(bound)], ast.Lambda(given)) if bound == name:
                blank = _blank_function(name, given)
    gap = "\n\n\n" if blank.startswith("def ") else "\n\n"
    return gap.join(filter(None, ["\n".join(dict.fromkeys(imports)), blank]))


def _blank_function(name: str, given: ast.arguments) -> str:
    names = [parameter.arg for parameter in (*given.posonlyargs, *given.args)]
    required = names[: len(names) - len(given.defaults)]
    return f"def {name}({', '.join(required or names)}):\n    return ..."

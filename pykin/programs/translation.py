"""Prints a program, which is written in a small part of Python, as Python, JavaScript or C.

That part is described in `portable`. Whatever the wanted functions do not use is left out.
"""

import ast
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

_LINE = 100
_INDENT = "    "
_OPERATORS: dict[type, tuple[str, int]] = {
    ast.Or: ("||", 2),
    ast.And: ("&&", 3),
    ast.Eq: ("==", 4),
    ast.NotEq: ("!=", 4),
    ast.Lt: ("<", 4),
    ast.LtE: ("<=", 4),
    ast.Gt: (">", 4),
    ast.GtE: (">=", 4),
    ast.Add: ("+", 5),
    ast.Sub: ("-", 5),
    ast.Mult: ("*", 6),
    ast.Div: ("/", 6),
    ast.FloorDiv: ("/", 6),
    ast.Mod: ("%", 6),
}
# How tightly these bind, beside the operators.
_CHOICE, _AND, _COMPARISON, _SIGN, _ATOM = 1, 3, 4, 7, 8
MATHS = ("atan2", "ceil", "cos", "floor", "sin", "sqrt", "tan")


def _defined(statement: ast.stmt) -> str:
    return statement.name if isinstance(statement, ast.FunctionDef) else ast.unparse(_parts(statement)[0][0])


def _parts(statement: ast.stmt) -> list[tuple[ast.expr, ast.expr]]:
    """What an assignment assigns to, with each value. Several must not depend on each other."""
    if isinstance(statement, ast.AnnAssign) and statement.value:
        return [(statement.target, statement.value)]
    assert isinstance(statement, ast.Assign)
    (target,), value = statement.targets, statement.value
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        return list(zip(target.elts, value.elts, strict=True))
    return [(target, value)]


def names_in(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _wrapped(line: str, indent: str) -> list[str]:
    """Lines that are broken between the terms of a sum, or after a comma, if they can be."""
    if len(indent + line) <= _LINE:
        return [indent + line]
    glued = re.sub(
        r'"[^"]*"| [*/] |(?<= [-+?:]) |(?<=&&) |(?<= if) ', lambda found: found[0].replace(" ", "\0"), line
    )
    lines = textwrap.wrap(
        glued,
        _LINE,
        initial_indent=indent,
        subsequent_indent=indent + _INDENT,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [each.replace("\0", " ") for each in lines]


class Translator:
    """What all three languages share: the order of the statements, their comments and the blank lines."""

    comment = "#"
    gap_before_function = 2

    def __init__(self, source: str, wanted: Iterable[str]) -> None:
        self._source = source.split("\n")
        # The page's Python is told to drop docstrings, and `ast.parse` would obey.
        module = compile(source, "<program>", "exec", ast.PyCF_ONLY_AST, optimize=0)
        assert isinstance(module, ast.Module)
        statements = {_defined(each): each for each in module.body}
        needed, waiting = set[str](), list(wanted)
        while waiting:
            if (name := waiting.pop()) in statements and name not in needed:
                needed.add(name)
                waiting += names_in(statements[name])
        self.top = {name: each for name, each in statements.items() if name in needed}
        self._all = statements

    def text(self) -> str:
        lines, above = list[str](), list[str]()
        for name, statement in self._all.items():
            own = self._above(statement, "")
            # A comment on several constants stays, if any of them does.
            above = own or above
            if name not in self.top:
                above = [] if isinstance(statement, ast.FunctionDef) else above
            elif isinstance(statement, ast.FunctionDef):
                lines += [""] * self.gap_before_function + self.function(statement)
                above = [""] * self.gap_before_function
            else:
                lines += above + self.constant(name, _parts(statement)[0][1])
                above = []
        return "\n".join(lines).strip("\n") + "\n"

    def _above(self, statement: ast.stmt, indent: str) -> list[str]:
        """The comment just above a statement, and a blank line above that if there is one."""
        lines, number = list[str](), statement.lineno - 2
        while number >= 0 and (line := self._source[number].strip()).startswith("#"):
            lines.insert(0, line[1:].strip())
            number -= 1
        is_apart = number >= 0 and not self._source[number].strip()
        return [""] * is_apart + self.commented(" ".join(lines), indent)

    def commented(self, text: str, indent: str = "") -> list[str]:
        start = f"{indent}{self.comment} "
        return textwrap.wrap(text, _LINE, initial_indent=start, subsequent_indent=start)

    def block(self, statements: Sequence[ast.stmt], indent: str) -> list[str]:
        lines = [
            line
            for each in statements
            for line in (*self._above(each, indent), *self.statement(each, indent))
        ]
        return lines if lines[0] else lines[1:]

    def constant(self, name: str, value: ast.expr) -> list[str]:
        raise NotImplementedError

    def function(self, function: ast.FunctionDef) -> list[str]:
        raise NotImplementedError

    def statement(self, statement: ast.stmt, indent: str) -> Iterable[str]:
        raise NotImplementedError


def _description(function: ast.FunctionDef) -> str:
    return " ".join((ast.get_docstring(function) or "").split())


class Python(Translator):
    """It drops the annotations, and breaks long lines."""

    def _line(self, start: str, value: ast.expr, end: str, indent: str) -> list[str]:
        text = ast.unparse(value)
        text = text[1:-1] if isinstance(value, ast.Tuple) and start.endswith("= ") else text
        fits = len(indent + start + text + end) <= _LINE or isinstance(value, ast.List | ast.Call)
        return _wrapped(f"{start}{text}{end}" if fits else f"{start}({text}){end}", indent)

    def constant(self, name: str, value: ast.expr) -> list[str]:
        if isinstance(value, ast.List) and isinstance(getattr(value.elts[0], "value", 0), str):
            return _wrapped(f"{name} = [{', '.join(map(_quoted, value.elts))}]", "")
        return self._line(f"{name} = ", value, "", "")

    def function(self, function: ast.FunctionDef) -> list[str]:
        description = textwrap.wrap(
            f'"""{_description(function)}"""', _LINE, initial_indent=_INDENT, subsequent_indent=_INDENT
        )
        parameters = ", ".join(each.arg for each in function.args.args)
        return [f"def {function.name}({parameters}):", *description, *self.block(function.body[1:], _INDENT)]

    def statement(self, statement: ast.stmt, indent: str) -> Iterator[str]:
        match statement:
            case ast.For(target, over, body):
                yield from self._line(f"for {ast.unparse(target)} in ", over, ":", indent)
                yield from self.block(body, indent + _INDENT)
            case ast.While(test, body, otherwise) | ast.If(test, body, otherwise):
                yield from self._line("if " if isinstance(statement, ast.If) else "while ", test, ":", indent)
                yield from self.block(body, indent + _INDENT)
                if otherwise:
                    yield from [f"{indent}else:", *self.block(otherwise, indent + _INDENT)]
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                left = ast.unparse(target)
                yield from self._line(
                    f"{left[1:-1] if isinstance(target, ast.Tuple) else left} = ", value, "", indent
                )
            case ast.Return(ast.expr() as value):
                yield from self._line("return ", value, "", indent)
            case _:
                yield indent + ast.unparse(statement)


def _quoted(node: ast.expr) -> str:
    """A text. Only pykin's own words are ever quoted."""
    assert isinstance(node, ast.Constant)
    return f'"{node.value!s}"'


class Braces(Translator):
    """What C and JavaScript share. A variable is declared where it is first assigned."""

    comment = "//"
    gap_before_function = 1

    def __init__(self, source: str, wanted: Iterable[str]) -> None:
        super().__init__(source, wanted)
        # For each open block, its variables' types. Also those of the function that are assigned again.
        self.scopes: list[dict[str, str]] = []
        self.changing: set[str] = set()

    def name(self, name: str) -> str:
        return name

    def number(self, value: float) -> str:
        return repr(value)

    def call(self, name: str, arguments: list[str]) -> str:
        raise NotImplementedError

    def whole_quotient(self, text: str) -> tuple[str, int]:
        raise NotImplementedError

    def heading(self, function: ast.FunctionDef) -> list[str]:
        raise NotImplementedError

    def declared(self, name: str, value: ast.expr) -> str:
        """The line that declares a variable, and notes it in the innermost scope."""
        raise NotImplementedError

    def counter(self) -> str:
        raise NotImplementedError

    def expression(self, node: ast.expr, within: int = 0) -> str:
        """The code, in brackets if it binds less tightly than what it stands `within`."""
        text, binding = self._expression(node)
        return f"({text})" if binding < within else text

    def _expression(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Name(name):
                return self.name(name), _ATOM
            case ast.Constant(bool(value)):
                return str(value).lower(), _ATOM
            case ast.Constant(int(value) | float(value)):
                return self.number(value), _ATOM
            case ast.Constant():
                return _quoted(node), _ATOM
            case ast.Subscript(array, index):
                return f"{self.expression(array)}[{self.expression(index)}]", _ATOM
            case ast.Call(ast.Name(name), arguments):
                return self.call(name, [self.expression(each) for each in arguments]), _ATOM
            case ast.UnaryOp(operator, operand):
                return ("!" if isinstance(operator, ast.Not) else "-") + self.expression(
                    operand, _ATOM
                ), _SIGN
            case ast.BinOp(left, operator, right):
                sign, binding = _OPERATORS[type(operator)]
                text = f"{self.expression(left, binding)} {sign} {self.expression(right, binding + 1)}"
                return self.whole_quotient(text) if isinstance(operator, ast.FloorDiv) else (text, binding)
            case ast.BoolOp(operator, values):
                sign, binding = _OPERATORS[type(operator)]
                return f" {sign} ".join(self.expression(each, _COMPARISON) for each in values), binding
            case ast.Compare(first, operators, others):
                sides = [self.expression(each, _COMPARISON + 1) for each in (first, *others)]
                tests = (
                    f"{sides[i]} {_OPERATORS[type(each)][0]} {sides[i + 1]}"
                    for i, each in enumerate(operators)
                )
                return " && ".join(tests), _AND if operators[1:] else _COMPARISON
            case ast.IfExp(test, chosen, otherwise):
                condition, if_true = (self.expression(each, _CHOICE + 1) for each in (test, chosen))
                return f"{condition} ? {if_true} : {self.expression(otherwise)}", _CHOICE
        raise ValueError(f"No translation of {ast.unparse(node)}")

    def function(self, function: ast.FunctionDef) -> list[str]:
        self.scopes = [{each.arg: ast.unparse(each.annotation or each) for each in function.args.args}]
        self.changing = _assigned_again(function.body, set(self.scopes[0]))
        heading = self.heading(function)
        return [
            *self.commented(_description(function)),
            *heading,
            *self.block(function.body[1:], _INDENT),
            "}",
        ]

    def _inner(self, opening: str, body: Sequence[ast.stmt], indent: str, **own: str) -> list[str]:
        self.scopes.append(own)
        lines = [*_wrapped(opening + " {", indent), *self.block(body, indent + _INDENT)]
        self.scopes.pop()
        return lines

    def _counting(self, name: str, over: ast.expr) -> tuple[str, str]:
        """A loop's counter, and the loop's opening. Its end is worked out once, as in Python."""
        name, ending = "again" if name == "_" else name, ""
        if isinstance(over, ast.Tuple):
            first, last = map(ast.literal_eval, over.elts)
            test = (
                f"{name} >= {last}; {name} -= {first - last}"
                if last < first
                else f"{name} <= {last}; {name}++"
            )
            return name, f"for ({self.counter()} {name} = {first}; {test})"
        assert isinstance(over, ast.Call)
        given = [self.expression(each, _COMPARISON + 1) for each in over.args]
        start, end, step = ["0", *given, ""] if len(given) == 1 else [*given, ""][:3]
        if isinstance(over.args[0], ast.Call):
            ending, end = f", end = {end}", "end"
        advance = f"{name} += {step}" if step else f"{name}++"
        return name, f"for ({self.counter()} {name} = {start}{ending}; {name} < {end}; {advance})"

    def statement(self, statement: ast.stmt, indent: str) -> Iterator[str]:
        match statement:
            case ast.For(ast.Name(name), over, body):
                name, opening = self._counting(name, over)
                yield from [*self._inner(opening, body, indent, **{name: "int"}), indent + "}"]
            case ast.While(test, body, otherwise) | ast.If(test, body, otherwise):
                word = "if" if isinstance(statement, ast.If) else "while"
                yield from self._inner(f"{word} ({self.expression(test)})", body, indent)
                yield from [*(self._inner("} else", otherwise, indent) if otherwise else ()), indent + "}"]
            case ast.Assign() | ast.AnnAssign():
                for target, value in _parts(statement):
                    if isinstance(target, ast.Name) and not any(target.id in scope for scope in self.scopes):
                        yield from _wrapped(self.declared(target.id, value), indent)
                    else:
                        yield from _wrapped(f"{self.expression(target)} = {self.expression(value)};", indent)
            case ast.AugAssign(target, operator, value):
                sign = _OPERATORS[type(operator)][0]
                yield from _wrapped(f"{self.expression(target)} {sign}= {self.expression(value)};", indent)
            case ast.Return(ast.expr() as value):
                yield from _wrapped(f"return {self.expression(value)};", indent)
            case ast.Expr(value):
                yield from _wrapped(f"{self.expression(value)};", indent)
            case _:
                yield f"{indent}{ast.unparse(statement)};"


def _assigned_again(statements: Sequence[ast.stmt], declared: set[str]) -> set[str]:
    """The variables that get another value after their first."""
    again, declared = set[str](), set(declared)
    for statement in statements:
        if isinstance(statement, ast.For | ast.While | ast.If):
            again |= _assigned_again(statement.body, declared) | _assigned_again(statement.orelse, declared)
        elif isinstance(statement, ast.AugAssign):
            again.add(ast.unparse(statement.target))
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            names = {target.id for target, _ in _parts(statement) if isinstance(target, ast.Name)}
            again |= names & declared
            declared |= names
    return again


class JavaScript(Braces):
    def call(self, name: str, arguments: list[str]) -> str:
        return f"{'Math.' if name in (*MATHS, 'abs') else ''}{name}({', '.join(arguments)})"

    def whole_quotient(self, text: str) -> tuple[str, int]:
        return f"Math.floor({text})", _ATOM

    def counter(self) -> str:
        return "let"

    def heading(self, function: ast.FunctionDef) -> list[str]:
        return [f"function {function.name}({', '.join(self.scopes[0])}) {{"]

    def _value(self, value: ast.expr) -> str:
        match value:
            case ast.List(items):
                return f"[{', '.join(map(self.expression, items))}]"
            case ast.BinOp(ast.List(), _, count):
                return f"new Array({self.expression(count)}).fill(0)"
            case ast.ListComp(row, [ast.comprehension(_, ast.Call(_, [count]))]):
                return f"Array.from({{ length: {self.expression(count)} }}, () => {self._value(row)})"
        return self.expression(value)

    def constant(self, name: str, value: ast.expr) -> list[str]:
        return _wrapped(f"const {name} = {'false' if name == 'SINGLE' else self._value(value)};", "")

    def declared(self, name: str, value: ast.expr) -> str:
        self.scopes[-1][name] = ""
        return f"{'let' if name in self.changing else 'const'} {name} = {self._value(value)};"


class C(Braces):
    """All that it defines starts with `robot_`, and is static, so that many files can include it."""

    def __init__(self, source: str, wanted: Iterable[str], *, is_single: bool) -> None:
        super().__init__(source, wanted)
        self._ending = "f" if is_single else ""

    def name(self, name: str) -> str:
        if name not in self.top or any(name in scope for scope in self.scopes):
            return name
        return f"ROBOT_{name}" if name.isupper() and not name[-1].isdigit() else f"robot_{name}"

    def number(self, value: float) -> str:
        return repr(value) + (self._ending if isinstance(value, float) else "")

    def call(self, name: str, arguments: list[str]) -> str:
        function = (
            {"abs": "fabs"}.get(name, name) + self._ending if name in (*MATHS, "abs") else self.name(name)
        )
        return f"{function}({', '.join(arguments)})"

    def whole_quotient(self, text: str) -> tuple[str, int]:
        return text, _OPERATORS[ast.Div][1]

    def counter(self) -> str:
        return "int"

    def _type(self, node: ast.expr) -> str:
        """The name that an annotation would have. A list of whole numbers is "Ints"."""
        match node:
            case ast.Constant(value):
                return type(value).__name__
            case ast.Name(name):
                local = next((scope[name] for scope in self.scopes if name in scope), None)
                return local or self._type(_parts(self.top[name])[0][1])
            case ast.Call(ast.Name(name)) if isinstance(function := self.top.get(name), ast.FunctionDef):
                return ast.unparse(function.returns or function)
            case ast.Subscript(array):
                return {"Rows": "Reals", "Matrix": "Reals", "Ints": "int"}.get(self._type(array), "float")
            case ast.List([first, *_]):
                return {"int": "Ints", "str": "Texts"}.get(self._type(first), "Reals")
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()):
                return "bool"
            case ast.UnaryOp(_, operand):
                return self._type(operand)
            case ast.BinOp(a, _, b) | ast.IfExp(_, a, b):
                return "int" if self._type(a) == self._type(b) == "int" else "float"
        return "float"

    def _typed(self, kind: str, name: str) -> str:
        starts = {
            "float": "robot_real ",
            "None": "void ",
            "Given": "const robot_real *",
            "Reals": "robot_real *",
        }
        starts |= {"Rows": "robot_row *", "Matrix": "robot_matrix_row *"}
        return starts.get(kind, f"{kind} ") + name

    def heading(self, function: ast.FunctionDef) -> list[str]:
        parameters = ", ".join(self._typed(kind, name) for name, kind in self.scopes[0].items()) or "void"
        start = self._typed(ast.unparse(function.returns or function), self.name(function.name))
        unused = [f"{_INDENT}(void){name};" for name in self.scopes[0] if name not in names_in(function)]
        return [*_wrapped(f"static inline {start}({parameters}) {{", ""), *unused]

    def _array(self, name: str, items: Sequence[ast.expr]) -> str:
        kind = {"int": "int", "str": "char *const"}.get(self._type(items[0]), "robot_real")
        return f"{kind} {name}[] = {{{', '.join(map(self.expression, items))}}};"

    def constant(self, name: str, value: ast.expr) -> list[str]:
        self.scopes = []
        if isinstance(value, ast.List):
            return _wrapped(f"static const {self._array(self.name(name), value.elts)}", "")
        text = "(sizeof(robot_real) < 8)" if name == "SINGLE" else self.expression(value, _ATOM)
        lines = [line + " \\" for line in _wrapped(f"#define {self.name(name)} {text}", "")]
        lines[-1] = lines[-1].removesuffix(" \\")
        if name in _ROW_TYPES:
            lines.append(f"typedef robot_real {_ROW_TYPES[name]}[{self.name(name)}];")
        return lines

    def declared(self, name: str, value: ast.expr) -> str:
        match value:
            case ast.List(items):
                kind, line = "Reals", self._array(name, items)
            case ast.BinOp(ast.List(), _, count):
                kind, line = "Reals", f"robot_real {name}[{self.expression(count)}] = {{0}};"
            case ast.ListComp(ast.BinOp(_, _, ast.Name(width)), [ast.comprehension(_, ast.Call(_, [count]))]):
                kind, line = "Rows", f"{_ROW_TYPES[width]} {name}[{self.expression(count)}] = {{{{0}}}};"
            case _:
                kind = self._type(value)
                is_constant = name not in self.changing and kind != "Reals"
                line = (
                    f"{'const ' if is_constant else ''}{self._typed(kind, name)} = {self.expression(value)};"
                )
        self.scopes[-1][name] = kind
        return line


# In C, the type of a row that is as long as each of these constants.
_ROW_TYPES = {"DOF": "robot_row", "WIDTH": "robot_matrix_row"}

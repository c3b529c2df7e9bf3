"""Reading a firmware's source, and making its `while` loops take time."""

import ast
import codecs
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

# A turn of a loop, in steps of 10 µs: one that works, one that only waits, and one that never ends
_WORKING, _WAITING, _HALTED = 1, 50, 10_000_000
_CALL = re.compile(r"__spin__\(\d+\) and ")


def read_source(path: Path) -> str:
    """Return a file's text, however an editor on Windows has saved it."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError(f"{path} is not Python source")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")


def _parse(source: str) -> ast.Module:
    """Return a syntax tree, or an empty one: the interpreter will say what is wrong."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return ast.Module([], [])


def imports(source: str, package: str) -> Iterator[str]:
    """Yield the name of each module that some source, in a `package`, may import."""
    tree = _parse(source)
    if not tree.body:  # a mistake elsewhere in it should not hide them
        yield from re.findall(r"(?m)^\s*(?:from|import)\s+(\w[\w.]*)", source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package.split(".")[: len(package.split(".")) - node.level + 1]
            base = ".".join(filter(None, [*(above if node.level else []), node.module]))
            yield from (base, *(f"{base}.{each.name}".lstrip(".") for each in node.names))


def timed(source: str) -> str:
    """Return source in which each `while` lets virtual time pass. No line moves."""
    lines = [line.encode() for line in source.split("\n")]
    loops = _loops(_parse(source)) if "while" in source else []
    for loop in sorted(loops, key=lambda each: (each.lineno, each.col_offset), reverse=True):
        test, steps = loop.test, _WORKING
        if all(isinstance(each, ast.Pass | ast.Continue) for each in loop.body):
            steps = _HALTED if isinstance(test, ast.Constant) else _WAITING
        call = f" __spin__({steps}) and ".encode()
        # `and` binds more tightly than these. An `or` is none the worse for it.
        if isinstance(test, ast.NamedExpr | ast.IfExp | ast.Lambda):
            assert test.end_lineno and test.end_col_offset
            _insert(lines, test.end_lineno, test.end_col_offset, b"))")
            _insert(lines, test.lineno, test.col_offset, b"(" + call[1:] + b"(")
        else:
            _insert(lines, loop.lineno, loop.col_offset + len("while"), call[:-1])
    return b"\n".join(lines).decode()


def untimed(traceback: str) -> str:
    """Return a traceback without the calls that `timed` added, or marks under their lines."""
    return _CALL.sub("", re.sub(r"(__spin__.*\n) *[~^]+\n", r"\1", traceback))


def _insert(lines: list[bytes], line: int, column: int, text: bytes) -> None:
    lines[line - 1] = lines[line - 1][:column] + text + lines[line - 1][column:]


def _loops(node: ast.AST) -> Iterator[ast.While]:
    if isinstance(node, ast.While):
        yield node
    # Viper refuses to mix its own integers with the result of a call.
    if not any("viper" in ast.dump(each) for each in getattr(node, "decorator_list", ())):
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.expr):
                yield from _loops(child)

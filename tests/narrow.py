"""The library with a small board's arithmetic: narrow floats, and no integer from 2**30 up."""

import ast
import importlib.util
import struct
import sys
from importlib.machinery import SourceFileLoader

from support import ROOT

LIBRARY = ROOT / "lib" / "ti_lmu"


def narrowed(value, bits):
    """Round a float to 32 bits; for 30, drop two more, as CircuitPython does."""
    if type(value) is int:
        assert abs(value) < 2**30, value
    if type(value) is not float or bits == 64:
        return value
    (word,) = struct.unpack("I", struct.pack("f", value))
    return struct.unpack("f", struct.pack("I", word >> 32 - bits << 32 - bits))[0]


class Narrowing(ast.NodeTransformer):
    def wrap(self, node):
        return ast.Call(ast.Name("narrowed_", ast.Load()), [node], [])

    def visit_Constant(self, node):
        return self.wrap(node) if type(node.value) in (int, float) else node

    def visit_BinOp(self, node):
        return self.wrap(self.generic_visit(node))

    def visit_AugAssign(self, node):
        current = ast.parse(ast.unparse(node.target), mode="eval").body
        return self.visit(ast.Assign([node.target], ast.BinOp(current, node.op, node.value)))


class Loader(SourceFileLoader):
    def exec_module(self, module):
        bits = int(module.__name__[6:8])
        module.narrowed_ = lambda value: narrowed(value, bits)
        tree = Narrowing().visit(ast.parse(self.get_source(module.__name__)))
        exec(compile(ast.fix_missing_locations(tree), self.path, "exec"), vars(module))


class Finder:
    """Offers the library as the packages narrow30, narrow32 and narrow64."""

    @staticmethod
    def find_spec(name, path=None, target=None):
        package, *rest = name.split(".")
        if package not in ("narrow30", "narrow32", "narrow64"):
            return None
        place = LIBRARY.joinpath(*rest)
        file = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
        return importlib.util.spec_from_file_location(name, file, loader=Loader(name, str(file)))


sys.meta_path.insert(0, Finder)

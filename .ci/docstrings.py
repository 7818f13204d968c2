"""Runs the docstrings' examples of a folder of sources with the installed package."""

import ast
import doctest
import pathlib
import sys

import bezred.fonts
import bezred.methods

DOCUMENTED = ast.Module, ast.ClassDef, ast.FunctionDef


def main(folder: str) -> None:
    public = {
        name: getattr(module, name)
        for module in (bezred, bezred.fonts, bezred.methods)
        for name in module.__all__
    }
    runner = doctest.DocTestRunner()
    for path in sorted(pathlib.Path(folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, DOCUMENTED) and (text := ast.get_docstring(node)):
                name = getattr(node, "name", path.stem)
                parser = doctest.DocTestParser()
                runner.run(parser.get_doctest(text, public, name, str(path), None))
    failed, tried = runner.summarize()
    print(f"{tried} lines of docstrings ran")
    sys.exit(bool(failed or not tried))


if __name__ == "__main__":
    main(sys.argv[1])

"""fontmake with our splines: python -m bezred.fonts [--no-grid] ARGUMENTS."""

import sys

from ._replace import replace_cu2qu


def main(arguments: list[str]) -> None:
    try:
        from fontmake.__main__ import main as fontmake
    except ImportError as cause:
        sys.exit(f"fontmake cannot be imported ({cause}); run `pip install fontmake`")
    with replace_cu2qu(on_grid="--no-grid" not in arguments) as stats:
        fontmake([argument for argument in arguments if argument != "--no-grid"])
    print(f"bezred converted {stats.total()} cubics", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])

"""Converts a font with CFF outlines to TrueType: otf_to_ttf.py FONT.otf FONT.ttf."""

import sys
from collections.abc import Callable
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from bezred.fonts import Cu2QuPen


def our_pen(out: Any) -> Any:
    return Cu2QuPen(out, max_err=1, reverse_direction=True, grid=1, merge=True)


def convert(source: str, make_pen: Callable[[Any], Any] = our_pen) -> TTFont:
    """The font, redrawn. CFF's hints are lost, and other tables stay."""
    font = TTFont(source)
    glyphs = {}
    for name, glyph in font.getGlyphSet().items():
        out = TTGlyphPen(None)
        glyph.draw(make_pen(out))
        glyphs[name] = out.glyph(dropImpliedOnCurves=True)
    for tag in {"CFF ", "VORG"} & set(font.keys()):
        del font[tag]
    font.sfntVersion = "\0\1\0\0"
    builder = FontBuilder(font=font)
    builder.isTTF = True
    builder.setupGlyf(glyphs)
    builder.setupMaxp()
    builder.setupPost()
    # TrueType shifts a glyph whose bearing is not its box's left side.
    for name, glyph in glyphs.items():
        font["hmtx"][name] = font["hmtx"][name][0], glyph.xMin
    return font


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    convert(sys.argv[1]).save(sys.argv[2])

"""Converts a font with CFF outlines to TrueType: otf_to_ttf.py FONT.otf FONT.ttf."""

import sys
from collections.abc import Callable
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.misc.roundTools import otRound
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from bezred.fonts import Cu2QuPen


def our_pen(out: Any) -> Any:
    return Cu2QuPen(out, max_err=1, reverse_direction=True, grid=1, merge=True)


def vertical_origins(font: TTFont) -> dict[str, int]:
    """The height from which each glyph hangs in vertical text, if the font has that."""
    if "vmtx" not in font:
        return {}
    glyph_set = font.getGlyphSet()
    if "VORG" in font:
        return {name: font["VORG"][name] for name in glyph_set}
    origins = {}
    for name, glyph in glyph_set.items():
        pen = BoundsPen(glyph_set)
        glyph.draw(pen)
        origins[name] = font["vmtx"][name][1] + otRound((pen.bounds or [0])[-1])
    return origins


def convert(source: str, make_pen: Callable[[Any], Any] = our_pen) -> TTFont:
    """The font, redrawn. CFF's hints and a signature are lost, and all else stays."""
    font = TTFont(source)
    if "CFF " not in font:
        raise ValueError(f"{source} has no CFF table; give an OTF that is not variable")
    glyph_set = font.getGlyphSet()
    glyphs = {}
    for name, glyph in glyph_set.items():
        # Old fonts build accented letters from two others.
        outline = DecomposingRecordingPen(glyph_set)
        glyph.draw(outline)
        out = TTGlyphPen(None)
        outline.replay(make_pen(out))
        glyphs[name] = out.glyph(dropImpliedOnCurves=True)
    origins = vertical_origins(font)
    # The glyphs' names were in CFF.
    post = font["post"]
    post.formatType, post.extraNames, post.mapping = 2.0, [], {}
    for tag in {"CFF ", "DSIG", "VORG"} & set(font.keys()):
        del font[tag]
    font.sfntVersion = "\0\1\0\0"
    builder = FontBuilder(font=font)
    builder.isTTF = True
    builder.setupGlyf(glyphs)
    builder.setupMaxp()
    # TrueType places a glyph by its bearings, from the box of all its points.
    for name, glyph in glyphs.items():
        font["hmtx"][name] = font["hmtx"][name][0], glyph.xMin
    for name, origin in origins.items():
        font["vmtx"][name] = font["vmtx"][name][0], origin - glyphs[name].yMax
    return font


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    convert(sys.argv[1]).save(sys.argv[2])
    print("note: CFF's hints are lost, and so is a signature", file=sys.stderr)

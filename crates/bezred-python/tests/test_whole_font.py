"""A whole OTF becomes a TTF, and Chromium draws both.

It needs Debian's chromium and fonts-texgyre.
"""

import base64
import io
import json
import os
import pathlib
import re
import runpy
import subprocess

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens import cu2quPen
from fontTools.ttLib import TTFont

from bezred import fonts

OTF = "/usr/share/texmf/fonts/opentype/public/tex-gyre/texgyrepagella-regular.otf"
PRIVATE_USE = 0xE000


def saved(font):
    file = io.BytesIO()
    font.save(file)
    return file.getvalue()


def in_chromium(faces):
    """For each glyph: its most ink, and each further face's largest change of it."""
    names = dict(enumerate(faces[0].getGlyphOrder()[1:], PRIVATE_USE))
    files = []
    for face in faces:
        FontBuilder(font=face).setupCharacterMap(names)
        files.append(base64.b64encode(saved(face)).decode())
    page = pathlib.Path("page.html").absolute()
    template = pathlib.Path(__file__).with_name("glyphs.html").read_text()
    page.write_text(template.replace("INPUT", json.dumps([files, list(names)])))
    command = [
        "chromium",
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--virtual-time-budget=60000",
        "--dump-dom",
        f"--user-data-dir={page.parent / 'profile'}",
        page,
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    dom = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return json.loads(re.search("<title>(.*)</title>", dom)[1])


@pytest.fixture
def convert(root):
    example = root / "crates/bezred-python/examples/otf_to_ttf.py"
    return runpy.run_path(example)["convert"]


def test_chromium_draws_both_alike_and_the_file_is_smaller_than_cu2qus(convert):
    ours = convert(OTF)
    theirs = convert(OTF, lambda out: cu2quPen.Cu2QuPen(out, 1, True))
    assert len(saved(ours)) < len(saved(theirs))
    coarse = convert(OTF, lambda out: fonts.Cu2QuPen(out, 6, True, grid=1))
    glyphs = in_chromium([TTFont(OTF), ours, coarse])
    assert sum(ink == 255 for ink, _, _ in glyphs) > 0.95 * len(glyphs) > 1000
    # A pixel is two units wide, so one unit changes its ink by 180 at most.
    assert max(change for _, change, _ in glyphs) < 220
    assert sum(change >= 220 for _, _, change in glyphs) > len(glyphs) / 2


def test_an_italic_keeps_all_but_its_outlines(convert):
    italic = OTF.replace("pagella-regular", "cursor-italic")
    before, after = TTFont(italic), TTFont(io.BytesIO(saved(convert(italic))))
    for field in (
        "italicAngle",
        "underlinePosition",
        "underlineThickness",
        "isFixedPitch",
    ):
        assert getattr(after["post"], field) == getattr(before["post"], field) != 0
    assert after.getGlyphOrder() == before.getGlyphOrder()
    assert set(before.keys()) ^ set(after.keys()) == {"CFF ", "glyf", "loca"}
    for tag in "GPOS", "GSUB", "OS/2", "cmap", "name":
        assert after.getTableData(tag) == before.getTableData(tag)
    assert after["hhea"].caretSlopeRun == before["hhea"].caretSlopeRun
    assert all(after["hmtx"][n][0] == m[0] for n, m in before["hmtx"].metrics.items())


@pytest.mark.parametrize("has_origins", [False, True])
def test_vertical_origins_and_built_accents_stay(convert, has_origins):
    # The arch's top is at 300, and its off-curve points are above that.
    arch = [0, 0, "rmoveto", 0, 400, 300, 0, 0, -400, "rrcurveto", "endchar"]
    # A with a grave accent, by their codes.
    programs = {".notdef": ["endchar"], "A": arch, "grave": arch}
    programs["Agrave"] = [0, 400, 65, 193, "endchar"]
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder([*programs])
    builder.setupCharacterMap({})
    strings = {name: T2CharString(program=code) for name, code in programs.items()}
    builder.setupCFF("Arches", {}, strings, {})
    builder.setupHorizontalMetrics(dict.fromkeys(programs, (300, 0)))
    builder.setupHorizontalHeader()
    builder.setupVerticalMetrics(dict.fromkeys(programs, (1000, 500)))
    builder.setupVerticalHeader()
    if has_origins:
        builder.setupVerticalOrigins({"A": 850}, 880)
    builder.setupPost()
    builder.setupDummyDSIG()
    builder.save("arches.otf")
    convert("arches.otf").save("arches.ttf")
    font = TTFont("arches.ttf")
    origins = [font["vmtx"][n][1] + font["glyf"][n].yMax for n in ("A", "Agrave")]
    assert origins == ([850, 880] if has_origins else [800, 1200])
    assert font["glyf"]["Agrave"].numberOfContours == 2 and "DSIG" not in font
    with pytest.raises(ValueError, match="no CFF table"):
        convert("arches.ttf")

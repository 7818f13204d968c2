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

from fontTools.fontBuilder import FontBuilder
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


def test_chromium_draws_both_alike_and_the_file_is_smaller_than_cu2qus(root):
    convert = runpy.run_path(root / "crates/bezred-python/examples/otf_to_ttf.py")[
        "convert"
    ]
    ours = convert(OTF)
    theirs = convert(OTF, lambda out: cu2quPen.Cu2QuPen(out, 1, True))
    assert len(saved(ours)) < len(saved(theirs))
    coarse = convert(OTF, lambda out: fonts.Cu2QuPen(out, 6, True, grid=1))
    glyphs = in_chromium([TTFont(OTF), ours, coarse])
    assert sum(ink == 255 for ink, _, _ in glyphs) > 0.95 * len(glyphs) > 1000
    # A pixel is two units wide, so one unit changes its ink by 180 at most.
    assert max(change for _, change, _ in glyphs) < 220
    assert sum(change >= 220 for _, _, change in glyphs) > len(glyphs) / 2

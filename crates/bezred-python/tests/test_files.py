"""The file-to-file job, the command, and the manual."""

import doctest
import json
import pathlib
import pickle
import shutil
import signal
import subprocess
import sysconfig
import threading

import ezdxf
import pytest

import bezred
from oracles import QUINTIC, random_curves

COMMAND = shutil.which("bezred", path=sysconfig.get_path("scripts"))
GOOD = json.dumps({"points": QUINTIC.tolist()}) + "\n"


def command(*arguments, **options):
    return subprocess.run(
        [COMMAND, *arguments], capture_output=True, text=True, check=False, **options
    )


def test_a_job_is_the_command(samples):
    summary = bezred.reduce_file(
        samples / "plate.dxf",
        "a.dxf",
        tolerance=0.02,
        form="arcs",
        join=0.01,
        unit="mm",
    )
    flags = ["--tolerance=0.02", "--as=arcs", "--join=0.01", "--unit=mm"]
    ran = command("reduce", samples / "plate.dxf", "-o", "b.dxf", *flags)
    lines = f"{summary}\n".replace('`form="lines"`', "--as lines")
    assert (ran.returncode, ran.stderr) == (0, lines)
    assert pathlib.Path("a.dxf").read_bytes() == pathlib.Path("b.dxf").read_bytes()
    entities = ezdxf.readfile("a.dxf").modelspace()
    assert len(entities.query("LWPOLYLINE")) == summary.curves == len(entities)
    assert pickle.loads(pickle.dumps(summary)) == summary


def test_messages_name_keywords():
    helix = [[0, 0, 0], [9, 0, 0], [9, 9, 0], [9, 9, 9]]
    pathlib.Path("in.jsonl").write_text(json.dumps({"points": helix}))
    remedy = 'give `project` xy, xz or yz, or `form="lines"`'
    with pytest.warns(RuntimeWarning, match=remedy):
        bezred.reduce_file("in.jsonl", "out.jsonl", tolerance=0.1, form="arcs")
    assert json.loads(pathlib.Path("out.jsonl").read_text())["failed"].endswith(remedy)
    assert "`assume_unit` gives" in str(bezred.convert_file("in.jsonl", "out.step"))
    pathlib.Path("in").write_text("no curves")
    with pytest.raises(bezred.OptionError, match="give `from_` json"):
        bezred.convert_file("in", "out.jsonl")


def test_every_flag_is_a_keyword():
    words = command("reduce", "--help").stdout.split("Usage:")[1].split("\n")
    starts = [line.split()[:2] for line in words if line.lstrip().startswith("-")]
    flags = {word[2:] for start in starts for word in start if word.startswith("--")}
    keywords = {flag.replace("-", "_") for flag in flags} - {"as", "from"}
    named = {"output", "degree", "tolerance", "threads", "quiet", "help"}
    known = bezred._options.JobOptions.__annotations__.keys() - {"form", "from_"}
    assert keywords - named == known


def test_names_that_look_like_flags_are_files():
    pathlib.Path("--in").write_text(GOOD)
    summary = bezred.convert_file(["--in", "--in"], "-", from_="jsonl")
    assert summary.curves == len(pathlib.Path("-").read_text().splitlines()) == 2


def test_failed_curves_and_empty_files_warn():
    pathlib.Path("in.jsonl").write_text(GOOD + '{"points": []}\n')
    with pytest.warns(RuntimeWarning, match="1 of 2 curves failed"):
        summary = bezred.reduce_file("in.jsonl", "out.svg")
    assert [place for place, _ in summary.failures] == ["in.jsonl, line 2"]
    pathlib.Path("in.svg").write_text("<svg><text/></svg>")
    with pytest.warns(RuntimeWarning, match="holds 1 text"):
        bezred.convert_file("in.svg", "out.jsonl")


def test_a_job_that_cannot_be_done_writes_nothing(samples):
    with pytest.raises(bezred.FileError, match=r"cannot read missing\.dxf"):
        bezred.reduce_file("missing.dxf", "out.svg")
    for layer in ["No such"], []:
        with pytest.raises(bezred.OptionError, match="layer"):
            bezred.reduce_file(samples / "plate.dxf", "out.svg", layer=layer)
    assert not list(pathlib.Path().iterdir())


def test_ctrl_c_leaves_the_output_untouched():
    line = json.dumps({"points": random_curves(12, 2).tolist()}) + "\n"
    pathlib.Path("in.jsonl").write_text(line * 100_000)
    pathlib.Path("out.jsonl").write_text("before")
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        bezred.reduce_file("in.jsonl", "out.jsonl", tolerance=1e-3, threads=1)
    assert pathlib.Path("out.jsonl").read_text() == "before"
    assert len(list(pathlib.Path().iterdir())) == 2


def test_the_commands_exit_statuses():
    assert command("--version").stdout == f"bezred {bezred.__version__}\n"
    assert command("reduce", "-", input=GOOD).returncode == 0
    assert command("reduce", "-", input=GOOD + '{"points": []}').returncode == 1
    assert command("reduce", "missing.dxf").returncode == 2
    assert command("reduce", "--no-such-flag").returncode == 2


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="needs Unix")
def test_ctrl_c_ends_the_command():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([COMMAND, "reduce", "-"], text=True, **pipes) as process:
        print(GOOD, end="", file=process.stdin, flush=True)
        assert "segments" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
        assert process.stderr.read() == ""


@pytest.mark.parametrize(
    "page", ["docs/fonts.md", "docs/python.md", "crates/bezred-python/README.md"]
)
def test_the_manuals_examples(root, samples, page):
    shutil.copytree(samples, "samples")
    failed, tried = doctest.testfile(str(root / page), False, encoding="utf-8")
    assert tried and not failed

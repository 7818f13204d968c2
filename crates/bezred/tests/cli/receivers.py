"""Run one check of bezred's files in a program that takes them, in a folder of the samples."""

import json
import re
import subprocess
import sys
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.disassemble import recursive_decompose
from scipy.interpolate import BSpline

# How far this script's own chords may stray.
SAG = 1e-5


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, (command, done.stdout[-500:], done.stderr)
    return done.stdout


def bezred(arguments):
    """Return the largest error bound."""
    run(sys.argv[1], *arguments.split(), "--stats", "stats.json")
    return json.loads(Path("stats.json").read_text())["max_error_bound"]


def audited(name):
    document = ezdxf.readfile(name)
    audit = document.audit()
    complaints = [entry.message for entry in audit.errors + audit.fixes]
    assert not complaints, complaints
    return document


def between(points):
    points = np.array(points)
    return np.stack([points[:-1], points[1:]], axis=1)


def chords(entity):
    if entity.dxftype() in ("LWPOLYLINE", "POLYLINE"):
        return np.concatenate([chords(part) for part in entity.virtual_entities()])
    if entity.dxftype() == "LINE":
        return between([entity.dxf.start.xyz, entity.dxf.end.xyz])
    return between([point.xyz for point in entity.flattening(SAG)])


def curves(document):
    entities = recursive_decompose(document.modelspace())
    return [entity for entity in entities if entity.dxftype() != "TEXT"]


def farthest(a, b):
    start, step = b[:, 0], b[:, 1] - b[:, 0]
    worst = 0.0
    some = a[:: 1 + len(a) // 300]
    for point in [*some[:, 0], *some.mean(axis=1), a[-1, 1]]:
        along = ((point - start) * step).sum(1) / (step * step).sum(1).clip(1e-300)
        offset = point - start - along.clip(0, 1)[:, None] * step
        worst = max(worst, np.linalg.norm(offset, axis=1).min())
    return worst


def apart(a, b):
    return max(farthest(a, b), farthest(b, a))


def largest_distance(source, result):
    pairs = zip(curves(source), curves(result), strict=True)
    return max(apart(chords(before), chords(after)) for before, after in pairs)


def splines():
    bezred("convert part.dxf -o part.jsonl")
    records = Path("part.jsonl")
    records.write_text(records.read_text().replace("HOLES", "Löcher <1>"))
    for given in [
        "part.dxf",
        "part.dxf --project xy",
        "part.jsonl --precision 4",
        "part.dxf --as spline",
        "part.jsonl --as spline --precision 4",
    ]:
        bezred(f"reduce {given} --tolerance 0.01 -o out.dxf")
        result = audited("out.dxf")
        for spline in curves(result):
            if spline.dxftype() == "SPLINE":
                assert spline.dxf.degree <= 3
                assert not spline.dxf.flags & 4 and not len(spline.weights)
                assert spline.dxf.layer in result.layers
        distance = largest_distance(ezdxf.readfile("part.dxf"), result)
        assert 0.002 <= distance <= 0.01 + 2 * SAG, (given, distance)


def zoo(version, in_space):
    """A drawing with every kind of curve, level and tilted, also in a block."""
    document = ezdxf.new(version)
    document.layers.add("Cut", color=30)
    document.appids.add("SHOP")
    block = document.blocks.new("TAB")
    model = document.modelspace()
    tilted = {"extrusion": (1, -2, 2)}
    bulged = [(0, 0, 0.5), (4, 0, 0), (4, 3, -1.5), (0, 3, 0)]
    wave = [(0, 0), (1, 4), (3, -3), (5, 5), (8, 1), (9, 2)]
    for space in (model, block):
        space.add_circle((2, 1, 3), 2, {"thickness": 2})
        space.add_arc((1, 2, 3), 4, 20, 250, dxfattribs=tilted)
        space.add_polyline2d(bulged, format="xyb", close=True, dxfattribs=tilted)
        space.add_line((0, 0, 0), (1, 2, 3))
        if version == "R12":
            continue
        space.add_lwpolyline(bulged, format="xyb", dxfattribs={"elevation": 2})
        space.add_open_spline([(x, y, 1 + 1e-4 * (x % 2)) for x, y in wave], degree=5)
        space.add_open_spline([(x, y, x - 2 * y) for x, y in wave], degree=3)
        space.add_ellipse((1, 1), (4, 2), 0.4, dxfattribs={"extrusion": (0, 0, -1)})
        space.add_ellipse((1, 1, 1), (4, 2, 0), 0.4, 1, 4, dxfattribs=tilted)
        if in_space:
            space.add_open_spline([(x, y, x * x / 9) for x, y in wave], degree=4)
    for index, entity in enumerate([*model, *block]):
        entity.dxf.layer = "Cut"
        entity.dxf.color = [256, 5, 140][index % 3]
        entity.set_xdata("SHOP", [(1000, f"job {index}"), (1040, 0.5)])
        if index % 4 == 3 and version != "R12":
            entity.rgb = (1, 2, index)
    model.add_blockref("TAB", (20, 0)).set_scale(3)
    return document


def is_in_space(entity):
    return entity.dxftype() == "POLYLINE" and entity.is_3d_polyline


def has_arcs(entity):
    return entity.dxftype().endswith("POLYLINE") and entity.has_arc


def polylines_in_place():
    for version, spelling, form in [
        ("R2010", "asc", "lines"),
        ("R2010", "bin", "lines"),
        ("R2010", "asc", "arcs"),
        ("R12", "asc", "lines"),
        ("R12", "bin", "lines"),
    ]:
        zoo(version, form == "lines").saveas("zoo.dxf", fmt=spelling)
        bound = bezred(f"reduce zoo.dxf --as {form} --tolerance 0.01 -o out.dxf")
        source, result = audited("zoo.dxf"), audited("out.dxf")
        replaced = ["SPLINE", "ELLIPSE"] + ["ARC", "CIRCLE"] * (form == "lines")
        for before in [*source.modelspace(), *source.blocks["TAB"]]:
            after = result.entitydb[before.dxf.handle]
            if before.dxftype() == "INSERT":
                continue
            if before.dxftype() not in replaced:
                assert after.dxftype() == before.dxftype()
            elif before.dxftype() == "SPLINE" and before.dxf.degree == 4:
                assert is_in_space(after)
            else:
                assert after.dxftype() == (
                    "POLYLINE" if version == "R12" else "LWPOLYLINE"
                )
                assert after.is_closed == np.allclose(*chords(before)[[0, -1], [0, 1]])
            assert form == "arcs" or not has_arcs(after)
            assert after.get_xdata("SHOP") == before.get_xdata("SHOP")
            for key in ["layer", "color", "true_color"]:
                assert after.dxf.get(key) == before.dxf.get(key)
            if before.dxftype() == "CIRCLE":
                assert after.dxf.thickness == 2
        if spelling == "asc":
            tags = Path("out.dxf").read_text().splitlines()
            pairs = zip(tags[::2], tags[1::2], strict=True)
            seed, *handles = (int(v, 16) for c, v in pairs if int(c) in (5, 105) and v)
            assert len(set(handles)) == len(handles) and seed > max(handles)
        assert 0.005 <= largest_distance(source, result) <= bound + 6 * SAG
        assert bound <= 0.01


def new_polylines():
    for form, version in [
        ("lines", "r2000"),
        ("arcs", "r2000"),
        ("lines", "r12"),
        ("arcs", "r12"),
    ]:
        zoo("R2010", form == "lines").saveas("zoo.dxf")
        bound = bezred(
            f"reduce zoo.dxf --as {form} --tolerance 0.01 --dxf-version {version} -o out.dxf"
        )
        source, result = audited("zoo.dxf"), audited("out.dxf")
        assert result.acad_release == version.upper()
        assert result.layers.get("Cut").color == 30
        for before, after in zip(curves(source), curves(result), strict=True):
            is_light = version == "r2000" and not is_in_space(after)
            assert after.dxftype() == ("LWPOLYLINE" if is_light else "POLYLINE")
            assert has_arcs(after) == (form == "arcs" and before.dxftype() != "LINE")
            assert after.dxf.layer == "Cut"
            if not before.rgb:
                assert after.dxf.color == before.dxf.color
            assert after.rgb == (before.rgb if version == "r2000" else None)
        assert 0.005 <= largest_distance(source, result) <= bound + 6 * SAG
        assert bound <= 0.01


def palette():
    document = ezdxf.new()
    # Index 7 is black for us. ezdxf's table breaks its own pattern at 251, and has two misprints.
    indices = [
        i
        for i in range(1, 256)
        if i not in (7, 251) and not {0x58, 0x7E} & {*ezdxf.colors.aci2rgb(i)}
    ]
    for index in indices:
        document.modelspace().add_line((0, 0), (1, 1), {"color": index})
    document.saveas("all.dxf")
    lines = run(sys.argv[1], "convert", "all.dxf").splitlines()
    found = [json.loads(line).get("colour", "#000000") for line in lines]
    expected = ["#" + bytes(ezdxf.colors.aci2rgb(index)).hex() for index in indices]
    assert found == expected, [
        pair
        for pair in zip(indices, found, expected, strict=True)
        if pair[1] != pair[2]
    ]


def openscad():
    (spline,) = ezdxf.readfile("plate.dxf").modelspace().query("SPLINE")
    top = chords(spline)
    under_top = ((top[:, 0, 0] - top[:, 1, 0]) * top[:, :, 1].mean(axis=1)).sum()
    area = under_top + 300 + 25 * np.pi - 25 * np.pi - (160 + 16 * np.pi)
    for form, name in [
        ("lines", "a.dxf"),
        ("lines", "a.svg"),
        ("arcs", "a.svg"),
        ("beziers", "a.svg"),
    ]:
        bezred(
            f"reduce plate.dxf --as {form} --tolerance 0.01 --join 0.01 --layer Cut -o {name}"
        )
        Path("a.scad").write_text(f'linear_extrude(1) import("{name}", $fn=200);')
        run("openscad", "-o", "a.stl", "--export-format", "asciistl", "a.scad")
        corners = re.findall(r"vertex (\S+) (\S+) (\S+)", Path("a.stl").read_text())
        volume = np.linalg.det(np.array(corners, float).reshape(-1, 3, 3)).sum() / 6
        # The outlines are under 350 mm long.
        assert abs(volume - area) < 350 * 0.01, (form, name, volume, area)


def arc_between(start, end, centre, turn):
    """LinuxCNC's arc, whose radius changes evenly."""
    a, b = (complex(*(point - centre)) for point in (start, end))
    sweep = turn * (turn * np.angle(b / a) % (2 * np.pi) or 2 * np.pi)
    share = np.linspace(0, 1, 2 + int(abs(sweep) * np.sqrt(abs(a) / (8 * SAG))))
    points = a * (1 + share * (abs(b / a) - 1)) * np.exp(1j * sweep * share)
    return between(np.stack([points.real, points.imag], axis=1) + centre)


def cuts(name):
    """The chords of each contour that LinuxCNC would cut, and how many arcs there are."""
    contours, arcs, position, is_on = [], 0, None, False
    for call, arguments in re.findall(r"N\.+ (\w+)\((.*)\)", run("rs274", "-g", name)):
        if call.startswith(("START_SPINDLE", "STOP_SPINDLE")):
            is_on = call.startswith("START")
            contours += [[]] * is_on
        elif call in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            assert is_on == (call != "STRAIGHT_TRAVERSE")
            numbers = np.array(arguments.split(","), float)
            if call == "ARC_FEED":
                contours[-1].append(
                    arc_between(position, numbers[:2], numbers[2:4], numbers[4])
                )
                arcs += 1
            elif is_on:
                contours[-1].append(between([position, numbers[:2]]))
            position = numbers[:2]
        assert call != "MESSAGE"
    assert not is_on
    return [np.concatenate(contour) for contour in contours], arcs


def linuxcnc():
    for name, options, unit, tolerance in [
        ("plate.dxf", "--join 0.01", 1, 0.02),
        ("plate.dxf", "--join 0.01 --precision 2", 1, 0.02),
        ("plate.dxf", "--join 0.0004 --unit in --precision 4", 25.4, 0.001),
        ("part.dxf", "--continuity c0", 1, 0.01),
    ]:
        bound = bezred(f"reduce {name} {options} --tolerance {tolerance} -o a.ngc")
        contours, arcs = cuts("a.ngc")
        source = np.concatenate(
            [chords(entity) for entity in curves(ezdxf.readfile(name))]
        )
        distance = apart(source[:, :, :2] / unit, np.concatenate(contours))
        assert arcs > 20 and bound <= tolerance
        assert 0.4 * tolerance <= distance <= bound + 4 * SAG, (
            options,
            distance,
            bound,
        )
    for degree, word in [(2, "G5.1 "), (3, "G5 ")]:
        bezred(
            f"reduce plate.dxf --as beziers --degree {degree} --tolerance 0.01 -o a.ngc"
        )
        assert (
            run("rs274", "-g", "a.ngc").count("NURBS_FEED")
            == Path("a.ngc").read_text().count(word)
            > 5
        )
    # After a program that left other modes behind, and with a tool that needs the feed.
    plunge = ["--tool-on", "G1 Z-1", "--tool-off", "G1 Z3", "--tolerance", "0.02"]
    program = run(sys.argv[1], "reduce", "plate.dxf", *plunge, "--to", "gcode")
    Path("a.ngc").write_text(f"G20 G91 G90.1 G18 G93\n{program}")
    assert run("rs274", "-g", "a.ngc").count("ARC_FEED") == program.count(" I") > 5
    speck = {"points": [[0, 0], [0.001, 0]], "bulge": 1}
    hostile = {"id": "MSG, a) M3 (", "layer": ")\nG0 X9 (msg,", "segments": [speck]}
    Path("a.jsonl").write_text(json.dumps(hostile))
    bezred("reduce a.jsonl --assume-unit mm --tolerance 0.0001 -o a.ngc")
    (contour,), arcs = cuts("a.ngc")
    assert arcs == 0 and abs(contour).max() <= 0.001


def records(text):
    return [json.loads(line) for line in text.splitlines()]


def positions(record, parameters):
    points = np.array(record["points"], float)
    points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    weights = np.array(record.get("weights", [1] * len(points)))[:, None]
    values = BSpline(
        record["knots"], np.c_[points * weights, weights], record["degree"]
    )(parameters)
    return values[:, :3] / values[:, 3:]


def open_cascade():
    libraries = [
        f"-lTK{name}"
        for name in ["ernel", "Math", "G3d", "BRep", "XSBase", "STEP", "IGES"]
    ]
    source = Path(__file__).with_name("read_cad.cpp")
    run(
        "g++",
        "-std=c++17",
        "-isystem",
        "/usr/include/opencascade",
        source,
        "-o",
        "read_cad",
        *libraries,
    )
    wave = [[0, 0], [1, 4], [3, -3], [5, 5], [8, 1], [9, 2]]
    odd = [
        {"id": "it's \\ ö 🙂\n);", "knots": [*range(10)], "points": wave},
        {"id": "beam (5'), '',' /* \\", "knots": [*range(10)], "points": wave},
        {
            "id": "closed",
            "knots": [0, 0, 0, 0, 1, 1, 1, 1],
            "points": [[0, 0], [30, 20], [-30, 20], [0, 0]],
            "weights": [1, 2, 3, 4],
        },
        {
            "id": "light, and upright",
            "knots": [0, 0, 0, 0, 1, 1, 1, 1],
            "points": [[0, 0, 0], [10, 0, 20], [30, 0, 20], [40, 0, 0]],
            "weights": [1e-10, 2e-10, 3e-10, 1e-10],
        },
        {"id": "gap", "knots": [0, 0, 0, 1, 1, 1, 2, 2, 2], "points": wave},
        {
            "knots": [0, 0, 0, 0, 1e-3, 2, 5, 5, 5, 5],
            "points": wave,
            "weights": [1, 2, 0.5, 1, 3, 1],
        },
    ]
    Path("odd.jsonl").write_text("\n".join(map(json.dumps, odd)))
    for command, millimetres in [
        ("reduce blade.step --as spline --tolerance 0.001", 1),
        ("reduce part.dxf --as spline --degree 5 --unit in --tolerance 1e-5", 25.4),
        ("reduce section.igs --as spline --unit m --tolerance 1e-6", 1000),
        ("convert part.dxf --unit cm", 10),
        ("convert odd.jsonl", 1),
    ]:
        expected = records(run(sys.argv[1], *command.split()))
        for kind in ["step", "iges"]:
            bezred(f"{command} -o out.{kind}")
            edges = iter(records(run("./read_cad", kind, f"out.{kind}")))
            for curve in expected:
                reached = curve["knots"][curve["degree"]]
                # Gaps part a curve, and so do corners in Open CASCADE's reading of IGES.
                while reached < curve["knots"][len(curve["points"])]:
                    edge = next(edges)
                    assert (
                        edge["degree"] == curve["degree"]
                        and edge["range"][0] == reached
                    )
                    parameters = np.linspace(*edge["range"], 50, endpoint=False)
                    offsets = positions(edge, parameters) - millimetres * positions(
                        curve, parameters
                    )
                    assert abs(offsets).max() < 1e-11, (command, kind, curve["id"])
                    reached = edge["range"][1]
            assert expected and next(edges, None) is None


if __name__ == "__main__":
    globals()[sys.argv[2]]()

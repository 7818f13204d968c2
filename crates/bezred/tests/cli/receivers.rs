//! Our files in the programs that take them. The checks are in `receivers.py`.

use super::*;

fn check(name: &str) {
    let has_ezdxf = |python: &&str| {
        let import = Command::new(python)
            .args(["-c", "import ezdxf, scipy"])
            .output();
        import.is_ok_and(|output| output.status.success())
    };
    let python = ["python3", "/usr/bin/python3"]
        .into_iter()
        .find(has_ezdxf)
        .expect("a Python with ezdxf and scipy");
    let folder = Folder::new();
    let output = Command::new(python)
        .args([
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/receivers.py"),
            env!("CARGO_BIN_EXE_bezred"),
            name,
        ])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
#[ignore = "needs Python with ezdxf and scipy"]
fn ezdxf_audits_our_splines_clean_and_reads_them_within_the_tolerance() {
    check("splines");
}

#[test]
#[ignore = "needs Python with ezdxf and scipy"]
fn ezdxf_reads_polylines_in_the_place_of_every_kind_of_entity() {
    check("polylines_in_place");
}

#[test]
#[ignore = "needs Python with ezdxf and scipy"]
fn ezdxf_reads_new_polylines_in_both_versions() {
    check("new_polylines");
}

#[test]
#[ignore = "needs Python with ezdxf and scipy"]
fn the_palette_is_that_of_ezdxf() {
    check("palette");
}

#[test]
#[ignore = "needs Python with ezdxf and scipy, and OpenSCAD"]
fn openscad_extrudes_the_plate_with_its_holes() {
    check("openscad");
}

#[test]
#[ignore = "needs Python with ezdxf and scipy, and LinuxCNC's rs274"]
fn linuxcnc_runs_our_gcode_within_the_bound() {
    check("linuxcnc");
}

#[test]
#[ignore = "needs Python with ezdxf and scipy, g++ and Open CASCADE"]
fn open_cascade_reads_our_step_and_iges_back_to_the_same_curves() {
    check("open_cascade");
}

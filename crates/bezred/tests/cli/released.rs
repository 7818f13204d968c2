//! Files that the releases wrote. Beside each, `.read` has what that release's `convert` made of it.

use super::*;

/// Reads each file of a folder again, and returns their number.
fn check(release: &str, reads_colours: bool) -> usize {
    let folder = Folder::new();
    let mut count = 0;
    let files = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(release);
    for entry in std::fs::read_dir(files).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some(name) = name.strip_suffix(".read") else {
            continue;
        };
        std::fs::copy(path.with_file_name(name), folder.path(name)).unwrap();
        // A unit shows only in scaled numbers.
        let flags = if name.contains("inches") {
            "--unit mm"
        } else {
            ""
        };
        let mut now = folder.run(&format!("convert {name} {flags}")).lines();
        let mut then: Vec<Value> = std::fs::read_to_string(&path)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        if !reads_colours {
            for record in &mut now {
                record.as_object_mut().unwrap().remove("colour");
            }
        }
        // A failure may be worded anew.
        for record in now.iter_mut().chain(&mut then) {
            if let Some(cause) = record.get_mut("failed") {
                cause.take();
            }
        }
        assert_eq!(now, then, "{name}");
        count += 1;
    }
    count
}

#[test]
fn the_files_of_021dc59_read_as_they_did() {
    assert_eq!(check("tests/released", false), 10);
}

#[test]
fn the_files_of_3c63d06_read_as_they_did() {
    assert_eq!(check("tests/released/3c63d06", true), 27);
}

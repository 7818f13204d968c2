//! Files that the released version, 021dc59, wrote. Beside each, `.read` has what its `convert` made of it.

use super::*;

#[test]
fn its_files_read_as_they_did() {
    let folder = Folder::new();
    let mut count = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released")).unwrap()
    {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some(name) = name.strip_suffix(".read") else {
            continue;
        };
        std::fs::copy(path.with_file_name(name), folder.path(name)).unwrap();
        let mut now = folder.run(&format!("convert {name}")).lines();
        // It read no colours.
        for record in &mut now {
            record.as_object_mut().unwrap().remove("colour");
        }
        let then: Vec<Value> = std::fs::read_to_string(&path)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        assert_eq!(now, then, "{name}");
        count += 1;
    }
    assert_eq!(count, 10);
}

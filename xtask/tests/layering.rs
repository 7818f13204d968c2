//! Crates depend strictly bottom-up, as `docs/architecture.md` lays out.

use std::process::Command;

use serde_json::Value;

const LAYERS: [&str; 11] = [
    "bernstein-core",
    "bezier-metrics",
    "degree-reduce",
    "rational-approx",
    "bezier-qp",
    "bezier-fit",
    "bezier-io",
    "bezier-job",
    "bezred",
    "bezred-python",
    "bezred-benches",
];

/// Each published crate with the names of its dependencies, those of its tests aside.
fn published() -> Vec<(String, Vec<String>)> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version", "1"])
        .output()
        .unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let name = |item: &Value| item["name"].as_str().unwrap().to_owned();
    let packages = metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|package| package["publish"].is_null());
    let needs = |package: &Value| {
        package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|dependency| dependency["kind"] != "dev")
            .map(name)
            .collect()
    };
    packages
        .map(|package| (name(package), needs(package)))
        .collect()
}

#[test]
fn crates_depend_only_on_lower_layers() {
    let layer = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    assert_eq!(published().len(), LAYERS.len());
    for (name, dependencies) in published() {
        let own = layer(&name).unwrap_or_else(|| panic!("{name} has no layer"));
        for dependency in &dependencies {
            assert!(
                layer(dependency).is_none_or(|other| other < own),
                "{name} depends on {dependency}"
            );
            let forbidden = match name.as_str() {
                "bernstein-core" => ["faer", "rayon"].contains(&dependency.as_str()),
                "bezier-io" => layer(dependency).is_some_and(|other| other > 0),
                "bezier-job" | "bezred" | "bezred-python" => dependency == "faer",
                _ => false,
            };
            let for_terminals = ["anyhow", "clap", "indicatif"].contains(&dependency.as_str());
            assert!(
                !forbidden && (name == "bezred" || !for_terminals),
                "{name} depends on {dependency}"
            );
        }
    }
}

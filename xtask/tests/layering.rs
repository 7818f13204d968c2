//! Crates depend strictly bottom-up, as `docs/architecture.md` lays out.

use std::collections::BTreeSet;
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
                _ if dependency == "faer" => {
                    !["bezier-metrics", "bezred-benches"].contains(&&*name)
                }
                "bernstein-core" => dependency == "rayon",
                "bezier-io" => layer(dependency).is_some_and(|other| other > 0),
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

/// The packages that a user of `bezier-fit` compiles, with these options of `cargo tree`.
fn packages_of_a_fit(options: &[&str]) -> BTreeSet<String> {
    let output = Command::new(env!("CARGO"))
        .args("tree --package bezier-fit --edges no-dev --prefix none".split(' '))
        .args(options)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let tree = String::from_utf8(output.stdout).unwrap();
    let name_and_version = |line: &str| Vec::from_iter(line.split(' ').take(2)).join(" ");
    tree.lines().map(name_and_version).collect()
}

#[test]
fn a_fit_without_default_features_has_few_packages() {
    let few = packages_of_a_fit(&["--no-default-features"]);
    assert!(few.len() <= 26, "{few:#?}");
    let usual = packages_of_a_fit(&[]);
    assert!(usual.iter().any(|package| package.starts_with("faer v")));
}

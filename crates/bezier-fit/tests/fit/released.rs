//! The serde forms of the releases. 021dc59 wrote the lines of `released.jsonl` that name no `release`.

use bezier_fit::{Bezier, Curve, Fit, Nurbs, Options, Path, RationalBezier};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Both forms must give a value that is written as it was then.
fn check<T: Serialize + DeserializeOwned>(line: &Value) {
    let hex = line["postcard"].as_str().unwrap();
    let bytes: Vec<u8> = (0..hex.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
        .collect();
    let values: [T; 2] = [
        serde_json::from_value(line["json"].clone()).unwrap(),
        postcard::from_bytes(&bytes).unwrap(),
    ];
    for value in values {
        assert_eq!(serde_json::to_value(value).unwrap(), line["json"]);
    }
}

#[test]
fn their_curves_options_and_fits_read_as_they_did() {
    let lines = include_str!("released.jsonl").lines();
    assert_eq!(lines.clone().count(), 33);
    for line in lines {
        let line: Value = serde_json::from_str(line).unwrap();
        match line["type"].as_str().unwrap() {
            "Bezier" => check::<Bezier>(&line),
            "RationalBezier" => check::<RationalBezier>(&line),
            "Nurbs" => check::<Nurbs>(&line),
            "Path" => check::<Path>(&line),
            "Curve" => check::<Curve>(&line),
            "Options" => check::<Options>(&line),
            "Fit" => check::<Fit>(&line),
            "degree_reduce::Options" => check::<degree_reduce::Options>(&line),
            "rational_approx::Options" => check::<rational_approx::Options>(&line),
            "bezier_qp::Options" => check::<bezier_qp::Options>(&line),
            other => panic!("{other}"),
        }
    }
}

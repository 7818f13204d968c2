//! The JSON reader and the serde form of curves take the same records.

use super::*;

fn both(text: &str) -> Result<Curve, String> {
    let read = parse(text, Format::Json)
        .into_curves()
        .map(|mut curves| curves.remove(0));
    let deserialized = serde_json::from_str::<Curve>(text);
    assert_eq!(read.as_ref().ok(), deserialized.as_ref().ok(), "{text}");
    read.map_err(|error| error.to_string())
}

#[test]
fn both_take_what_either_took() {
    let line = r#"{"points":[[0],[1]]}"#;
    let path = r#"{"segments":[{"range":[0,1],"points":[[0],[1]]}]}"#;
    let same = [
        (
            r#"{"id":7,"layer":"a","error_bound":0,"heights":[1],"m":{"a":[null]},"points":[[0],[1]]}"#,
            line,
        ),
        (
            r#"{" Points ":[["0"],[" 1e0"]],"weights":null,"degree":1.0,"range":"any"}"#,
            line,
        ),
        (
            r#"{"points":[[5],[6,7]],"weights":[3],"knots":[],"segments":[{"points":[[0],[1]],"range":[]}]}"#,
            path,
        ),
        (
            r#"{"segments":[{"points":[[0],[1]],"knots":[0,0,1,1],"tangent_scales":[1,1],"segments":3}]}"#,
            path,
        ),
        (
            r#"{"segments":[{"range":[2,5],"points":[[0],[1]]},{"points":[[1],[2]]}]}"#,
            r#"{"segments":[{"range":[2,5],"points":[[0],[1]]},{"range":[5,6],"points":[[1],[2]]}]}"#,
        ),
        (
            r#"{"knots":[0,1,2],"points":[[0],[1]]}"#,
            r#"{"degree":0,"knots":[0,1,2],"points":[[0],[1]]}"#,
        ),
    ];
    for (loose, plain) in same {
        assert_eq!(both(loose).unwrap(), both(plain).unwrap());
    }
    assert_has(
        &notes(&parse(same[2].0, Format::Json)),
        "1 record read as plain \"segments\"",
    );
}

#[test]
fn both_refuse_what_would_come_out_wrong() {
    let cases = [
        (r#"{"points":[[0],[1]],"wieghts":[1,2]}"#, "misspelling"),
        (
            r#"{"segments":[{"points":[[0],[1]],"weight":[1,2]}]}"#,
            "misspelling",
        ),
        (r#"{"points":[[0],[1]],"POINTS":[[2]]}"#, "twice"),
        (r#"{"points":[[0],[1,2]]}"#, "ragged"),
        (r#"{"points":[[0],[1]],"degree":1.5}"#, "whole number"),
        (r#"{"id":1,"failed":"why"}"#, "earlier run"),
    ];
    for (text, expected) in cases {
        assert_has(&both(text).unwrap_err(), expected);
    }
}

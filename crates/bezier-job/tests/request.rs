//! A request from bytes to bytes, with no file and no terminal.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bezier_job::{
    Event, Form, Format, Host, Input, Job, JobError, Message, Options, Request, Setting, Summary,
};
use serde_json::{Value, json};

const PARABOLA: &str = "{\"id\":\"p\",\"points\":[[-1,1],[0,-1],[1,1]]}\n";
const HELIX: &str = "{\"id\":\"[join]\",\"points\":[[0,0,0],[9,0,0],[9,9,0],[9,9,9]]}\n";

fn request(settings: &[(&str, &str)]) -> Request {
    let mut request = Request::reduce();
    for (name, text) in settings {
        request.set(name, text).unwrap();
    }
    request
}

fn run_on(request: &Request, text: &str, host: Host<'_>) -> Result<(String, Summary), JobError> {
    let mut output = Vec::new();
    let summary = request.run(&[Input::new("in", text.as_bytes())], &mut output, host)?;
    Ok((String::from_utf8(output).unwrap(), summary))
}

fn run(request: &Request, text: &str) -> Result<(String, Summary), JobError> {
    run_on(request, text, Host::default())
}

fn names(message: &Message) -> Vec<&'static str> {
    message.settings().map(|setting| setting.name).collect()
}

fn shout(setting: Setting) -> String {
    setting.name.to_uppercase()
}

#[test]
fn the_chords_of_a_parabola_keep_the_tolerance() {
    let lines = request(&[("form", "lines"), ("tolerance", "0.01")]);
    let (output, summary) = run(&lines, PARABOLA).unwrap();
    let result: Value = serde_json::from_str(&output).unwrap();
    let segments = result["segments"].as_array().unwrap();
    assert_eq!(summary.segments(), segments.len());
    assert!(segments.len() > 5 && summary.max_error_bound() <= 0.01);
    for segment in segments {
        // On y = x², the chord from a to b has the slope a + b, and lies up to (b - a)² / 4 above.
        let [a, b] = [0, 1].map(|end| segment["points"][end][0].as_f64().unwrap());
        assert!((b - a).powi(2) / 4.0 / (a + b).hypot(1.0) <= 0.01);
    }
}

#[test]
fn a_drawing_is_edited_in_place() {
    let drawing = "<svg><!-- mine --><path fill='red' d='M0 0Q1 0.001 2 0'/></svg>";
    let lines = request(&[("degree", "1"), ("tolerance", "0.1"), ("to", "svg")]);
    let expected = "<svg><!-- mine --><path fill='red' d='M0 0L2 0'/></svg>";
    assert_eq!(run(&lines, drawing).unwrap().0, expected);
}

#[test]
fn a_job_on_files_gives_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.jsonl", "out.dxf"].map(|name| folder.path().join(name));
    std::fs::write(&input, PARABOLA).unwrap();
    let job = Job::new([input]).with_fit(Form::Arcs, Options::arcs().with_tolerance(0.01));
    job.with_output(&output).run(|_| {}).unwrap();
    let named = request(&[("tolerance", "0.01"), ("to", "dxf"), ("form", "ARCS")]);
    let expected = run(&named, PARABOLA).unwrap().0;
    assert!(expected.contains("LWPOLYLINE"));
    assert_eq!(std::fs::read_to_string(output).unwrap(), expected);
}

#[test]
fn the_form_follows_the_output_in_any_order() {
    let options = |settings| request(settings).fit_options().unwrap().unwrap();
    let arcs = options(&[("tolerance", "1"), ("to", "gcode")]);
    assert_eq!(arcs, Options::arcs().with_tolerance(1.0));
    let spline = options(&[("degree", "5"), ("tolerance", "1"), ("form", "spline")]);
    assert_eq!(spline, Options::spline(5).with_tolerance(1.0));
    assert_eq!(Request::default().fit_options().unwrap(), None);
}

#[test]
fn a_refusal_carries_its_settings() {
    let refused = |settings| names(&run(&request(settings), PARABOLA).unwrap_err().message());
    assert_eq!(refused(&[("join", "-1")]), ["join"]);
    assert_eq!(
        refused(&[("form", "arcs"), ("degree", "2")]),
        ["degree", "form"]
    );
    assert_eq!(refused(&[("degree", "4"), ("to", "svg")]), ["degree"]);
    assert_eq!(refused(&[("dxf_version", "r12")]), ["dxf_version"]);
    assert_eq!(refused(&[("unit", "mm")]), ["unit", "assume_unit"]);
}

#[test]
fn bad_names_values_and_pairs_are_refused() {
    let mut request = request(&[("tolerance", "1"), ("even_speed", "true")]);
    for (name, text, cause) in [
        ("tol", "1", "no option `tol`"),
        ("degree", "2.5", "digit"),
        ("simplify", "no", "true, false"),
        ("unit", "px", "mm, cm, m, in"),
        ("to", "svgz", ".svgz"),
        ("relative_tolerance", "1", "cannot be used with"),
        ("tangent_scale", "0.5", "cannot be used with"),
    ] {
        let error = request.set(name, text).unwrap_err().to_string();
        assert!(error.contains(cause), "{name}: {error}");
    }
    assert!(Request::default().set("tolerance", "1").is_err());
    request.set_fit(Form::Beziers, Options::spline(3).with_tolerance(1.0));
    let error = request.fit_options().unwrap_err();
    assert!(error.to_string().contains("another form"));
}

#[test]
fn a_failure_is_spelled_as_asked_and_loses_no_other_curve() {
    let mut arcs = request(&[("form", "arcs"), ("tolerance", "0.01")]);
    arcs.spelling = Some(shout);
    let mut failures = Vec::new();
    let mut observer = |event: Event<'_>| {
        if let Event::Failure {
            place,
            cause,
            record,
            message,
            ..
        } = event
        {
            assert!(
                cause.ends_with("give PROJECT xy, xz or yz, or FORM"),
                "{cause}"
            );
            failures.push((place.to_owned(), record.line(), names(message)));
        }
    };
    let mut host = Host::default();
    host.observer = Some(&mut observer);
    let (output, summary) = run_on(&arcs, &[PARABOLA, HELIX, PARABOLA].concat(), host).unwrap();
    let place = "in, line 2, curve [join]".to_owned();
    assert_eq!(failures, [(place, Some(2), vec!["project", "form"])]);
    assert_eq!((summary.curves(), summary.failed()), (3, 1));
    let lines: Vec<&str> = output.lines().collect();
    assert!(lines[0] == lines[2] && lines[1].contains("give PROJECT"));
}

#[test]
fn a_name_from_the_user_is_never_taken_for_a_setting() {
    let input = Input::new("[unit].svg", b"<svg><circle r='1'/></svg>");
    let mut request = Request::default();
    request.to = Some(Format::Dxf);
    let summary = request
        .run(&[input], &mut Vec::new(), Host::default())
        .unwrap();
    let note = summary.messages()[1].worded(shout);
    assert!(
        note.starts_with("note: [unit].svg states no physical size"),
        "{note}"
    );
    assert!(note.ends_with("ASSUME_UNIT overrules that, and UNIT carries it into a DXF"));
}

#[test]
fn the_clock_is_the_callers() {
    let seconds = |host| {
        let summary = run_on(&Request::reduce(), PARABOLA, host).unwrap().1;
        serde_json::to_value(summary).unwrap()["seconds"].take()
    };
    let ticks = Cell::new(0);
    let clock = || Duration::from_secs(ticks.replace(ticks.get() + 1));
    assert_eq!(
        seconds(Host::default()),
        json!({"read": 0.0, "compute": 0.0, "write": 0.0})
    );
    let mut host = Host::default();
    host.clock = Some(&clock);
    assert_eq!(seconds(host)["compute"], 1.0);
}

#[test]
fn a_job_stops_after_the_batch_under_way() {
    let stop = AtomicBool::new(false);
    let mut batches = 0;
    let mut observer = |_: Event<'_>| {
        batches += 1;
        stop.store(true, Ordering::Relaxed);
    };
    let mut host = Host::default();
    host.stop = Some(&stop);
    host.observer = Some(&mut observer);
    let inputs = ["a", "b"].map(|name| Input::new(name, PARABOLA.as_bytes()));
    let outcome = Request::reduce().run(&inputs, &mut Vec::new(), host);
    assert!(matches!(outcome, Err(JobError::Stopped)) && batches == 1);
}

#[test]
fn the_report_is_bytes_too() {
    let mut page = Vec::new();
    let mut host = Host::default();
    host.report = Some(&mut page);
    run_on(&request(&[("degree", "1")]), PARABOLA, host).unwrap();
    assert!(String::from_utf8(page).unwrap().contains("\"id\":\"p\""));
}

#[test]
fn the_threads_are_the_callers_and_change_nothing() {
    let curve = |i: usize| {
        format!(
            "{{\"points\":[[0,0],[{},7],[3,{}],[9,1],[4,4]]}}\n",
            i % 17,
            i % 29
        )
    };
    let text: String = (0..700)
        .map(|i| {
            if i % 100 == 7 {
                "{}\n".into()
            } else {
                curve(i)
            }
        })
        .collect();
    for settings in [&[][..], &[("tolerance", "0.1")]] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap()
                .install(|| run(&request(settings), &text).unwrap())
        });
        assert_eq!((one.1.curves(), one.1.failed()), (700, 7));
        assert!(one.0 == three.0);
    }
}

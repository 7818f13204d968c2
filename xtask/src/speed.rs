//! `cargo xtask speed`.

use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::ensure;
use bezred_benches::kernel::{Case, Contender, Size, Workload};
use bezred_benches::{least_times, on_one_thread};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Print a JSON object per case, with times in nanoseconds per curve
    #[arg(long)]
    json: bool,
    /// Run only the cases whose name contains this, such as `7to3-2d` or `cache`
    #[arg(default_value = "", hide_default_value = true)]
    filter: String,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    print(arguments.json, &arguments.filter)
}

/// Measures and prints the cases whose name contains `filter`.
pub(crate) fn print(json: bool, filter: &str) -> anyhow::Result<()> {
    let linear = Case::all()
        .into_iter()
        .map(|case| (case.to_string(), case, false));
    let geometric = [Size::Core, Size::Cache].map(|size| {
        let case = Case {
            degrees: [7, 3],
            dimension: 2,
            size,
        };
        (format!("g1-{case}"), case, true)
    });
    let cases: Vec<_> = linear
        .chain(geometric)
        .filter(|(name, ..)| name.contains(filter))
        .collect();
    ensure!(
        !cases.is_empty(),
        "no case contains `{}`; try `7to3-2d`, `cache` or `memory`",
        filter
    );
    if !json {
        writeln!(
            stdout(),
            "Nanoseconds per curve on one thread; in brackets, our speed as a multiple."
        )?;
    }
    for (name, case, geometric) in cases {
        let peers = [("copy", Contender::Copy), ("faer", Contender::Faer)];
        let times = if geometric {
            measure(
                case,
                [
                    ("ours", Contender::Geometric),
                    peers[0],
                    peers[1],
                    ("kernel", Contender::Ours),
                ],
            )
        } else {
            measure(case, [("ours", Contender::Ours), peers[0], peers[1]])
        };
        let line = if json {
            json_line(&name, &times)
        } else {
            table_line(&name, &times)
        };
        writeln!(stdout(), "{line}")?;
    }
    Ok(())
}

/// Each contender's label with its least nanoseconds per curve.
fn measure<const N: usize>(
    case: Case,
    contenders: [(&'static str, Contender); N],
) -> Vec<(&'static str, f64)> {
    // A turn in cache is several passes: long enough for the processor to settle on its clock rate.
    let passes = match case.size {
        Size::Core => 256,
        Size::Cache => 8,
        Size::Memory => 1,
    };
    let times = on_one_thread(|| {
        let mut workload = Workload::new(case);
        least_times(
            contenders,
            passes,
            Duration::from_secs(1),
            |(_, contender)| workload.run(contender),
        )
    });
    let per_curve = |time: Duration| time.as_secs_f64() * 1e9 / case.curves() as f64;
    contenders
        .map(|(label, _)| label)
        .into_iter()
        .zip(times.map(per_curve))
        .collect()
}

fn json_line(name: &str, times: &[(&str, f64)]) -> String {
    let fields: String = times
        .iter()
        .map(|(label, time)| format!(r#", "{label}_ns": {time:.3}"#))
        .collect();
    format!(r#"{{"case": "{name}"{fields}}}"#)
}

fn table_line(name: &str, times: &[(&str, f64)]) -> String {
    let ours = times[0].1;
    let peer = |(label, time): &(&str, f64)| format!("   {label} {time:6.1} ({:.2})", time / ours);
    format!(
        "{name:<17} ours {ours:6.1}{}",
        times[1..].iter().map(peer).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_json_line_has_the_documented_keys() {
        let line = super::json_line(
            "7to3-2d-cache",
            &[("ours", 4.5), ("copy", 4.0), ("faer", 9.25)],
        );
        let expected = serde_json::json!({"case": "7to3-2d-cache", "ours_ns": 4.5, "copy_ns": 4.0, "faer_ns": 9.25});
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&line).unwrap(),
            expected
        );
    }
}

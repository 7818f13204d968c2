//! Joins a loose outline, and prints it as G-code.

use bezier_job::{Event, Form, Job, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let drawing = folder.path().join("part.svg");
    std::fs::write(
        &drawing,
        "<svg><path d='M0 0H30'/><path d='M0 0C0 20 30 20 30 0.001'/></svg>",
    )?;
    let program = folder.path().join("part.gcode");
    let summary = Job::new([drawing])
        .with_assumed_unit(1.0)
        .with_join(0.01)
        .with_fit(Form::Arcs, Options::arcs().with_tolerance(0.02))
        .with_output(&program)
        .run(|event| {
            if let Event::Failure { place, cause, .. } = event {
                eprintln!("{place}: {cause}");
            }
        })?;
    print!("{}", std::fs::read_to_string(program)?);
    eprintln!("{}", summary.lines().join("\n"));
    Ok(())
}

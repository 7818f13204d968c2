//! What goes to standard error while a job runs.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use bezier_job::Event;
use indicatif::{ProgressBar, ProgressStyle};

const MOST_NAMED_FAILURES: usize = 20;
const STEPS: u64 = 1000;
/// Short runs show nothing.
const DELAY: Duration = Duration::from_millis(300);

/// Prints a line. Text from a file cannot steer the terminal, and a closed standard error is no reason to stop.
pub(crate) fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", line.replace(char::is_control, "?"));
}

/// Names the first failures, and shows a bar if standard error is a terminal.
pub(crate) struct Terminal {
    started: Option<Instant>,
    bar: Option<ProgressBar>,
    failures: usize,
}

impl Terminal {
    /// Results that go to the terminal show the progress themselves.
    pub(crate) fn observer(quiet: bool, output: &Path) -> impl FnMut(Event<'_>) {
        let wanted = !(quiet || output == "-" && std::io::stdout().is_terminal());
        let mut terminal = Self {
            started: (wanted && std::io::stderr().is_terminal()).then(Instant::now),
            bar: None,
            failures: 0,
        };
        move |event| terminal.show(event)
    }

    fn show(&mut self, event: Event<'_>) {
        let line = match event {
            Event::Progress { curves, share, .. } => return self.update(curves, share),
            Event::NoCurves { message, .. } => message.to_owned(),
            Event::Failure { place, cause, .. } => {
                self.failures += 1;
                match self.failures - 1 {
                    ..MOST_NAMED_FAILURES => format!("failed: {place}: {cause}"),
                    MOST_NAMED_FAILURES => {
                        "more curves fail; JSON output names every one".to_owned()
                    }
                    _ => return,
                }
            }
            _ => return,
        };
        self.clear();
        say(&line);
    }

    /// `share` is the part of the work that is done, if the whole is known.
    fn update(&mut self, curves: usize, share: Option<f64>) {
        if self.started.is_none_or(|started| started.elapsed() < DELAY) {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let template = if share.is_some() {
                "{wide_bar} {percent:>3}%  {msg}  {eta} left"
            } else {
                "{spinner} {msg}"
            };
            ProgressBar::new(STEPS).with_style(
                ProgressStyle::with_template(template).expect("the templates are valid"),
            )
        });
        bar.set_message(format!("{curves} curves"));
        bar.set_position((share.unwrap_or(0.0) * STEPS as f64) as u64);
    }

    /// Removes the bar so that a line can be printed; the next update brings it back.
    fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.clear();
    }
}

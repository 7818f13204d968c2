use std::io::IsTerminal;
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::input::is_standard;

const STEPS: u64 = 1000;
/// Short runs show nothing.
const DELAY: Duration = Duration::from_millis(300);

/// A bar on standard error, if that is a terminal.
pub(crate) struct Progress {
    started: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// Results that go to the terminal show the progress themselves.
    pub(crate) fn new(quiet: bool, output: Option<&Path>) -> Self {
        let wanted = !(quiet || output.is_none_or(is_standard) && std::io::stdout().is_terminal());
        Self {
            started: (wanted && std::io::stderr().is_terminal()).then(Instant::now),
            bar: None,
        }
    }

    /// `share` is the part of the work that is done, if the whole is known.
    pub(crate) fn update(&mut self, curves: usize, share: Option<f64>) {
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
    pub(crate) fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

//! The modes that the moves rely on, and the user's commands for the tool.

use super::Unit;
use crate::WriteOptions;

/// Absolute ends, centres relative to the start, the xy plane, and a feed for each minute. GRBL takes
/// all of them.
const MODES: &str = "G90\nG91.1\nG17\nG94";

/// The numbers of the G words that undo one of those, or set the unit.
const OTHER_MODES: [f64; 11] = [
    17.1, 18.0, 18.1, 19.0, 19.1, 20.0, 21.0, 90.1, 91.0, 93.0, 95.0,
];

/// Each text is whole lines.
pub(super) struct Tool {
    pub(super) feed: f64,
    pub(super) preamble: String,
    pub(super) on: String,
    pub(super) off: String,
}

impl Tool {
    pub(super) fn new(unit: &Unit, options: &WriteOptions) -> Self {
        let feed = (options.feed.unwrap_or(unit.default_feed) * 1e4).round() / 1e4;
        // The feed comes last, since setting its mode clears it, and the user's commands may need it.
        let state = format!("{}\n{MODES}\nF{feed}\n", unit.word);
        let command = |text: &str| {
            let changes_mode = numbers(text, 'G').any(|number| OTHER_MODES.contains(&number));
            format!(
                "{}\n{}",
                text.trim(),
                if changes_mode { &state } else { "" }
            )
        };
        let off_text = options.tool_off.as_deref().unwrap_or("M5");
        let mut off = command(off_text);
        // A quick lift must not set the speed of the next plunge.
        if numbers(off_text, 'F').next().is_some() && !off.ends_with(&state) {
            off.push_str(&format!("F{feed}\n"));
        }
        Self {
            feed,
            // Cutter compensation may be left over from another program, or be the user's own wish.
            preamble: format!("G40\n{state}{off}"),
            on: command(options.tool_on.as_deref().unwrap_or("M3")),
            off,
        }
    }
}

/// Those that follow a letter, in either case and with any blanks.
fn numbers(text: &str, letter: char) -> impl Iterator<Item = f64> {
    let rests = text.split([letter, letter.to_ascii_lowercase()]).skip(1);
    rests.filter_map(|rest| {
        let digits = rest.chars().filter(|&c| c != ' ');
        let number: String = digits
            .take_while(|&c| c.is_ascii_digit() || c == '.')
            .collect();
        number.parse().ok()
    })
}

//! The workspace's chores, behind `cargo xtask`.

mod compare;
mod figures;
mod font;
mod manual;
mod plot;
mod snapshots;
mod speed;

use std::path::{Path, PathBuf};

use clap::Parser;

/// Chores of the bezred workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run our methods and the peers side by side, on generated curves or your own
    Compare(compare::Arguments),
    /// Time the batch kernels on one thread, beside a memory copy and faer's matmul
    Speed(speed::Arguments),
    /// Regenerate the insta snapshots of the whole workspace
    Snapshots,
    /// Draw the manual's figures into docs/figures
    Figures,
    /// Run the shell examples of the README and docs
    Manual(manual::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Compare(arguments) => compare::run(&arguments),
        Task::Manual(arguments) => manual::run(&arguments),
        Task::Speed(arguments) => speed::run(&arguments),
        Task::Snapshots => snapshots::run(),
        Task::Figures => figures::run(),
    }
}

fn workspace_root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own)
}

fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| workspace_root().join("target"), PathBuf::from)
}

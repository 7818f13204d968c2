//! The workspace's chores, behind `cargo xtask`.

mod figures;
mod plot;
mod snapshots;
mod speed;

use std::path::Path;

use clap::Parser;

/// Chores of the bezred workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the batch kernels on one thread, beside a memory copy and faer's matmul
    Speed(speed::Arguments),
    /// Regenerate the insta snapshots of the whole workspace
    Snapshots,
    /// Draw the papers' examples into docs/figures
    Figures,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Speed(arguments) => speed::run(&arguments),
        Task::Snapshots => snapshots::run(),
        Task::Figures => figures::run(),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

//! `cargo xtask snapshots`.

use std::process::Command;

use anyhow::{Context, ensure};

/// Runs every test with insta told to write what it sees.
pub(crate) fn run() -> anyhow::Result<()> {
    let status = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args([
            "test",
            "--workspace",
            "--all-features",
            "--tests",
            "--no-fail-fast",
        ])
        .env("INSTA_UPDATE", "always")
        .current_dir(crate::workspace_root())
        .status()
        .context("cargo could not be started")?;
    ensure!(
        status.success(),
        "some tests failed for a reason other than a snapshot; see above"
    );
    eprintln!("The snapshots are up to date; review them with `git diff`.");
    Ok(())
}

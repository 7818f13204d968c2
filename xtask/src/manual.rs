//! `cargo xtask manual`: runs the manual's shell examples. Its Rust examples run as doctests.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, ensure};

use crate::{target_dir, workspace_root};

/// In an example `cargo xtask` is this program, whichever profile built it.
const OWN_XTASK: &str =
    r#"cargo() { if [ "$1" = xtask ]; then "$XTASK" "${@:2}"; else command cargo "$@"; fi; }"#;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Take the manual and the samples from this tree of a release, and run them with today's command
    #[arg(long, value_name = "FOLDER")]
    released: Option<PathBuf>,
}

/// The README and every page under `docs`.
fn pages(root: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut pages = vec![root.join("README.md")];
    for folder in ["docs", "docs/methods"] {
        for entry in fs::read_dir(root.join(folder))? {
            pages.extend(
                Some(entry?.path())
                    .filter(|path| path.extension().is_some_and(|extension| extension == "md")),
            );
        }
    }
    pages[1..].sort();
    Ok(pages)
}

fn shell_blocks(page: &str) -> impl Iterator<Item = &str> {
    page.split("\n```sh\n")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once("\n```")?.0))
}

/// The tests have a step of their own. Of a release only the uses of the command count, and no timings.
fn is_skipped(block: &str, is_released: bool) -> bool {
    let is_chore = ["cargo install", "cargo xtask", "\ntime "]
        .iter()
        .any(|chore| block.contains(chore));
    block.starts_with("cargo test") || (is_released && is_chore)
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let root = arguments.released.as_deref().unwrap_or(workspace_root());
    let is_released = arguments.released.is_some();
    let built = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package", "bezred"])
        .current_dir(workspace_root())
        .status()?;
    ensure!(built.success(), "bezred does not build");
    let mut search_path = vec![target_dir().join("release")];
    search_path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));

    let mut count = 0;
    for page in pages(root)? {
        // A page's examples share a folder, inside the workspace so that cargo finds it.
        let scratch = workspace_root().join("target/manual");
        let _ = fs::remove_dir_all(&scratch);
        copy_files(&root.join("samples"), &scratch.join("samples"))?;
        let text = fs::read_to_string(&page)?;
        for block in shell_blocks(&text).filter(|block| !is_skipped(block, is_released)) {
            let mut shell = Command::new("bash");
            shell
                .args([
                    "-e",
                    "-o",
                    "pipefail",
                    "-c",
                    &format!("{OWN_XTASK}\n{block}"),
                ])
                .stdin(Stdio::null());
            // `--path` is relative to the checkout.
            shell.current_dir(if block.starts_with("cargo install") {
                workspace_root()
            } else {
                &scratch
            });
            let start = Instant::now();
            let output = shell
                .env("PATH", env::join_paths(&search_path)?)
                .env("XTASK", env::current_exe()?)
                .env("CARGO_INSTALL_ROOT", &scratch)
                .output()
                .context("cannot run bash")?;
            ensure!(
                output.status.success(),
                "an example in {} fails:\n{block}\n{}",
                page.display(),
                String::from_utf8_lossy(&output.stderr)
            );
            let first_line = block.lines().next().unwrap_or_default();
            println!("{:6.1} s  {first_line:.100}", start.elapsed().as_secs_f64());
            count += 1;
        }
    }
    ensure!(
        count > 0,
        "{} has no shell examples; name a whole tree",
        root.display()
    );
    println!("{count} shell examples ran");
    Ok(())
}

fn copy_files(from: &Path, to: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_shell_blocks_are_taken() {
        let page = "# A\n\n```sh\none\ntwo\n```\n\n```text\nthree\n```\n\n```sh\nfour\n```\n";
        assert_eq!(shell_blocks(page).collect::<Vec<_>>(), ["one\ntwo", "four"]);
    }

    #[test]
    fn every_page_with_rust_is_a_doctest() {
        let included = fs::read_to_string(workspace_root().join("benches/src/manual.rs")).unwrap();
        for page in pages(workspace_root()).unwrap() {
            let name = page.file_name().unwrap().to_str().unwrap();
            assert!(
                included.contains(name) || !fs::read_to_string(&page).unwrap().contains("```rust"),
                "{name}"
            );
        }
    }
}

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

/// The README and every page under `docs`.
pub(crate) fn pages() -> anyhow::Result<Vec<PathBuf>> {
    let mut pages = vec![workspace_root().join("README.md")];
    for folder in ["docs", "docs/methods"] {
        for entry in fs::read_dir(workspace_root().join(folder))? {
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

pub(crate) fn run() -> anyhow::Result<()> {
    let built = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package", "bezred"])
        .current_dir(workspace_root())
        .status()?;
    ensure!(built.success(), "bezred does not build");
    let mut search_path = vec![target_dir().join("release")];
    search_path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));

    let mut count = 0;
    for page in pages()? {
        // A page's examples share a folder, inside the workspace so that cargo finds it.
        let scratch = workspace_root().join("target/manual");
        let _ = fs::remove_dir_all(&scratch);
        copy_files(&workspace_root().join("samples"), &scratch.join("samples"))?;
        let text = fs::read_to_string(&page)?;
        // The tests have a step of their own.
        for block in shell_blocks(&text).filter(|block| !block.starts_with("cargo test")) {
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
        for page in pages().unwrap() {
            let name = page.file_name().unwrap().to_str().unwrap();
            assert!(
                included.contains(name) || !fs::read_to_string(&page).unwrap().contains("```rust"),
                "{name}"
            );
        }
    }
}

//! The `bezred` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    bezred::main(std::env::args_os()).into()
}

//! Builds the engine's tests for 64-bit ARM and runs them under qemu, which tries the NEON kernels.

use crate::cargo::{release, run as run_command, target_folder};
use anyhow::{Context, Result, bail};
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

const TRIPLE: &str = "aarch64-unknown-linux-gnu";
const LINKERS: [&str; 2] = ["aarch64-linux-gnu-gcc", "aarch64-linux-gnu-gcc-12"];
/// The loader must find the C library that it was built with. Where the system has another one for
/// ARM, the loader would take that, and the first new thread would hang.
const RUNNER: &str = "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu \
                      -E LD_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib";
/// The usual one, and the system's.
const COMPILERS: [&str; 2] = ["rustc", "/usr/bin/rustc"];

fn has_library(rustc: &&str) -> bool {
    let asked = Command::new(rustc).args(["--print", "target-libdir", "--target", TRIPLE]).output();
    asked.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_dir())
}

fn is_installed(program: &&str) -> bool {
    Command::new(program).arg("--version").output().is_ok()
}

pub fn run(filter: &[impl AsRef<OsStr>]) -> Result<()> {
    let Some(rustc) = COMPILERS.into_iter().find(has_library) else {
        bail!("no Rust here can build for ARM. Run `rustup target add {TRIPLE}`.");
    };
    let linker =
        LINKERS.into_iter().find(is_installed).context("gcc-aarch64-linux-gnu is not installed")?;
    ["qemu-aarch64"].into_iter().find(is_installed).context("qemu-user is not installed")?;
    let mut command = release("test");
    command
        .args("-p auricle-engine -p auricle-tests --lib --test engine --no-fail-fast".split(' '));
    command.args(["--target", TRIPLE]);
    command.env("CARGO_TARGET_DIR", target_folder().join("neon")).env("RUSTC", rustc);
    command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", linker);
    command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", RUNNER);
    run_command(command.arg("--").args(filter))
}

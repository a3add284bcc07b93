//! Builds the benchmark's peers for this processor. Auricle chooses its instruction set as it runs,
//! and they cannot, so as they come they would be timed with SSE2.
//!
//! Stable cargo has no flags for single packages. So this program stands between cargo and rustc.

use crate::cargo::{cargo, run, target_folder};
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::process::{Command, ExitCode};

/// Generic code is compiled with the crate that uses it, so the benchmark is among them.
const PACKAGES: [&str; 3] = ["sofar", "fft-convolver", "auricle-bench"];
/// Set while cargo calls this program for rustc. It holds the user's own wrapper, or nothing.
const NEXT_WRAPPER: &str = "AURICLE_NEXT_WRAPPER";

pub fn run_benchmark(args: &[String]) -> Result<()> {
    let mut build = cargo("build");
    build.args(["--bin", "auricle-bench"]);
    for package in PACKAGES {
        // Cargo does not see the flags, so this keeps these builds apart from the usual ones.
        build.args(["--config", &format!("profile.release.package.{package}.codegen-units=1")]);
    }
    build.env(NEXT_WRAPPER, std::env::var_os("RUSTC_WRAPPER").unwrap_or_default());
    run(build.env("RUSTC_WRAPPER", std::env::current_exe()?))?;
    let mut benchmark = Command::new(target_folder().join("release/auricle-bench"));
    if args.len() == 1 || args.iter().any(|part| part == "objects") {
        run(cargo("build").args(["--bin", "auricle"]))?;
        crate::test::offer_reference(&mut benchmark);
    }
    run(benchmark.args(args))
}

/// If cargo has called this program for rustc, compiles and returns the outcome.
pub fn wrap_rustc() -> Option<Result<ExitCode>> {
    let next_wrapper = std::env::var_os(NEXT_WRAPPER)?;
    let mut words: Vec<OsString> = std::env::args_os().skip(1).collect();
    if !next_wrapper.is_empty() {
        words.insert(0, next_wrapper);
    }
    if std::env::var("CARGO_PKG_NAME").is_ok_and(|name| PACKAGES.contains(&name.as_str())) {
        words.push("-Ctarget-cpu=native".into());
    }
    let (program, args) = words.split_first()?;
    let status = Command::new(program).args(args).status().context("could not start rustc");
    Some(status.map(|status| if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE }))
}

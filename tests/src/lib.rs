//! What the tests, benchmarks and the demo share: a CLAP host, signals, and test data.

pub mod acoustics;
pub mod adm;
pub mod allocations;
#[cfg(target_os = "linux")]
pub mod display;
pub mod fidelity;
pub mod game;
pub mod host;
pub mod layouts;
pub mod looks;
pub mod rooms;
pub mod signal;
pub mod sofa_writer;
pub mod vst3_host;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is a member of the workspace")
}

pub fn target_folder() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), |folder| root().join(folder))
}

/// `Auricle.clap` or `Auricle.vst3`, as `cargo xtask bundle` built it.
pub fn bundle(extension: &str) -> PathBuf {
    let path = target_folder().join("bundled/Auricle").with_extension(extension);
    assert!(path.exists(), "{} is missing: run the tests with `cargo xtask test`", path.display());
    path
}

/// The folder of public SOFA files that `AURICLE_TEST_DATA` names.
pub fn data_folder() -> Option<PathBuf> {
    let folder =
        root().join(std::env::var_os("AURICLE_TEST_DATA").filter(|value| !value.is_empty())?);
    Some(if folder.join("hrtf").is_dir() { folder.join("hrtf") } else { folder })
}

/// One of the public SOFA files, or `None` after saying that the test is skipped.
pub fn data_file(name: &str) -> Option<PathBuf> {
    let folder = data_folder().or_else(|| skip("the public SOFA files (set AURICLE_TEST_DATA)"))?;
    Some(folder.join(format!("{name}.sofa")))
}

/// Says that the running test lacks something. Under `AURICLE_NO_SKIP`, as in CI, that fails it.
pub fn skip<T>(missing: &str) -> Option<T> {
    assert!(std::env::var_os("AURICLE_NO_SKIP").is_none(), "this test needs {missing}");
    let line =
        format!("SKIPPED {}: needs {missing}\n", std::thread::current().name().unwrap_or("a test"));
    // Not eprint!, which the test runner hides. `cargo xtask test` repeats the list at its end.
    std::io::stderr().write_all(line.as_bytes()).expect("standard error is open");
    if let Some(list) = std::env::var_os("AURICLE_SKIP_LIST") {
        let list = std::fs::File::options().append(true).create(true).open(list);
        list.and_then(|mut list| list.write_all(line.as_bytes())).expect("the list can be written");
    }
    None
}

/// The first of `names` on the `PATH`, or `None` after saying that the test is skipped.
pub fn program(names: &[&str]) -> Option<PathBuf> {
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let mut paths =
        names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    paths.find(|path| path.is_file()).or_else(|| skip(names[0]))
}

/// The Python that has the EBU's ADM renderer, or `None` after saying that the test is skipped.
pub fn reference_python() -> Option<PathBuf> {
    let python = std::env::var_os("AURICLE_REFERENCE_PYTHON").map(PathBuf::from);
    python.or_else(|| skip("Python with the package ear (run the tests with `cargo xtask test`)"))
}

/// Runs a command that must succeed, and returns what it printed.
pub fn output_of(command: &mut std::process::Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{out}\n{err}", output.status);
    out
}

/// Waits for another thread or process. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(40), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Property tests run the same cases every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

//! Builds the bundles, the command line and the tests for Windows, and runs them under Wine.

use crate::cargo::{cargo, root, run as run_command, target_folder, wrap_libraries};
use crate::test;
use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

const TRIPLE: &str = "x86_64-pc-windows-gnu";
const COMPILER: &str = "x86_64-w64-mingw32-gcc";
/// PyPI has no Python for Windows as such, but panda3d's wheel holds its libraries.
const WHEELS: [&str; 3] = ["panda3d==1.10.15", "numpy==1.26.4", "msvc-runtime"];

/// Wine in a prefix and on a display of its own, until it is dropped.
struct Wine {
    folder: PathBuf,
    display: String,
    server: Child,
}

impl Wine {
    fn start(folder: PathBuf) -> Result<Self> {
        let options = "-displayfd 1 -nolisten tcp -noreset -screen 0 1920x1200x24".split(' ');
        let server = Command::new("Xvfb").args(options).stdout(Stdio::piped()).spawn();
        let mut server = server.context("could not start Xvfb")?;
        let number = server.stdout.take().and_then(|out| BufReader::new(out).lines().next());
        let wine =
            Self { folder, display: format!(":{}", number.context("Xvfb failed")??), server };
        run_command(wine.around(&mut Command::new("wine")).arg("wineboot"))?;
        // Rust's standard library needs this of Windows, and Wine 8 lacks it.
        let shim = wine.folder.join("prefix/drive_c/windows/system32/bcryptprimitives.dll");
        if !shim.exists() {
            compile("random.c", &shim, &["-shared", "-ladvapi32"])?;
        }
        Ok(wine)
    }

    fn around<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("WINEPREFIX", self.folder.join("prefix")).env("DISPLAY", &self.display);
        command.envs([
            ("WINEDLLOVERRIDES", "mscoree,mshtml="),
            ("WINEDEBUG", "-all"),
            ("LC_ALL", "C.UTF-8"),
        ])
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // Either may have ended already.
        let _ = self.around(&mut Command::new("wineserver")).arg("-k").status();
        let _ = (self.server.kill(), self.server.wait());
    }
}

fn compile(source: &str, output: &Path, flags: &[&str]) -> Result<()> {
    let source = root().join("tests/hosts/wine").join(source);
    run_command(Command::new(COMPILER).arg(source).arg("-o").arg(output).args(flags))
}

/// Puts together a Python 3.11 for Windows with pedalboard, and returns its program.
fn windows_python(folder: &Path) -> Result<PathBuf> {
    let program = folder.join("python.exe");
    if !program.exists() {
        let (python, hosts) = (test::python()?, root().join("tests/hosts"));
        let mut pip = Command::new(&python);
        pip.args("-m pip install --quiet --upgrade --platform win_amd64 --python-version 3.11 --only-binary :all:".split(' '));
        pip.args(WHEELS).arg("-r").arg(hosts.join("requirements.txt"));
        run_command(pip.arg("--target").arg(folder.join("packages")))?;
        run_command(Command::new(python).arg(hosts.join("wine/assemble_python.py")).arg(folder))?;
        compile("python.c", &program, &["-municode"])?;
    }
    Ok(program)
}

pub fn run(filter: &[impl AsRef<OsStr>]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this is for Linux; on Windows, use `cargo xtask test`");
    let has_target = Command::new("rustup").args(["target", "add", TRIPLE]).status();
    ensure!(has_target.is_ok_and(|status| status.success()), "rustup could not add {TRIPLE}");
    let folder = target_folder().join("windows");
    let for_windows = |subcommand| {
        let mut command = cargo(subcommand);
        command.args(["--target", TRIPLE]).env("CARGO_TARGET_DIR", &folder);
        command
    };
    run_command(cargo("build").args(["--bin", "auricle"]))?;
    run_command(for_windows("build").args(["--lib", "--bin", "auricle"]))?;
    wrap_libraries(&folder, &["--target", TRIPLE], false)?;

    let (python, wine) = (windows_python(&folder.join("python"))?, Wine::start(folder.clone())?);
    let mut tests = for_windows("test");
    tests.args(["clap", "daws", "windows"].iter().flat_map(|name| ["--test", name]));
    tests.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine").env("AURICLE_PYTHON", python);
    run_command(wine.around(&mut tests).args(["--no-fail-fast", "--"]).args(filter))?;

    let mut comparison = cargo("test");
    comparison.args(["--test", "wine", "--", "--ignored"]).args(filter);
    run_command(wine.around(&mut comparison))
}

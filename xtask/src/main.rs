//! `cargo xtask`: builds, installs, tests and measures Auricle.

mod deliver;
mod test;

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const HELP: &str = "\
Usage: cargo xtask COMMAND

  install                          Build both plugins and put them in your plugin folders
  demo [OUT.wav]                   Play a sound around the head through the built CLAP
  test [FILTER]                    Run the tests, or those whose name holds FILTER
  bench [PART]... [--json FILE]    Measure: peers, settings, kernels, host, training, fidelity
  package                          Make an archive of the plugins and the command line
  bundle auricle-plugin --release  Only build the plugins, into target/bundled
  paper                            Regenerate the table and plots of docs/paper.md
  screenshot                       Regenerate the README's picture of the editor
  assets                           Retrain the built-in models";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is a member of the workspace")
}

fn target_folder() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().to_owned();
    let status = command.status().with_context(|| format!("could not start {name:?}"))?;
    ensure!(status.success(), "{name:?} failed ({status})");
    Ok(())
}

/// A cargo command in the release profile, which is the only one that trains at a bearable speed.
fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args([subcommand, "--release", "--locked"]);
    command
}

fn bundle() -> Result<()> {
    run(cargo("build").args(["--package", "auricle-plugin"]))?;
    // The bundler looks for bundler.toml in the current folder.
    let folder = std::env::current_dir()?;
    std::env::set_current_dir(root())?;
    nice_plug_xtask::bundle(&target_folder(), "auricle-plugin", &["--release".into()], false)?;
    Ok(std::env::set_current_dir(folder)?)
}

fn run_package(package: &str, args: &[impl AsRef<OsStr>]) -> Result<()> {
    run(cargo("run").args(["--package", package, "--"]).args(args))
}

fn main() -> Result<ExitCode> {
    let args: Vec<String> =
        std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into()).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] | ["help", ..] | [.., "--help" | "-h"] => println!("{HELP}"),
        ["bundle" | "bundle-universal", ..] => {
            nice_plug_xtask::main_with_args("cargo xtask", args.clone())?
        }
        ["install"] => bundle().and_then(|()| deliver::install())?,
        ["package"] => bundle().and_then(|()| deliver::package())?,
        ["demo"] | ["demo", _] => {
            bundle().and_then(|()| run_package("auricle-tests", &args[1..]))?
        }
        ["test", ..] => bundle().and_then(|()| test::run(&args[1..]))?,
        ["screenshot"] => bundle().and_then(|()| test::screenshot())?,
        ["bench", ..] => bundle().and_then(|()| run_package("auricle-bench", &args))?,
        ["paper" | "assets"] => run_package("auricle-bench", &args)?,
        _ => {
            eprintln!("{HELP}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}

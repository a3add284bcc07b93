//! Builds `target/web`: the ES module with its WebAssembly and heads, and the page.

use crate::cargo::{cargo_program, root, run, target_folder};
use crate::files::{copy, empty_folder};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TARGET: &str = "wasm32-unknown-unknown";
const NEEDS: &str =
    "the web needs Node.js 20.19 or later, and `rustup target add wasm32-unknown-unknown`";

fn npm(words: &[&str]) -> Result<()> {
    let mut command = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    run(command.args(words).current_dir(root().join("web"))).context(NEEDS)
}

/// The cargo that is running, or where that lacks the target, the one that `.ci/run` has fetched.
fn cargo_for_the_web() -> Result<Command> {
    let asked =
        Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output()?;
    if Path::new(String::from_utf8_lossy(&asked.stdout).trim()).is_dir() {
        return Ok(Command::new(cargo_program()));
    }
    let fetched = target_folder().join("cross");
    ensure!(fetched.join("lib/rustlib").join(TARGET).is_dir(), NEEDS);
    let mut command = Command::new(fetched.join("bin/cargo"));
    command.env("RUSTC", fetched.join("bin/rustc"));
    Ok(command)
}

/// Whether all that [`build`] needs is there. If not, it says what to install.
pub fn check_tools() -> Result<()> {
    cargo_for_the_web()?;
    Command::new("node").arg("--version").output().map(drop).context(NEEDS)
}

fn build_module(name: &str, features: &str, folder: &Path) -> Result<()> {
    let (mut cargo, built) = (cargo_for_the_web()?, target_folder().join("wasm"));
    cargo.args(["build", "--release", "--locked", "--package", "auricle-wasm", "--target", TARGET]);
    cargo.args(["--features", features, "--target-dir"]).arg(&built).current_dir(root());
    run(cargo.env("RUSTFLAGS", "-Ctarget-feature=+simd128 -Cstrip=symbols"))?;
    Ok(copy(&built.join(TARGET).join("release/auricle_wasm.wasm"), &folder.join(name))?)
}

fn install_packages() -> Result<()> {
    let [wanted, installed] =
        ["package-lock.json", "node_modules/.lock"].map(|name| root().join("web").join(name));
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        npm(&["ci", "--no-audit", "--no-fund"])?;
        fs::copy(wanted, installed)?;
    }
    Ok(())
}

fn manifest() -> String {
    let manifest = serde_json::json!({
        "name": "auricle",
        "version": env!("CARGO_PKG_VERSION"),
        "description": "Sound round the head in Web Audio, with your own SOFA file",
        "license": env!("CARGO_PKG_LICENSE"),
        "type": "module",
        "exports": "./auricle.js",
        "types": "./auricle.d.ts",
        "files": ["*.js", "*.d.ts", "*.wasm", "heads", "LICENSE-*", "THIRD-PARTY.txt"],
    });
    format!("{manifest:#}\n")
}

/// Returns the folder.
pub fn build() -> Result<PathBuf> {
    check_tools()?;
    let (folder, web) = (empty_folder("web")?, root().join("web"));
    build_module("player.wasm", "", &folder)?;
    build_module("trainer.wasm", "train", &folder)?;
    install_packages()?;
    npm(&["run", "--silent", "build"])?;
    copy(&web.join("build/src"), &folder)?;
    copy(&web.join("build/page"), &folder.join("page"))?;
    fs::create_dir(folder.join("heads"))?;
    for entry in fs::read_dir(root().join("assets"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if [".models", "_high.auricle", ".md"].iter().any(|end| name.ends_with(end)) {
            copy(&root().join("assets").join(&name), &folder.join("heads").join(name))?;
        }
    }
    for (from, to) in [
        ("web/page/index.html", "index.html"),
        ("web/page/style.css", "page/style.css"),
        ("docs/web.md", "README.md"),
        ("LICENSE-MIT", "LICENSE-MIT"),
        ("LICENSE-APACHE", "LICENSE-APACHE"),
    ] {
        copy(&root().join(from), &folder.join(to))?;
    }
    let licences = crate::licences::of(&["auricle-engine", "auricle-wasm"])?;
    fs::write(folder.join("THIRD-PARTY.txt"), licences)?;
    fs::write(folder.join("package.json"), manifest())?;
    Ok(folder)
}

/// Runs one of the scripts that [`build`] has compiled, on its folder.
pub fn run_script(name: &str) -> Result<()> {
    let folder = build()?;
    run(Command::new("node").arg(root().join("web/build").join(name)).arg(folder))
}

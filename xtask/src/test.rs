//! Runs the tests, setting up what needs no administrator.

use crate::cargo::{cargo, root, target_folder};
use crate::{c, web};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

/// A Python with pedalboard and DawDreamer, the VST3 hosts.
pub fn python() -> Result<PathBuf> {
    environment("python", "tests/hosts")
}

/// Gives `command` a Python with the EBU's ADM renderer, which wants older packages than the hosts.
pub fn offer_reference(command: &mut Command) {
    match environment("python-reference", "tests/reference") {
        Ok(python) => _ = command.env("AURICLE_REFERENCE_PYTHON", python),
        Err(error) => eprintln!("Could not set up the EBU's renderer: {error:#}"),
    }
}

/// An environment of its own under `target`, with what the folder of `scripts` requires.
fn environment(name: &str, scripts: &str) -> Result<PathBuf> {
    let (folder, requirements) =
        (target_folder().join(name), root().join(scripts).join("requirements.txt"));
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (wanted, installed) = (std::fs::read(&requirements)?, folder.join("requirements.txt"));
    if !python.exists() || std::fs::read(&installed).ok().as_ref() != Some(&wanted) {
        crate::cargo::run(
            Command::new(if cfg!(windows) { "python" } else { "python3" })
                .args(["-m", "venv"])
                .arg(&folder),
        )?;
        crate::cargo::run(
            Command::new(&python).args(["-m", "pip", "install", "--quiet", "-r"]).arg(requirements),
        )?;
        std::fs::write(installed, wanted)?;
    }
    Ok(python)
}

pub fn run(filter: &[impl AsRef<std::ffi::OsStr>]) -> Result<()> {
    let skip_list = target_folder().join("skipped.txt");
    std::fs::write(&skip_list, "")?;
    let mut tests = cargo("test");
    tests.args(["--no-fail-fast", "--"]).args(filter).env("AURICLE_SKIP_LIST", &skip_list);
    match python() {
        Ok(python) => _ = tests.env("AURICLE_PYTHON", python),
        Err(error) => eprintln!("Could not set up the Python hosts: {error:#}"),
    }
    offer_reference(&mut tests);
    c::build()?;
    match web::check_tools() {
        Ok(()) => _ = tests.env("AURICLE_WEB", web::build()?),
        Err(error) => eprintln!("Not built: {error}."),
    }
    let outcome = crate::cargo::run(&mut tests);
    let skipped = std::fs::read_to_string(skip_list)?;
    skipped.lines().collect::<BTreeSet<_>>().iter().for_each(|line| println!("{line}"));
    match skipped.is_empty() {
        true => println!("No test was skipped."),
        false => println!("docs/development.md says how to get these."),
    }
    outcome
}

/// The test that photographs every state of the editor leaves its pictures under `target`.
pub fn screenshot() -> Result<()> {
    let pictures = target_folder().join("screenshots");
    // A picture left from an earlier run must not pass for a new one.
    let _ = std::fs::remove_dir_all(&pictures);
    run(&["editor_shows_every_state", "in_ardour_one_window", "the_page"])?;
    for name in ["editor", "editor-place", "editor-motion", "editor-finder", "editor-mix", "web"] {
        let name = format!("{name}.png");
        std::fs::copy(pictures.join(&name), root().join("docs/images").join(name))
            .context("no picture was taken")?;
    }
    Ok(())
}

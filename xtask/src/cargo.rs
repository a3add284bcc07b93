//! Runs cargo and the bundler.

use anyhow::{Context, Result, ensure};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is a member of the workspace")
}

pub fn target_folder() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().to_owned();
    let status = command.status().with_context(|| format!("could not start {name:?}"))?;
    ensure!(status.success(), "{name:?} failed ({status})");
    Ok(())
}

pub fn cargo_program() -> OsString {
    std::env::var_os("CARGO").unwrap_or("cargo".into())
}

/// A cargo command in the release profile, which is the only one that trains at a bearable speed.
pub fn release(subcommand: &str) -> Command {
    let mut command = Command::new(cargo_program());
    command.args([subcommand, "--release", "--locked"]);
    command
}

/// The same for the whole workspace, of which the caller picks the targets. Cargo works out
/// features from the packages named, so most other choices would compile the engine anew.
pub fn cargo(subcommand: &str) -> Command {
    let mut command = release(subcommand);
    command.arg("--workspace");
    command
}

/// Makes the bundles of libraries that are built already.
pub fn wrap_libraries(target: &Path, args: &[&str], universal: bool) -> Result<()> {
    let args: Vec<String> = args.iter().chain(&["--release"]).map(|arg| (*arg).into()).collect();
    // The bundler looks for bundler.toml in the current folder.
    let folder = std::env::current_dir()?;
    std::env::set_current_dir(root())?;
    nice_plug_xtask::bundle(target, "auricle-plugin", &args, universal)?;
    std::env::set_current_dir(folder)?;
    for format in ["clap", "vst3"] {
        name_mac_bundle(&target.join(format!("bundled/Auricle.{format}")), format)?;
    }
    rename_arm_folder(&target.join("bundled/Auricle.vst3/Contents"))
        .context("could not rename the folder for ARM")
}

/// On macOS the bundler gives every plugin the same id, and the version 1.0.0.
fn name_mac_bundle(bundle: &Path, format: &str) -> Result<()> {
    let path = bundle.join("Contents/Info.plist");
    let Ok(list) = std::fs::read_to_string(&path) else { return Ok(()) };
    std::fs::write(path, with_our_names(&list, format))?;
    // The bundler's signature covers that file.
    if cfg!(target_os = "macos") {
        run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(bundle))?;
    }
    Ok(())
}

fn with_our_names(list: &str, format: &str) -> String {
    let (id, version) = (format!("org.auricle.panner.{format}"), env!("CARGO_PKG_VERSION"));
    let mut lines: Vec<String> = list.lines().map(Into::into).collect();
    for index in 1..lines.len() {
        let value = match lines[index - 1].trim() {
            "<key>CFBundleIdentifier</key>" => &id,
            "<key>CFBundleVersion</key>" | "<key>CFBundleShortVersionString</key>" => version,
            _ => continue,
        };
        lines[index] = format!("    <string>{value}</string>");
    }
    lines.join("\n") + "\n"
}

/// The bundler calls the folder for Windows on ARM `arm_64-win`, where no host looks.
fn rename_arm_folder(contents: &Path) -> std::io::Result<()> {
    let [wrong, right] = ["arm_64-win", "arm64-win"].map(|name| contents.join(name));
    if !wrong.exists() {
        return Ok(());
    }
    if right.exists() {
        std::fs::remove_dir_all(&right)?;
    }
    std::fs::rename(wrong, right)
}

pub fn bundle() -> Result<()> {
    run(release("build").args(["--package", "auricle-plugin"]))?;
    wrap_libraries(&target_folder(), &[], false)
}

pub fn run_program(name: &str, args: &[impl AsRef<OsStr>]) -> Result<()> {
    run(cargo("build").args(["--bin", name]))?;
    run(Command::new(target_folder().join("release").join(name)).args(args))
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn a_mac_bundle_gets_our_id_and_version() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("Contents")).unwrap();
        let target = nice_plug_xtask::CompilationTarget::MacOSUniversal;
        let kind = nice_plug_xtask::BundleType::Plugin;
        nice_plug_xtask::maybe_create_macos_bundle_metadata(
            "p",
            "Auricle",
            folder.path(),
            target,
            kind,
        )
        .unwrap();
        let list = fs::read_to_string(folder.path().join("Contents/Info.plist")).unwrap();
        let list = super::with_our_names(&list, "clap");
        assert!(list.contains(">org.auricle.panner.clap<") && !list.contains("nice"));
        assert_eq!(list.matches(env!("CARGO_PKG_VERSION")).count(), 2);
    }

    #[test]
    fn each_build_for_windows_on_arm_ends_up_where_hosts_look() {
        let contents = tempfile::tempdir().unwrap();
        let contents = contents.path();
        for build in ["first", "second"] {
            fs::create_dir(contents.join("arm_64-win")).unwrap();
            fs::write(contents.join("arm_64-win/Auricle.vst3"), build).unwrap();
            super::rename_arm_folder(contents).unwrap();
            assert_eq!(fs::read_to_string(contents.join("arm64-win/Auricle.vst3")).unwrap(), build);
            assert_eq!(fs::read_dir(contents).unwrap().count(), 1);
        }
    }
}

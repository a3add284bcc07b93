//! Gets the built plugins to their users: into the plugin folders, or into an archive.

use crate::cargo::{bundle, cargo, root, run, target_folder, wrap_libraries};
use crate::files::copy;
use crate::{c, glibc, licences};
use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BUNDLES: [(&str, &str); 2] = [("Auricle.clap", "CLAP"), ("Auricle.vst3", "VST3")];

/// The folder for a plugin format that hosts scan by default.
fn plugin_folder(format: &str) -> Option<PathBuf> {
    Some(match OS {
        "macos" => dirs::home_dir()?.join("Library/Audio/Plug-Ins").join(format),
        // Steinberg has a folder for each user too, but Ardour and FL Studio do not look there.
        "windows" if format == "VST3" => {
            PathBuf::from(std::env::var_os("CommonProgramFiles")?).join(format)
        }
        "windows" => dirs::data_local_dir()?.join("Programs").join("Common").join(format),
        _ => dirs::home_dir()?.join(format!(".{}", format.to_lowercase())),
    })
}

pub fn install() -> Result<()> {
    for (bundle, format) in BUNDLES {
        let folder = plugin_folder(format).context("you have no home folder")?;
        let installed = folder.join(bundle);
        let copied = fs::create_dir_all(&folder)
            .and_then(|()| copy(&target_folder().join("bundled").join(bundle), &installed));
        let advice = if cfg!(windows) {
            ". Close your DAW, and use a terminal run as administrator"
        } else {
            ""
        };
        copied.with_context(|| format!("could not write {installed:?}{advice}"))?;
        println!("Installed {installed:?}");
    }
    Ok(())
}

/// Builds the plugins and the command line, and returns the path of that.
fn build_all() -> Result<PathBuf> {
    bundle()?;
    run(cargo("build").args(["--bin", "auricle"]))?;
    Ok(target_folder().join(format!("release/auricle{EXE_SUFFIX}")))
}

pub fn package() -> Result<()> {
    archive(ARCH, build_all()?)
}

/// On Linux: an archive only if it will load on Ubuntu 22.04 and Debian 12.
pub fn package_for_older_systems() -> Result<()> {
    let program = build_all()?;
    glibc::check(&program)?;
    glibc::check(&target_folder().join("bundled/Auricle.clap"))?;
    archive(ARCH, program)
}

/// On a Mac: one archive for both Intel and Apple processors.
pub fn package_for_every_mac() -> Result<()> {
    const TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];
    for triple in TARGETS {
        run(cargo("build").args(["--lib", "--bin", "auricle", "--target", triple]))?;
    }
    let (target, joined) = (target_folder(), target_folder().join("auricle-universal"));
    wrap_libraries(&target, &[], true)?;
    let programs = TARGETS.map(|triple| target.join(triple).join("release/auricle"));
    run(Command::new("lipo").arg("-create").args(programs).arg("-output").arg(&joined))?;
    archive("universal", joined)
}

fn archive(processor: &str, program: PathBuf) -> Result<()> {
    let (name, target) =
        (format!("auricle-{}-{OS}-{processor}", env!("CARGO_PKG_VERSION")), target_folder());
    let (path, licences) = (target.join(format!("{name}.tar.gz")), target.join("THIRD-PARTY.txt"));
    fs::write(&licences, licences::of(&["auricle-plugin", "auricle-cli", "auricle-capi"])?)?;
    let mut contents = vec![
        (program, format!("auricle{EXE_SUFFIX}")),
        (licences, "THIRD-PARTY.txt".into()),
        (c::build()?, "c".into()),
    ];
    contents
        .extend(BUNDLES.map(|(bundle, _)| (target.join("bundled").join(bundle), bundle.into())));
    contents.extend(
        ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "assets/README.md", "docs"]
            .map(|file| (root().join(file), file.into())),
    );

    let mut archive =
        tar::Builder::new(GzEncoder::new(fs::File::create(&path)?, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    for (from, inside) in contents {
        let inside = Path::new(&name).join(inside);
        let added = if from.is_dir() {
            archive.append_dir_all(inside, &from)
        } else {
            archive.append_path_with_name(&from, inside)
        };
        added.with_context(|| format!("could not add {from:?}"))?;
    }
    archive.into_inner()?.finish()?;
    println!("Wrote {path:?}");
    Ok(())
}

//! Gets the built plugins to their users: into the plugin folders, or into an archive.

use crate::cargo::{bundle, cargo, root, run, target_folder, wrap_libraries};
use crate::glibc;
use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::collections::BTreeSet;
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

/// Replaces each file by renaming, because writing into a library crashes a DAW that has it open.
fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if from.is_dir() {
        fs::create_dir_all(to)?;
        return fs::read_dir(from)?.try_for_each(|entry| {
            entry.and_then(|entry| copy(&entry.path(), &to.join(entry.file_name())))
        });
    }
    let draft = to.with_extension("new");
    fs::copy(from, &draft)?;
    fs::rename(draft, to)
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

/// The licences of the crates that the plugins and the command line are built from.
fn third_party_licences() -> Result<String> {
    let cargo_output = |args: &[&str]| -> Result<String> {
        let output =
            Command::new("cargo").args(args).arg("--locked").current_dir(root()).output()?;
        anyhow::ensure!(
            output.status.success(),
            "cargo {} failed: {}",
            args[0],
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8(output.stdout)?)
    };
    let tree = cargo_output(&[
        "tree",
        "-p",
        "auricle-plugin",
        "-p",
        "auricle-cli",
        "--edges",
        "normal,no-proc-macro",
        "--prefix",
        "none",
    ])?;
    let used: BTreeSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let metadata: serde_json::Value =
        serde_json::from_str(&cargo_output(&["metadata", "--format-version", "1"])?)?;
    let (mut list, mut texts) = (
        String::from(
            "Auricle is built from these crates, unchanged. Their sources are on crates.io, and their \
             licence texts follow the list.\n\n",
        ),
        Vec::<(String, String)>::new(),
    );
    for package in metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|package| !package["source"].is_null())
    {
        let [name, version, licence, manifest] = ["name", "version", "license", "manifest_path"]
            .map(|key| package[key].as_str().unwrap_or_default());
        if !used.contains(&vec![name, &format!("v{version}")]) {
            continue;
        }
        list += &format!("{name} {version}: {licence}\n");
        let folder = Path::new(manifest).with_file_name("");
        for entry in [folder.join("fonts"), folder]
            .iter()
            .filter_map(|folder| fs::read_dir(folder).ok())
            .flatten()
            .flatten()
        {
            let file = entry.file_name().to_string_lossy().to_uppercase();
            let is_font_licence =
                entry.path().parent().is_some_and(|folder| folder.ends_with("fonts"))
                    && file.ends_with(".TXT");
            let is_licence = is_font_licence
                || ["LICEN", "COPYING", "NOTICE"].iter().any(|start| file.starts_with(start));
            let Some(text) = is_licence.then(|| fs::read_to_string(entry.path()).ok()).flatten()
            else {
                continue;
            };
            match texts.iter_mut().find(|(_, known)| *known == text) {
                Some((names, _)) => *names += &format!(", {name}"),
                None => texts.push((name.into(), text)),
            }
        }
    }
    Ok(texts.iter().fold(list, |all, (names, text)| format!("{all}\n\n======== {names}\n\n{text}")))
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
    fs::write(&licences, third_party_licences()?)?;
    let mut contents =
        vec![(program, format!("auricle{EXE_SUFFIX}")), (licences, "THIRD-PARTY.txt".into())];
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

//! Gets the rivals' libraries, once. That takes curl, tar, micromamba and a C++ compiler.

use anyhow::{Context, Result, ensure};
use auricle_tests::root;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Debian's source of Qt Multimedia holds Resonance Audio, with all that it needs.
const QT_ARCHIVE: &str =
    "http://deb.debian.org/debian/pool/main/q/qt6-multimedia/qt6-multimedia_6.4.2.orig.tar.xz";
const QT_BLAKE3: &str = "343ac08437b21e25fb4ec61ab473f0be4d460d626272014e5b98732fea3f8c83";
const OPTIMISED: [&str; 5] = ["-O3", "-march=native", "-flto", "-DNDEBUG", "-fPIC"];

fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().to_owned();
    let output = command.output().with_context(|| format!("could not start {name:?}"))?;
    ensure!(output.status.success(), "{name:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}

fn folder(name: &str) -> Result<PathBuf> {
    let folder = root().join("target/rivals").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// conda-forge's release build, which chooses its vector instructions as it runs.
pub fn openal() -> Result<PathBuf> {
    let prefix = folder("openal")?.join("prefix");
    let names = ["lib/libopenal.so.1", "lib/libopenal.1.dylib", "Library/bin/OpenAL32.dll"];
    let find = || names.iter().map(|name| prefix.join(name)).find(|path| path.exists());
    if find().is_none() {
        eprintln!("Fetching OpenAL Soft.");
        let words = ["create", "--yes", "--channel", "conda-forge", "openal-soft=1.25", "--prefix"];
        run(Command::new("micromamba").args(words).arg(&prefix))?;
    }
    find().context("conda-forge's openal-soft has no library")
}

fn unpack_qt(folder: &Path) -> Result<()> {
    let archive = folder.join("source.tar.xz");
    run(Command::new("curl").args(["--fail", "--location", QT_ARCHIVE, "--output"]).arg(&archive))?;
    let hash = blake3::hash(&std::fs::read(&archive)?);
    ensure!(hash.to_hex().as_str() == QT_BLAKE3, "{QT_ARCHIVE} has changed: its hash is {hash}");
    run(Command::new("tar").current_dir(folder).args([
        "-xf",
        "source.tar.xz",
        "--strip-components=1",
    ]))
}

/// The files that Qt's own build compiles.
fn resonance_sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = std::fs::read_to_string(folder.join("src/resonance-audio/CMakeLists.txt"))?;
    let places = [
        ("${RA_SOURCE_DIR}/", "resonance_audio"),
        ("${RA_TOPLEVEL_DIR}/", ""),
        ("${SADIE_HRTFS_DIR}/", "third_party/SADIE_hrtf_database/generated"),
    ];
    let file = |line: &str| {
        places.iter().find_map(|(variable, place)| {
            Some(Path::new("resonance-audio").join(place).join(line.strip_prefix(variable)?))
        })
    };
    Ok(list.lines().map(str::trim).filter(|line| line.ends_with(".cc")).filter_map(file).collect())
}

/// Resonance Audio and `resonance.cpp` in one library, built for this processor.
pub fn resonance() -> Result<PathBuf> {
    let folder = folder("resonance")?;
    let library = folder.join(libloading::library_filename("resonance"));
    if library.exists() {
        return Ok(library);
    }
    eprintln!("Fetching and building Resonance Audio.");
    unpack_qt(&folder)?;
    let compiler = |name: &str| {
        let mut command = Command::new(name);
        command.current_dir(folder.join("src/3rdparty")).args(OPTIMISED);
        for headers in ["resonance-audio", "resonance-audio/resonance_audio", "pffft", "eigen"] {
            command.args(["-isystem", headers]);
        }
        command
    };
    run(compiler("cc").args(["-c", "pffft/pffft.c"]))?;
    let ours = root().join("bench/src/rivals/resonance.cpp");
    run(compiler("c++").args(["-Wall", "-Wextra", "-Werror", "-c"]).arg(ours))?;
    run(compiler("c++")
        .args(["-w", "-shared", "-fvisibility=hidden", "pffft.o", "resonance.o"])
        .args(resonance_sources(&folder)?)
        .arg("-o")
        .arg(&library))?;
    Ok(library)
}

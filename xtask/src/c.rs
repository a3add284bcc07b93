//! Builds `target/c`: the header, the libraries, their pkg-config file and an example.

use crate::cargo::{cargo, cargo_program, root, run, target_folder};
use crate::files::{copy, empty_folder};
use anyhow::Result;
use std::env::consts::OS;
use std::path::PathBuf;
use std::process::Command;

/// Those that cargo makes on some system.
const LIBRARIES: [&str; 7] = [
    "libauricle.so",
    "libauricle.dylib",
    "libauricle.a",
    "libauricle.dll.a",
    "auricle.dll",
    "auricle.dll.lib",
    "auricle.lib",
];

/// Its paths are relative to itself, so the folder can be moved.
fn pkg_config_file() -> String {
    let (search, private) = match OS {
        "windows" => ("", "-lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp"),
        "macos" => (" -Wl,-rpath,${libdir}", "-liconv -lm"),
        _ => (" -Wl,-rpath,${libdir}", "-lpthread -ldl -lm"),
    };
    format!(
        "prefix=${{pcfiledir}}/../..\nlibdir=${{prefix}}/lib\n\n\
        Name: Auricle\nDescription: Sound round the head, for headphones\nVersion: {}\n\
        Cflags: -I${{prefix}}/include\nLibs: -L${{libdir}}{search} -lauricle\nLibs.private: {private}\n",
        env!("CARGO_PKG_VERSION")
    )
}

/// Returns the folder.
pub fn build() -> Result<PathBuf> {
    run(cargo("build").arg("--lib"))?;
    let (built, folder) = (target_folder().join("release"), empty_folder("c")?);
    for inner in ["include", "lib/pkgconfig"] {
        std::fs::create_dir_all(folder.join(inner))?;
    }
    for name in LIBRARIES.iter().filter(|name| built.join(name).exists()) {
        copy(&built.join(name), &folder.join("lib").join(name))?;
    }
    std::fs::write(folder.join("lib/pkgconfig/auricle.pc"), pkg_config_file())?;
    copy(&root().join("capi/examples"), &folder.join("examples"))?;
    let mut header = Command::new(cargo_program());
    header
        .args(["run", "--quiet", "--locked", "--manifest-path"])
        .arg(root().join("capi/header/Cargo.toml"));
    run(header
        .arg("--target-dir")
        .arg(target_folder().join("header"))
        .arg(folder.join("include/auricle.h")))?;
    Ok(folder)
}

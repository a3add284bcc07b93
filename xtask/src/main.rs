//! `cargo xtask`: builds, installs, tests and measures Auricle.

mod c;
mod cargo;
mod deliver;
mod files;
mod glibc;
mod licences;
mod native;
mod neon;
mod test;
mod web;
mod wine;

use anyhow::Result;
use cargo::{bundle, run_program};
use std::process::ExitCode;

const HELP: &str = "\
Usage: cargo xtask COMMAND

  install                          Build both plugins and put them in your plugin folders
  demo [OUT.wav]                   Play a sound around the head through the built CLAP
  test [FILTER]                    Run the tests, or those whose name holds FILTER
  c                                Build the C library and its header, into target/c
  web [--serve]                    Build the web module and its page, into target/web
  wine [FILTER]                    Build for Windows, and test that under Wine
  neon [FILTER]                    Build the engine's tests for ARM, and run them under qemu
  bench [PART]... [OPTION]...      Measure: rivals, mix, peers, room, measured-room, settings,
                                   kernels, host, objects, training, fidelity; or web alone.
                                   --against BUNDLE times the mix beside another release
  package [--portable|--universal] Make an archive of the plugins, the command line and C
  bundle auricle-plugin --release  Only build the plugins, into target/bundled
  paper                            Regenerate the table and plots of docs/paper.md
  room                             Regenerate the plots of docs/room.md
  screenshot                       Regenerate the pictures of the editor
  assets [--afresh]                Train the built-in models that are missing, or all";

fn main() -> Result<ExitCode> {
    if let Some(outcome) = native::wrap_rustc() {
        return outcome;
    }
    let args: Vec<String> =
        std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into()).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] | ["help", ..] | [.., "--help" | "-h"] => println!("{HELP}"),
        ["bundle"] | ["bundle", "auricle-plugin", "--release"] => bundle()?,
        ["bundle" | "bundle-universal", ..] => {
            nice_plug_xtask::main_with_args("cargo xtask", args.clone())?
        }
        ["install"] => bundle().and_then(|()| deliver::install())?,
        ["c"] => println!("Wrote {:?}", c::build()?),
        ["web"] => println!("Wrote {:?}", web::build()?),
        ["web", "--serve"] => web::run_script("tools/serve.js")?,
        ["bench", "web"] => web::run_script("tests/bench.js")?,
        ["package"] => deliver::package()?,
        ["package", "--portable"] => deliver::package_for_older_systems()?,
        ["package", "--universal"] => deliver::package_for_every_mac()?,
        ["wine", ..] => bundle().and_then(|()| wine::run(&args[1..]))?,
        ["demo"] | ["demo", _] => {
            bundle().and_then(|()| run_program("auricle-demo", &args[1..]))?
        }
        ["test", ..] => bundle().and_then(|()| test::run(&args[1..]))?,
        ["neon", ..] => neon::run(&args[1..])?,
        ["screenshot"] => bundle().and_then(|()| test::screenshot())?,
        ["bench", ..] => bundle().and_then(|()| native::run_benchmark(&args))?,
        ["paper" | "room"] | ["assets", ..] => run_program("auricle-bench", &args)?,
        _ => {
            eprintln!("{HELP}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::process::Command;

    #[test]
    fn playback_needs_neither_the_sofa_reader_nor_the_trainers_algebra() {
        let words = "tree --locked --edges normal --package auricle-wasm --features";
        for (features, is_needed) in [("", false), ("train", true)] {
            let tree = Command::new(env!("CARGO")).args(words.split(' ')).arg(features).output();
            let listing = String::from_utf8(tree.unwrap().stdout).unwrap();
            assert!(listing.contains("auricle-engine"));
            assert_eq!(["faer", "hdf5"].map(|name| listing.contains(name)), [is_needed; 2]);
        }
    }

    #[test]
    fn the_plugin_the_programs_and_the_tests_share_each_build_of_a_crate() {
        let crates = |packages: &str, edges: &str| -> BTreeSet<String> {
            let mut tree = Command::new(env!("CARGO"));
            tree.args("tree --locked --prefix none --format {p}{f} --edges".split(' '));
            let listing = tree.args([edges, packages]).output().unwrap().stdout;
            String::from_utf8(listing)
                .unwrap()
                .lines()
                .map(|line| line.replace(" (*)", ""))
                .collect()
        };
        let tested = crates("--workspace", "normal,build,dev");
        for packages in ["--package=auricle-plugin", "--workspace"] {
            let built = crates(packages, "normal,build");
            assert!(built.iter().any(|line| line.starts_with("faer ")));
            assert_eq!(built.difference(&tested).collect::<Vec<_>>(), [""; 0], "{packages}");
        }
    }
}

//! The licences of the crates that some of our packages are built from.

use crate::cargo::root;
use anyhow::Result;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

pub fn of(packages: &[&str]) -> Result<String> {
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
    let mut words = vec!["tree", "--edges", "normal,no-proc-macro", "--prefix", "none"];
    words.extend(packages.iter().flat_map(|name| ["--package", name]));
    let tree = cargo_output(&words)?;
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

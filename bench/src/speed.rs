//! The renderer beside its peers.

use crate::Subject;
use crate::case::Case;
use crate::openal::OpenAl;
use crate::timing::{Runner, interleaved};
use anyhow::Result;
use auricle_engine::lab::Kernels;
use auricle_engine::{Quality, Scene, Tone};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const NAMES: [&str; 3] = ["sofar", "sofar_prepared", "openal"];

/// Prints the main grid, and returns it as JSON.
pub fn grid(subject: &Subject) -> Result<Value> {
    let openal = OpenAl::load().inspect_err(|error| eprintln!("Skipped a peer: {error}")).ok();
    let (model, mut rows) = (subject.model(48e3, Quality::Standard)?, Vec::new());
    let length = (subject.measured.length() as f64 * 48e3 / subject.measured.origin().sample_rate)
        .ceil() as usize;
    println!("\n### Beside the peers\n\nNanoseconds per frame and source.\n");
    println!(
        "| Sources | Motion | Block | Auricle | sofar | sofar, spectra ready | OpenAL Soft | Times faster | With spectra ready |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for sources in [1, 2, 16, 64] {
        for (moving, block) in
            [false, true].into_iter().flat_map(|moving| [32, 128, 512].map(|block| (moving, block)))
        {
            let case = Case::new(sources, moving, block);
            let mut entries: Vec<(&str, Runner)> =
                vec![("auricle", case.auricle(&model, Scene::default(), Kernels::best())?)];
            for partition in case.partitions() {
                entries.push(("sofar", case.sofar(&subject.measured, length, partition, false)?));
                if moving {
                    entries.push((
                        "sofar_prepared",
                        case.sofar(&subject.measured, length, partition, true)?,
                    ));
                }
            }
            if let Some(openal) = &openal {
                entries.push(("openal", openal.runner(case)?));
            }
            let (names, mut runners): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
            let mut best = BTreeMap::new();
            for (name, ns) in names.into_iter().zip(interleaved(&mut runners)) {
                let entry = best.entry(name).or_insert(f64::MAX);
                *entry = entry.min(ns / (block * sources) as f64);
            }
            let ours = best.remove("auricle").unwrap_or(f64::NAN);
            let peers = NAMES.map(|name| best.get(name).map_or("".into(), |ns| format!("{ns:.1}")));
            let fastest = |names: &[&str]| {
                names.iter().filter_map(|name| best.get(name)).fold(f64::MAX, |a, b| a.min(*b))
            };
            let (usual, strict) = (fastest(&["sofar", "openal"]) / ours, fastest(&NAMES) / ours);
            let motion = if moving { "moving" } else { "still" };
            println!(
                "| {sources} | {motion} | {block} | {ours:.2} | {} | {usual:.1} | {strict:.1} |",
                peers.join(" | ")
            );
            rows.push(json!({"sources": sources, "moving": moving, "block": block, "auricle_ns": ours, "peers_ns": best}));
        }
    }
    Ok(rows.into())
}

/// Other settings and instruction sets, at block 128.
pub fn variants(subject: &Subject) -> Result<()> {
    let (plain, best, standard) = (Scene::default(), Kernels::best(), Quality::Standard);
    let changed = |change: fn(&mut Scene)| {
        let mut scene = plain;
        change(&mut scene);
        scene
    };
    let mut rows: Vec<_> = Quality::ALL
        .map(|quality| (format!("Quality {}", quality.name()), 48e3, quality, plain, best))
        .into();
    rows.extend([
        (
            "Tone measured".into(),
            48e3,
            standard,
            changed(|scene| scene.tone = Tone::Measured),
            best,
        ),
        ("Room on".into(), 48e3, standard, changed(|scene| scene.room_amount = 0.5), best),
        (
            "Distance 0.5 m".into(),
            48e3,
            standard,
            changed(|scene| scene.distance_metres = 0.5),
            best,
        ),
        ("96 kHz".into(), 96e3, standard, plain, best),
    ]);
    rows.extend(
        Kernels::available()
            .into_iter()
            .map(|(name, kernels)| (format!("{name} kernels"), 48e3, standard, plain, kernels)),
    );
    println!("\n### Other settings\n\nNanoseconds per frame and source, at block 128.\n");
    println!("| Setting | 1 still | 1 moving | 16 still | 16 moving |\n|---|---|---|---|---|");
    for (name, sample_rate, quality, scene, kernels) in rows {
        let model = subject.model(sample_rate, quality)?;
        let cases = [(1, false), (1, true), (16, false), (16, true)]
            .map(|(n, moving)| Case { sample_rate, ..Case::new(n, moving, 128) });
        let mut runners = cases
            .iter()
            .map(|case| case.auricle(&model, scene, kernels))
            .collect::<Result<Vec<_>>>()?;
        let times = interleaved(&mut runners).into_iter().zip(cases);
        let cells: Vec<String> =
            times.map(|(ns, case)| format!("{:.2}", ns / (128 * case.sources) as f64)).collect();
        println!("| {name} | {} |", cells.join(" | "));
    }
    Ok(())
}

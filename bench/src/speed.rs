//! The renderer beside its peers.

use crate::Subject;
use crate::case::Case;
use crate::openal::OpenAl;
use crate::timing::{interleaved, table};
use anyhow::Result;
use auricle_engine::lab::Kernels;
use auricle_engine::{Quality, Scene, Tone};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const PEERS: [&str; 3] = ["sofar", "sofar_prepared", "openal"];

/// Prints the main grid, and returns it as JSON.
pub fn grid(subject: &Subject) -> Result<Value> {
    let openal = OpenAl::load().inspect_err(|error| eprintln!("Skipped a peer: {error}")).ok();
    let (model, set) = (subject.model(48e3, Quality::Standard)?, &subject.measured);
    let length = (set.length() as f64 * 48e3 / set.origin().sample_rate).ceil() as usize;
    let blocks = |(sources, moving)| [32, 128, 512].map(|block| Case::new(sources, moving, block));
    let cases: Vec<Case> =
        [1, 2, 16, 64].into_iter().flat_map(|n| [(n, false), (n, true)]).flat_map(blocks).collect();
    // Ours, then each peer at its best partition; infinity where it did not run.
    let times = table(&cases, |case| {
        let mut entries = vec![(0, case.auricle(&model, Scene::default(), Kernels::best())?)];
        for partition in case.partitions() {
            entries.push((1, case.sofar(set, length, partition, false)?));
            if case.moving {
                entries.push((2, case.sofar(set, length, partition, true)?));
            }
        }
        if let Some(openal) = &openal {
            entries.push((3, openal.runner(*case)?));
        }
        let ((columns, mut runners), mut best): ((Vec<usize>, Vec<_>), _) =
            (entries.into_iter().unzip(), vec![f64::INFINITY; 4]);
        for (column, ns) in columns.into_iter().zip(interleaved(&mut runners)) {
            best[column] = best[column].min(ns / (case.block * case.sources) as f64);
        }
        Ok(best)
    })?;

    println!("\n### Beside the peers\n\nNanoseconds per frame and source.\n");
    println!(
        "| Sources | Motion | Block | Auricle | sofar | sofar, spectra ready | OpenAL Soft | Times faster | With spectra ready |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let rows = cases.iter().zip(times).map(|(&Case { sources, moving, block, .. }, times)| {
        let (ours, peers, motion) = (times[0], &times[1..], if moving { "moving" } else { "still" });
        let cells: Vec<String> = peers.iter().map(|ns| if ns.is_finite() { format!("{ns:.1}") } else { String::new() }).collect();
        let usual = peers[0].min(peers[2]);
        let (cells, faster, strictly) = (cells.join(" | "), usual / ours, usual.min(peers[1]) / ours);
        println!("| {sources} | {motion} | {block} | {ours:.2} | {cells} | {faster:.1} | {strictly:.1} |");
        let peers: BTreeMap<_, _> = PEERS.into_iter().zip(peers).filter(|(_, ns)| ns.is_finite()).collect();
        json!({"sources": sources, "moving": moving, "block": block, "auricle_ns": ours, "peers_ns": peers})
    });
    Ok(rows.collect())
}

#[derive(Clone, Copy)]
struct Variant {
    case: Case,
    quality: Quality,
    scene: Scene,
    kernels: Kernels,
}

/// Other settings and instruction sets, at block 128.
pub fn variants(subject: &Subject) -> Result<()> {
    let mut rows = Vec::new();
    let mut row = |name: &str, change: &dyn Fn(&mut Variant)| {
        let (case, scene) = (Case::new(1, false, 128), Scene::default());
        let mut variant =
            Variant { case, quality: Quality::Standard, scene, kernels: Kernels::best() };
        change(&mut variant);
        rows.push((name.to_owned(), variant));
    };
    for quality in Quality::ALL {
        row(&format!("Quality {}", quality.name()), &|variant| variant.quality = quality);
    }
    row("Tone measured", &|variant| variant.scene.tone = Tone::Measured);
    row("Room on", &|variant| variant.scene.room_amount = 0.5);
    row("Distance 0.5 m", &|variant| variant.scene.distance_metres = 0.5);
    row("96 kHz", &|variant| variant.case.sample_rate = 96e3);
    row("All but one input silent", &|variant| variant.case.others = Some(0.0));
    row("All but one input denormal", &|variant| variant.case.others = Some(1e-40));
    for (name, kernels) in Kernels::available() {
        row(&format!("{name} kernels"), &|variant| variant.kernels = kernels);
    }
    // A model for 48 kHz is the one for 96 kHz too.
    let models = Quality::ALL
        .iter()
        .map(|quality| subject.model(48e3, *quality))
        .collect::<Result<Vec<_>>>()?;
    let times = table(&rows, |&(_, Variant { case, quality, scene, kernels })| {
        let cases = [(1, false), (1, true), (16, false), (16, true)]
            .map(|(sources, moving)| Case { sources, moving, ..case });
        let runners =
            cases.iter().map(|case| case.auricle(&models[quality as usize], scene, kernels));
        let times = interleaved(&mut runners.collect::<Result<Vec<_>>>()?).into_iter().zip(cases);
        Ok(times.map(|(ns, case)| ns / (case.block * case.sources) as f64).collect())
    })?;
    println!("\n### Other settings\n\nNanoseconds per frame and source, at block 128.\n");
    println!("| Setting | 1 still | 1 moving | 16 still | 16 moving |\n|---|---|---|---|---|");
    for ((name, _), times) in rows.iter().zip(times) {
        println!(
            "| {name} | {} |",
            times.iter().map(|ns| format!("{ns:.2}")).collect::<Vec<_>>().join(" | ")
        );
    }
    Ok(())
}

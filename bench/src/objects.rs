//! An ADM master through `auricle render`, beside the EBU's renderer and the bare engine.

use crate::timing::seconds;
use anyhow::{Context, Result, ensure};
use auricle_engine::{Progress, Quality, Renderer, Source, Stored};
use auricle_tests::adm::{self, OBJECT, SPEAKER, Track};
use auricle_tests::signal::noise;
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};

const OBJECTS: usize = 118;
const BED: [(&str, f32, f32); 10] = [
    ("M+030", 30.0, 0.0),
    ("M-030", -30.0, 0.0),
    ("M+000", 0.0, 0.0),
    ("LFE1", 45.0, -30.0),
    ("M+090", 90.0, 0.0),
    ("M-090", -90.0, 0.0),
    ("M+135", 135.0, 0.0),
    ("M-135", -135.0, 0.0),
    ("U+090", 90.0, 30.0),
    ("U-090", -90.0, 30.0),
];
const SECONDS: usize = 30;
const BLOCK: usize = 128;

/// Each goes round at its own speed and height.
fn place(object: usize, seconds: f32) -> [f32; 2] {
    let turned = 37.0 * object as f32 + seconds * (20.0 + object as f32);
    [turned % 360.0 - 180.0, (object % 60) as f32]
}

fn sound(track: usize) -> Vec<f32> {
    noise(track as u64, 375 * BLOCK).iter().map(|x| 0.01 * x).collect()
}

fn write_master(path: &Path, block_seconds: f64) -> Result<()> {
    let bed = BED.iter().enumerate().map(|(index, (label, azimuth, elevation))| {
        let block =
            format!("<speakerLabel>{label}</speakerLabel>") + &adm::polar(*azimuth, *elevation);
        Track::new(SPEAKER, label, &block, &sound(OBJECTS + index))
    });
    let objects = (0..OBJECTS).map(|object| {
        let blocks = (1..=(SECONDS as f64 / block_seconds) as u32).map(move |block| {
            let [azimuth, elevation] = place(object, block as f32 * block_seconds as f32);
            adm::polar(azimuth, elevation)
        });
        let still = Track::new(OBJECT, "Object", "", &sound(object));
        Track { blocks: Box::new(blocks), block_seconds: Some(block_seconds), ..still }
    });
    Ok(adm::write(path, bed.chain(objects).collect(), SECONDS * 48_000, &[])?)
}

/// The seconds that it takes, and on Linux its peak memory in MB.
fn run_program(command: &mut Command) -> Result<(f64, u64)> {
    let (start, mut kilobytes) = (std::time::Instant::now(), 0);
    let mut child = command.stderr(Stdio::null()).spawn()?;
    while child.try_wait()?.is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()));
        let peak =
            |text: String| text.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok();
        kilobytes = status.ok().and_then(peak).unwrap_or(kilobytes);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "{command:?} failed");
    Ok((start.elapsed().as_secs_f64(), kilobytes * 1024 / 1_000_000))
}

/// The same sources on the same ways, from memory, through the public interface.
fn bare_engine() -> Result<f64> {
    let quality = Quality::Standard;
    let model = Stored::built_in(48e3, quality)?.model_for(48e3, quality, &Progress::default())?;
    let mut renderer = Renderer::new(model, 48e3, OBJECTS + BED.len())?;
    let sounds: Vec<_> = (0..OBJECTS + BED.len()).map(sound).collect();
    for (index, (_, azimuth, elevation)) in BED.iter().enumerate() {
        renderer.set_source(OBJECTS + index, Source::at(*azimuth, *elevation));
    }
    let mut ears = [[0.0; BLOCK]; 2];
    Ok(seconds(|| {
        for first in (0..SECONDS * 48_000).step_by(BLOCK) {
            for object in 0..OBJECTS {
                let [azimuth, elevation] = place(object, first as f32 / 48e3);
                renderer.set_source(object, Source::at(azimuth, elevation));
            }
            let inputs: Vec<&[f32]> =
                sounds.iter().map(|sound| &sound[first % sound.len()..][..BLOCK]).collect();
            renderer.process_into(&inputs, &mut ears.each_mut().map(|ear| &mut ear[..]));
            black_box(&ears);
        }
    }))
}

pub fn run() -> Result<()> {
    let python =
        std::env::var_os("AURICLE_REFERENCE_PYTHON").context("it needs the package ear")?;
    let folder = tempfile::tempdir_in(auricle_tests::target_folder())?;
    let [master, output] = ["master.wav", "out.wav"].map(|name| folder.path().join(name));
    let ours = || {
        let mut auricle = Command::new(std::env::current_exe()?.with_file_name("auricle"));
        run_program(auricle.arg("render").args([&master, &output]))
    };
    write_master(&master, 0.1)?;
    let (mut rendered, mut bare) = ((f64::MAX, 0), f64::MAX);
    for _ in 0..3 {
        let run = ours()?;
        (rendered, bare) = ((rendered.0.min(run.0), run.1), bare.min(bare_engine()?));
    }
    let mut ear = Command::new(Path::new(&python).with_file_name("ear-render"));
    let theirs = run_program(ear.args(["--system", "0+2+0"]).args([&master, &output]))?;
    write_master(&master, 0.000_625)?;
    let xml = master.metadata()?.len() as usize - SECONDS * 48_000 * 3 * (OBJECTS + BED.len());
    let large = ours()?;

    println!("\n{OBJECTS} moving objects and a 7.1.2 bed, {SECONDS} s, ten blocks a second:\n");
    println!("| | Seconds | Peak memory, MB |\n|---|---|---|");
    println!("| `auricle render` | {:.2} | {} |", rendered.0, rendered.1);
    println!("| The bare engine | {bare:.2} | |");
    println!("| `ear-render`, to stereo | {:.1} | {} |", theirs.0, theirs.1);
    println!(
        "| `auricle render`, with {} MB of XML | {:.1} | {} |",
        xml / 1_000_000,
        large.0,
        large.1
    );
    Ok(())
}

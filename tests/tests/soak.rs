//! Sets, qualities, states and instances come and go while audio runs. It counts the whole
//! process's memory and threads, so it is the only test in its program.

use auricle_tests::allocations::{self, live_bytes, threads};
use auricle_tests::host::Plugin;
use auricle_tests::signal::{click_size, sine};
use auricle_tests::sofa_writer::{Sofa, toy_grid, toy_responses};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

fn churn(sets: &[PathBuf], rounds: usize) {
    let mut plugin = Plugin::playing(2, &[("Azimuth", "35"), ("Room Amount", "40")]);
    let (plain, qualities) =
        (plugin.save(), ["Eco", "High", "Standard"].map(|name| plugin.change(0, "Quality", name)));
    let (mut audio, done) = (plugin.audio.take().unwrap(), AtomicBool::new(false));
    let heard = std::thread::scope(|scope| {
        let audio_thread = scope.spawn(|| {
            let mut heard = vec![Vec::new(); 2];
            for block in (0..).take_while(|_| !done.load(Relaxed)) {
                let change = &qualities[block / 40 % 3..][..usize::from(block % 40 == 39)];
                heard
                    .iter_mut()
                    .zip(audio.run(&[sine(240)], &[240], change))
                    .for_each(|(all, block)| all.extend(block));
                std::thread::sleep(Duration::from_millis(1));
            }
            heard
        });
        for round in 0..rounds {
            plugin.load(&sets[round % sets.len()]);
            // This one is removed while its trainer works on a new quality.
            let mut passing = Plugin::playing([1, 2, 6, 16][round % 4], &[]);
            passing.load(&sets[(round + 1) % sets.len()]);
            passing.set("Quality", "High");
            passing.run(&[sine(480)]);
            std::thread::sleep(Duration::from_millis(round as u64 % 7));
            drop(passing);
            if round % 3 == 0 {
                plugin.restore(&plain);
            }
            plugin.idle();
        }
        done.store(true, Relaxed);
        audio_thread.join().unwrap()
    });
    plugin.audio = Some(audio);
    assert!(click_size(&heard) < 0.002, "a click of {}", click_size(&heard));
}

#[test]
fn swapping_everything_while_audio_runs_neither_clicks_nor_leaks() {
    let folder = tempfile::tempdir().unwrap();
    let sets = [
        Sofa::toy().write(folder.path(), "toy.sofa"),
        Sofa::of(&toy_grid()[12..24], toy_responses).write(folder.path(), "ring.sofa"),
        folder.path().join("missing.sofa"),
        auricle_tests::root().join("tests/fixtures/model_v1.auricle"),
    ];
    churn(&sets, 8);
    let before = live_bytes();
    churn(&sets, 60);
    if !allocations::WATCHED {
        return auricle_tests::skip("glibc, to look for leaks").unwrap_or(());
    }
    // One renderer left behind would be more than this.
    assert!(live_bytes() - before < 50_000, "{} bytes leaked", live_bytes() - before);
    assert_eq!(threads("auricle"), 0);
}

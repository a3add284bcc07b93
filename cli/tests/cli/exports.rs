//! `auricle export`, heard through another program's convolver.

use crate::{Desk, stretch, wav};
use auricle_tests::rooms::write_impulcifer;
use auricle_tests::signal::{noise, null_db, read_wav, write_wav};

const FRAMES: usize = 120_000;
/// Each loudspeaker's left and right ear among HeSuVi's channels, in the order of 7.1. The
/// filter wants a pair for the LFE too, which is silent.
const PAIRS: [(&str, [usize; 2]); 8] = [
    ("FL", [0, 1]),
    ("FR", [8, 7]),
    ("FC", [6, 13]),
    ("LFE", [6, 13]),
    ("BL", [4, 5]),
    ("BR", [12, 11]),
    ("SL", [2, 3]),
    ("SR", [10, 9]),
];

pub fn write_bed(desk: &Desk, channels: &[Vec<f32>]) {
    let samples =
        (0..channels[0].len()).flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
    let data: Vec<u8> = samples.flat_map(f32::to_le_bytes).collect();
    std::fs::write(desk.path("in.wav"), wav(3, 32, 8, Some(0x63f), &data)).unwrap();
}

#[test]
fn noise_through_the_file_in_ffmpeg_nulls_against_render() {
    let Some(_) = auricle_tests::program(&["ffmpeg"]) else { return };
    let desk = Desk::new(&[vec![0.0]]);
    let mut bed: Vec<Vec<f32>> = (0..8).map(|seed| noise(seed, FRAMES)).collect();
    bed[3].fill(0.0);
    write_bed(&desk, &bed);
    write_impulcifer(desk.0.path(), 44_100, 9000);
    desk.write("eq.txt", include_str!("../../../tests/fixtures/headphones.txt"));
    for options in [
        "--quality high",
        "--preset default --hrtf toy.sofa --room-preset studio --headphones eq.txt",
        "--room-preset chamber --distance 3 --doppler --spread 40 --yaw 20 --head-size 110 --gain -4",
        "--hrtf hrir.wav --measured-room 80 --headphones eq.txt",
    ] {
        assert!(desk.run(0, &format!("export me.wav {options}")).contains("dB of headroom"));
        let exported = read_wav(&desk.path("me.wav"));
        let ear = |at: usize| exported[at].clone();
        let ears: Vec<Vec<f32>> = PAIRS.iter().flat_map(|(_, pair)| pair.map(ear)).collect();
        write_wav(&desk.path("pairs.wav"), 48_000, &ears).unwrap();
        // It takes 3 dB off for each channel of its input.
        let map = PAIRS.map(|(name, _)| name).join("|");
        desk.shell(&format!(
            "ffmpeg -v error -y -i in.wav -i pairs.wav -filter_complex 'headphone=map={map}:hrir=multich:gain=24' -c:a pcm_f32le heard.wav"
        ));
        let [heard, rendered] = [read_wav(&desk.path("heard.wav")), desk.render(options)];
        let null = null_db(&stretch(&heard, 0..FRAMES), &stretch(&rendered, 0..FRAMES));
        println!("{options}: {null:.0} dB");
        assert!(exported.len() == 14 && null < -60.0, "{options}: {null} dB");
    }
}

#[test]
fn the_headroom_is_what_a_full_scale_bed_needs() {
    let desk = Desk::new(&[vec![0.0]]);
    let said = desk.run(0, "export me.wav --room-preset studio");
    let headroom_db: f32 =
        said.split_once("needs ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    let phase = |frame: usize| std::f64::consts::TAU * 2e-6 * (frame * frame) as f64 / 2.0;
    let sweep: Vec<f32> = (0..200_000).map(|frame| phase(frame).sin() as f32).collect();
    let full_scale = |seed| {
        let noise = noise(seed, 200_000);
        let peak = noise.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        noise.iter().map(|sample| sample / peak).collect()
    };
    for bed in [vec![sweep; 8], (0..8).map(full_scale).collect()] {
        write_bed(&desk, &bed);
        let peak = desk.render("--room-preset studio").concat().into_iter().fold(0.0, f32::max);
        let spare_db = headroom_db - 20.0 * peak.log10();
        assert!((0.0..9.0).contains(&spare_db), "{spare_db} of {headroom_db} dB");
    }
}

#[test]
fn it_is_written_at_its_rate_and_opens_as_a_room() {
    let desk = Desk::new(&[vec![0.0]]);
    desk.run(0, "export films.conf --rate 44100");
    desk.run(0, "export me.wav --rate 44100");
    for name in ["me.wav", "films-responses.wav"] {
        let report: serde_json::Value =
            serde_json::from_str(&desk.run(0, &format!("inspect {name} --json"))).unwrap();
        assert!(
            report["sample_rate"] == 44_100.0
                && report["convention"] == "HeSuVi"
                && report["directions"] == 7,
            "{report}"
        );
    }
}

#[test]
fn what_a_fixed_filter_cannot_hold_is_refused_by_name() {
    let desk = Desk::new(&[vec![0.0]]);
    for (status, words, name) in [
        (2, "me.wav --motion orbit", "--motion"),
        (2, "me.conf --orbit 4", "--orbit"),
        (2, "me.wav --loudness -18", "--loudness"),
        (2, "me.wav --to ambix1", "--to"),
        (2, "me.wav --layout 5.1", "--layout"),
        (1, "me.wav --preset slow-orbit", "--motion off"),
        (1, "me.conf --reverb 50 --decay 4", "--decay"),
        (1, "me.flac", ".conf for PipeWire"),
    ] {
        let said = desk.run(status, &format!("export {words}"));
        assert!(said.contains(name) && desk.files() == 2, "{words}: {said}");
    }
    desk.run(0, "export me.wav --preset slow-orbit --motion off --layout 7.1");
    let help = desk.run(0, "help export");
    assert!(help.contains("--headphones") && !help.contains("--orbit"));
}

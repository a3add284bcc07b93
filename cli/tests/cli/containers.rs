//! Audio files of every kind, in and out. The fixtures are a 1 kHz tone, written by libsndfile.

use crate::{AURICLE, Desk, wav};
use auricle_tests::signal::{db, energy, noise, null_db, read_wav, sine};
use std::io::Write;
use std::process::{Command, Stdio};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(auricle_tests::root().join("cli/tests/fixtures").join(name)).unwrap()
}

/// What `auricle render - -` makes of `bytes`: its output and its messages.
fn piped(bytes: Vec<u8>) -> (Vec<u8>, String) {
    let mut command = Command::new(AURICLE);
    command
        .args(["render", "-", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    std::thread::spawn(move || input.write_all(&bytes));
    let output = child.wait_with_output().unwrap();
    (output.stdout, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn every_format_is_read_by_its_content_in_its_own_channel_order() {
    for (name, frames, channels, place, worst_db) in [
        ("left.flac", 2400, 2, 0, -70.0),
        ("left.aiff", 480, 2, 0, -70.0),
        ("left.caf", 480, 2, 0, -70.0),
        ("left.w64", 480, 2, 0, -70.0),
        ("left.mp3", 24_000, 2, 0, -20.0),
        ("left.ogg", 2400, 2, 0, -20.0),
        ("second_of_six.flac", 2400, 6, 1, -70.0),
        ("second_of_six.ogg", 2400, 6, 2, -20.0),
    ] {
        let mut input = vec![vec![0.0; frames]; channels];
        input[place] = sine(frames);
        let desk = Desk::new(&input);
        let wanted = desk.render("");
        std::fs::write(desk.path("in.wav"), fixture(name)).unwrap();
        let null = null_db(&desk.render(""), &wanted);
        assert!(null < worst_db, "{name}: {null} dB");
    }
}

#[test]
fn a_file_that_is_cut_off_is_never_rendered_short_in_silence() {
    let desk = Desk::new(&[sine(1)]);
    for name in ["left.flac", "left.aiff", "left.caf", "left.w64", "left.mp3", "left.ogg"] {
        let bytes = fixture(name);
        std::fs::write(
            desk.path("cut"),
            &bytes[..bytes.len() - if name == "left.mp3" { bytes.len() / 2 } else { 500 }],
        )
        .unwrap();
        let output = Command::new(AURICLE)
            .args(["render", "cut", "out.wav"])
            .current_dir(desk.0.path())
            .output()
            .unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(said.contains("cut: ") && said.contains("cut off"), "{name}: {said}");
        assert!(matches!(output.status.code(), Some(0 | 1)), "{name}: {said}");
    }
}

#[test]
fn a_pipe_is_read_to_its_end_whatever_its_header_says_and_written_to() {
    let desk = Desk::new(&[noise(1, 30_000)]);
    let (wanted, bytes) = (desk.render(""), std::fs::read(desk.path("in.wav")).unwrap());
    let at = bytes.windows(4).position(|name| name == b"data").unwrap() + 4;
    for length in [120_000, 0, u32::MAX, 0x7fff_f000] {
        let mut bytes = bytes.clone();
        bytes[at..at + 4].copy_from_slice(&length.to_le_bytes());
        let (output, said) = piped(bytes);
        let audio = &output[output.windows(4).position(|name| name == b"data").expect(&said) + 8..];
        let left: Vec<f32> = audio
            .as_chunks::<4>()
            .0
            .iter()
            .step_by(2)
            .map(|bytes| f32::from_le_bytes(*bytes))
            .collect();
        assert!(left == wanted[0], "with a length of {length}: {said}");
    }
    assert!(piped(bytes[..50_000].to_vec()).1.contains("standard input"));
}

#[test]
fn a_header_that_gives_too_short_a_length_is_reported_and_all_is_rendered() {
    let desk = Desk::new(&[noise(1, 30_000)]);
    let (wanted, mut bytes) = (desk.render(""), std::fs::read(desk.path("in.wav")).unwrap());
    let at = bytes.windows(4).position(|name| name == b"data").unwrap() + 4;
    bytes[at..at + 4].copy_from_slice(&4000u32.to_le_bytes());
    std::fs::write(desk.path("in.wav"), bytes).unwrap();
    assert!(desk.run(0, "render in.wav out.wav").contains("holds 30000"));
    assert!(read_wav(&desk.path("out.wav")) == wanted);
}

#[test]
fn an_output_is_what_its_name_says_or_is_refused() {
    let desk = Desk::new(&[sine(100)]);
    for name in ["out.flac", "out.mp3", "out.AIFF"] {
        let output = Command::new(AURICLE)
            .args(["render", "in.wav", name])
            .current_dir(desk.0.path())
            .output()
            .unwrap();
        assert!(
            !output.status.success()
                && String::from_utf8_lossy(&output.stderr).contains("WAV")
                && !desk.path(name).exists()
        );
    }
}

#[test]
fn normalize_sets_the_peak_and_integers_are_dithered() {
    let desk = Desk::new(&[[sine(4800), vec![0.0; 24_000]].concat()]);
    let floats = desk.render("--normalize -3");
    let peak = floats.concat().iter().fold(0f32, |peak, x| peak.max(x.abs()));
    assert!((20.0 * peak.log10() + 3.0).abs() < 0.001);
    for bits in [16, 24] {
        desk.run(0, &format!("render in.wav out.wav --normalize -3 --bits {bits}"));
        let bytes = std::fs::read(desk.path("out.wav")).unwrap();
        let audio = &bytes[bytes.windows(4).position(|name| name == b"data").unwrap() + 8..];
        let left = audio.chunks(bits / 8).step_by(2).map(|bytes| {
            bytes.iter().fold(0i32, |sum, byte| (sum as u32 >> 8 | u32::from(*byte) << 24) as i32)
        });
        let step = 2f64.powi(32 - bits as i32);
        let errors: Vec<f64> = left
            .zip(&floats[0])
            .map(|(got, wanted)| (f64::from(got) - f64::from(*wanted) * 2f64.powi(31)) / step)
            .collect();
        // Triangular dither and rounding together have a quarter of a step's square.
        assert!((db(energy(&errors) / floats[0].len() as f64) + 6.02).abs() < 0.5, "{bits} bits");
    }
}

#[test]
fn a_file_whose_objects_are_not_described_is_refused_unless_its_channels_are_placed() {
    let desk = Desk::new(&[sine(1)]);
    let mut bytes = wav(1, 16, 6, None, &[1; 1200]);
    let adm = b"<audioFormatExtended><audioChannelFormat typeDefinition=\"Objects\" typeLabel=\"0003\"/></audioFormatExtended>";
    let track = [&[1, 0][..], b"ATU_00000001", b"AT_00031001_01", b"AP_00031001", &[0]].concat();
    for (name, body) in [(b"chna", [&[1, 0, 1, 0][..], &track].concat()), (b"axml", adm.to_vec())] {
        bytes.extend(
            [name, &(body.len() as u32).to_le_bytes()[..], &body, &[0][..body.len() % 2]].concat(),
        );
    }
    let size = bytes.len() as u32 - 8;
    bytes[4..8].copy_from_slice(&size.to_le_bytes());
    std::fs::write(desk.path("in.wav"), bytes).unwrap();
    let said = desk.run(1, "render in.wav out.wav");
    assert!(said.contains("audioChannelFormat"), "{said}");
    desk.run(0, "render in.wav out.wav --layout 5.1");
}

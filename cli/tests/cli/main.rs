//! The `auricle` command, as a user runs it.

mod ambisonics;
mod channels;
mod containers;
#[cfg(unix)]
mod endings;
#[cfg(unix)]
mod exports;
#[cfg(unix)]
mod films;
#[cfg(unix)]
mod matrix;
mod objects;
#[cfg(target_os = "linux")]
mod pipewire;
mod presets;
mod scenes;
mod sound;

use auricle_engine::lab;
use auricle_tests::signal::{
    RATE, balance_db, ears, impulse, noise, null_db, read_wav, wide, write_wav,
};
use auricle_tests::sofa_writer::{Sofa, Storage, toy_grid, toy_responses};
use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

const AURICLE: &str = env!("CARGO_BIN_EXE_auricle");

/// A folder with `toy.sofa` and a mono `in.wav` in it.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new(input: &[Vec<f32>]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        Sofa::toy().write(desk.0.path(), "toy.sofa");
        write_wav(&desk.path("in.wav"), 48_000, input).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs the command, which must end with `status`, and returns all that it printed.
    #[track_caller]
    fn run(&self, status: i32, words: &str) -> String {
        let output = Command::new(AURICLE)
            .args(words.split(' '))
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{words}: {text}");
        text
    }

    #[track_caller]
    fn render(&self, words: &str) -> Vec<Vec<f32>> {
        self.run(0, format!("render in.wav out.wav {words}").trim());
        read_wav(&self.path("out.wav"))
    }

    /// Runs a script that must succeed, with the command as `$AURICLE`, and returns what it printed.
    #[cfg(unix)]
    #[track_caller]
    fn shell(&self, script: &str) -> String {
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).env("AURICLE", AURICLE).current_dir(self.0.path());
        auricle_tests::output_of(&mut shell)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn files(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }
}

/// Runs `tests/reference/ebu.py`, if it can be run.
fn ebu_reference(words: &[&str]) -> Option<String> {
    let mut python = Command::new(auricle_tests::reference_python()?);
    python.arg("-B").arg(auricle_tests::root().join("tests/reference/ebu.py"));
    Some(auricle_tests::output_of(python.args(words)))
}

/// The same stretch of each channel.
fn stretch(channels: &[Vec<f32>], frames: std::ops::Range<usize>) -> Vec<Vec<f32>> {
    channels.iter().map(|channel| channel[frames.clone()].to_vec()).collect()
}

/// A WAV file with a chunk of odd size before its audio and another after it.
fn wav(tag: u16, bits: u16, channels: u16, mask: Option<u32>, data: &[u8]) -> Vec<u8> {
    let chunk = |name: &[u8], body: &[u8]| {
        [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
    };
    let words =
        |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let mut format = words(&[
        mask.map_or(tag, |_| 0xfffe),
        channels,
        48_000,
        0,
        0,
        0,
        channels * bits / 8,
        bits,
    ]);
    if let Some(mask) = mask {
        format.extend(words(&[
            22,
            bits,
            mask as u16,
            (mask >> 16) as u16,
            tag,
            0,
            0,
            0x10,
            0x80,
            0xaa00,
            0x3800,
            0x719b,
        ]));
    }
    chunk(
        b"RIFF",
        &[
            b"WAVE".into(),
            chunk(b"bext", &[7; 603]),
            chunk(b"fmt ", &format),
            chunk(b"data", data),
            chunk(b"iXML", b"<a/>"),
        ]
        .concat(),
    )
}

#[test]
fn render_places_the_sound_and_keeps_its_tail() {
    let desk = Desk::new(&[impulse(1)]);
    let output = desk.render("--azimuth -70 --elevation 10");
    assert!(
        balance_db(&output) < -6.0
            && output[0].len() > 100
            && output.iter().all(|ear| ear.last() == Some(&0.0))
    );
    assert!(null_db(&desk.render("--yaw -70 --pitch -10"), &output) < -90.0);
    assert!(
        desk.render("--room 50 --room-size 20")[0].iter().rposition(|x| *x != 0.0) > Some(2000)
    );
}

#[test]
fn an_orbit_goes_round_to_the_left() {
    let output = Desk::new(&[noise(1, 48_000)]).render("--orbit 1");
    let [first, second] = [9000, 33_000].map(|at| {
        balance_db(&[output[0][at..at + 6000].to_vec(), output[1][at..at + 6000].to_vec()])
    });
    assert!(first > 6.0 && second < -6.0);
}

#[test]
fn every_sample_format_and_header_gives_the_same_sound() {
    let samples: Vec<i16> = noise(1, 501).iter().map(|x| (x * 32768.0) as i16).collect();
    let floats: Vec<f32> = samples.iter().map(|&x| f32::from(x) / 32768.0).collect();
    let desk = Desk::new(std::slice::from_ref(&floats));
    let wanted = desk.render("");
    let integers = |bytes: usize| {
        samples
            .iter()
            .flat_map(|&x| (i32::from(x) << 16).to_le_bytes()[4 - bytes..].to_vec())
            .collect()
    };
    let forms: [(u16, u16, Vec<u8>); 5] = [
        (1, 16, integers(2)),
        (1, 24, integers(3)),
        (1, 32, integers(4)),
        (3, 32, floats.iter().flat_map(|x| x.to_le_bytes()).collect()),
        (3, 64, wide(&floats).iter().flat_map(|x| x.to_le_bytes()).collect()),
    ];
    for ((tag, bits, data), mask) in forms.iter().flat_map(|form| [(form, None), (form, Some(4))]) {
        std::fs::write(desk.path("in.wav"), wav(*tag, *bits, 1, mask, data)).unwrap();
        assert_eq!(desk.render(""), wanted, "{tag}, {bits} bits, {mask:?}");
    }
}

#[test]
fn rf64_and_files_whose_recorder_left_the_sizes_open_are_read_to_their_end() {
    let desk = Desk::new(&[noise(1, 500)]);
    let (wanted, whole) = (desk.render(""), std::fs::read(desk.path("in.wav")).unwrap());
    let (format, audio) = (&whole[12..whole.len() - 2004], &whole[whole.len() - 2000..]);
    let long_sizes = [b"ds64\x1c\0\0\0", &[0; 8], &2000u64.to_le_bytes()[..], &[0; 12]].concat();
    let (none, junk): (&[u8], &[u8]) = (b"", b"junk\0\0\0\0");
    let forms = [
        (&b"RIFF"[..], 0, none, none),
        (b"RIFF", 0xff, none, none),
        (b"RF64", 0xff, &long_sizes[..], junk),
    ];
    for (kind, size, before, after) in forms {
        let bytes = [kind, &[size; 4], b"WAVE", before, format, &[size; 4], audio, after].concat();
        std::fs::write(desk.path("in.wav"), bytes).unwrap();
        assert_eq!(desk.render(""), wanted);
    }
}

#[test]
fn the_channel_mask_places_the_speakers_unless_a_layout_is_given() {
    let (mono, desk) = (Desk::new(&[impulse(1)]), Desk::new(&[impulse(1)]));
    let fourth_of_four: Vec<u8> =
        [0f32, 0.0, 0.0, 1.0].iter().flat_map(|x| x.to_le_bytes()).collect();
    let speakers = "--speaker 0,0 --speaker lfe --speaker 0,0 --speaker -20,0";
    // L R C and back centre; quad; and no mask at all.
    for (mask, words, azimuth) in [
        (0x107, "", 180),
        (0x33, "", -135),
        (0, "", -135),
        (0x107, "--layout quad", -135),
        (0x107, speakers, -20),
    ] {
        std::fs::write(desk.path("in.wav"), wav(3, 32, 4, Some(mask), &fourth_of_four)).unwrap();
        assert!(
            null_db(&desk.render(words), &mono.render(&format!("--azimuth {azimuth}"))) < -90.0,
            "{mask:x} {words}"
        );
    }
    assert!(
        desk.run(1, "render in.wav out.wav --layout 5.1")
            .contains("has 4 channels, but that layout has 6")
    );
}

#[test]
fn a_trained_model_sounds_like_its_file_and_retrains_with_a_notice() {
    let desk = Desk::new(&[impulse(1)]);
    let wanted = desk.render("--hrtf toy.sofa --azimuth 50 --quality eco");
    desk.run(0, "train toy.sofa -o same.auricle --quality eco");
    desk.run(0, "train toy.sofa -o other.auricle --rate 44100");
    std::fs::remove_file(desk.path("toy.sofa")).unwrap();
    assert_eq!(desk.render("--hrtf same.auricle --azimuth 50"), wanted);
    assert!(
        desk.run(0, "render in.wav out.wav --hrtf other.auricle --azimuth 50 --quality eco")
            .contains("notice: Retrained")
    );
    assert_eq!(read_wav(&desk.path("out.wav")), wanted);
    let about: Value = serde_json::from_str(&desk.run(0, "inspect other.auricle --json")).unwrap();
    assert_eq!(
        (&about["name"], &about["directions"], &about["model"]["sample_rate"]),
        (&"toy.sofa".into(), &38.into(), &44_100.0.into())
    );
}

#[test]
fn the_reference_renderer_agrees_with_the_model() {
    let desk = Desk::new(&[impulse(1)]);
    let [reference, model] = ["--reference", "--tone measured --quality high"]
        .map(|words| ears(&desk.render(&format!("--azimuth 60 {words}"))));
    for (a, b) in reference.iter().zip(&model) {
        let errors = lab::band_levels_db(a, RATE, 16e3)
            .into_iter()
            .zip(lab::band_levels_db(b, RATE, 16e3))
            .map(|(a, b)| (a - b).powi(2));
        assert!((errors.sum::<f64>() / 33.0).sqrt() < 0.7);
    }
    assert!(
        (lab::interaural_delay_micros(&reference, RATE)
            - lab::interaural_delay_micros(&model, RATE))
        .abs()
            < 5.0
    );
}

#[test]
fn the_dump_rebuilds_the_minimum_phase_responses_in_the_files_order() {
    let desk = Desk::new(&[impulse(1)]);
    for method in ["paper", "spectral"] {
        let report = desk.run(
            0,
            &format!(
                "factor toy.sofa --method {method} --ears both --length 12 --taps 8 --dump d.json"
            ),
        );
        assert!(report.contains("76 responses") && report.contains("horizontal"), "{report}");
        let dump: Value =
            serde_json::from_slice(&std::fs::read(desk.path("d.json")).unwrap()).unwrap();
        let numbers = |value: &Value| serde_json::from_value::<Vec<f64>>(value.clone()).unwrap();
        let (f, gains) = (numbers(&dump["resonance"]), numbers(&dump["gains"]));
        assert_eq!((f.len(), gains.len()), (64 - 12 + 1, 76));
        let responses = toy_grid().into_iter().flat_map(|[a, e]| {
            toy_responses(auricle_engine::Direction::from_degrees(a as f32, e as f32))
        });
        for (row, response) in responses.enumerate() {
            let g = numbers(&dump["reflections"][row]);
            let rebuilt = (0..64).map(|n: usize| {
                (0..=n.min(11)).map(|k| gains[row] * g[k] * f.get(n - k).unwrap_or(&0.0)).sum()
            });
            let null = null_db(&[rebuilt.collect()], &[lab::minimum_phase(64)(&response)]);
            assert!(null < -20.0, "{method}, row {row}: {null} dB");
        }
    }
}

#[test]
fn bad_input_is_status_1_names_the_cause_and_leaves_everything_as_it_was() {
    let desk = Desk::new(&[noise(1, 1000)]);
    let input = std::fs::read(desk.path("in.wav")).unwrap();
    std::fs::write(desk.path("cut.wav"), &input[..2000]).unwrap();
    std::fs::write(desk.path("out.wav"), "precious").unwrap();
    std::fs::hard_link(desk.path("in.wav"), desk.path("link.wav")).unwrap();
    let files = desk.files();
    for (words, cause) in [
        ("render gone.wav out.wav", "gone.wav: there is no such file"),
        ("render toy.sofa out.wav", "toy.sofa: this is not a WAV file"),
        ("render cut.wav out.wav", "cut.wav: the file is cut off"),
        ("render in.wav out.wav --hrtf cut.wav", "cut.wav: the file is cut off"),
        ("render in.wav out.wav --hrtf in.wav", "in.wav: this is a WAV file"),
        ("render in.wav ./in.wav", "would overwrite an input"),
        ("render in.wav link.wav", "would overwrite an input"),
        ("render in.wav nowhere/out.wav", "its folder does not exist"),
        ("train toy.sofa -o toy.sofa", "would overwrite an input"),
        ("factor toy.sofa --length 65 --dump out.wav", "Use 1 to 64"),
        ("inspect .", "this is a folder"),
    ] {
        let text = desk.run(1, words);
        assert!(text.contains(cause), "{words}: {text}");
    }
    let read = |name| std::fs::read(desk.path(name)).unwrap();
    assert!(desk.files() == files && read("in.wav") == input && read("out.wav") == b"precious");
}

#[test]
fn bad_usage_is_status_2_and_help_has_examples() {
    let desk = Desk::new(&[impulse(1)]);
    for words in [
        "render in.wav",
        "render in.wav o.wav --azimuth NaN",
        "render in.wav o.wav --elevation 91",
        "render in.wav o.wav --orbit 0",
        "train toy.sofa -o m --rate 5",
        "factor toy.sofa --transform identity --sigma 3",
        "sing",
    ] {
        assert!(desk.run(2, words).starts_with("error: "), "{words}");
    }
    for command in ["help", "help render", "help train", "help inspect", "help factor"] {
        assert!(desk.run(0, command).contains("Example"), "{command}");
    }
}

#[test]
fn a_files_text_cannot_steer_the_terminal() {
    let (desk, mut sofa) = (Desk::new(&[impulse(1)]), Sofa::toy());
    sofa.attributes.insert("License", "free\u{1b}[2J\u{9b}\u{202e}\nNotice".into());
    sofa.write(desk.0.path(), "toy.sofa");
    for (status, words) in [
        (0, "inspect toy.sofa"),
        (0, "inspect toy.sofa --json"),
        (1, "inspect \u{1b}[2J"),
        (2, "\u{9b}2J"),
    ] {
        let text = desk.run(status, words);
        assert!(
            text.contains("2J")
                && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}'])
                && !text.contains("\nNotice"),
            "{text:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_memory_cap_large_sets_are_refused_and_long_files_stream() {
    let desk = Desk::new(&[noise(1, 12_000_000)]);
    let capped = |words: &str| {
        let script = format!("ulimit -d 40000 && exec \"$0\" {words}");
        let output = Command::new("sh")
            .args(["-c", &script, AURICLE])
            .current_dir(desk.0.path())
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    assert_eq!(capped("render in.wav out.wav --orbit 3 --gain -12"), (Some(0), String::new()));
    // The last fits, but leaves no room to read it.
    for (length, cause) in [
        (100_000_000, "the limit is"),
        (1_000_000, "not enough memory for its 608 MB"),
        (30_000, "not enough memory for its 18 MB"),
    ] {
        let mut sofa = Sofa::toy();
        sofa.set("Data.IR", &[38, 2, length], Vec::new()).storage = Storage::Unwritten;
        sofa.write(desk.0.path(), "big.sofa");
        let (status, text) = capped("inspect big.sofa");
        assert!(status == Some(1) && text.contains(cause), "{status:?}: {text}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn training_gives_the_same_model_on_one_core_as_on_all() {
    let (desk, Some(taskset)) = (Desk::new(&[impulse(1)]), auricle_tests::program(&["taskset"]))
    else {
        return;
    };
    std::fs::copy(auricle_tests::root().join("assets/mit_kemar.sofa"), desk.path("set.sofa"))
        .unwrap();
    desk.run(0, "train set.sofa -o all.auricle");
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let core = status
        .split("Cpus_allowed_list:")
        .nth(1)
        .unwrap()
        .trim()
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .unwrap();
    auricle_tests::output_of(
        Command::new(taskset)
            .args(["-c", core, AURICLE, "train", "set.sofa", "-o", "one.auricle"])
            .current_dir(desk.0.path()),
    );
    assert!(
        std::fs::read(desk.path("one.auricle")).unwrap()
            == std::fs::read(desk.path("all.auricle")).unwrap()
    );
}

//! Files that ffmpeg, sox and libsndfile write. Each must sound as the plain WAV of the same sound does.

use crate::{AURICLE, Desk, wav};
use auricle_tests::signal::{noise, null_db, read_wav};
use std::process::Command;

/// A multiple of 4, since ffmpeg counts a W64 file's padding as audio.
const FRAMES: usize = 5004;
const FFMPEG: &str = "ffmpeg -v error -y -i plain.wav";
const ID3V1: &str = "printf 'TAG%-125s' Title";

struct Matrix {
    desk: Desk,
    wanted: Vec<Vec<f32>>,
    failures: Vec<String>,
}

impl Matrix {
    /// With `plain.wav`, in which each channel has its own noise. It has only 8 bits, which every format keeps.
    fn new(channels: u16, mask: Option<u32>) -> Option<Self> {
        for tool in ["ffmpeg", "sox", "sndfile-convert"] {
            if Command::new(tool).arg("--help").output().is_err() {
                assert!(std::env::var_os("CI").is_none(), "{tool} is not installed");
                eprintln!("skipped: {tool} is not installed");
                return None;
            }
        }
        let desk = Desk::new(&[vec![0.0]]);
        let samples = noise(1, FRAMES * usize::from(channels));
        let data: Vec<u8> = samples.iter().flat_map(|x| [0, (x * 20.0) as i8 as u8]).collect();
        let bytes = wav(1, 16, channels, mask, &data);
        std::fs::write(desk.path("plain.wav"), bytes).unwrap();
        desk.run(0, "render plain.wav out.wav");
        Some(Self { wanted: read_wav(&desk.path("out.wav")), desk, failures: Vec::new() })
    }

    fn shell(&self, script: &str) -> (bool, String) {
        let mut command = Command::new("sh");
        command.args(["-c", script]).env("AURICLE", AURICLE).current_dir(self.desk.0.path());
        let output = command.output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
    }

    /// Renders what `script` writes to `name`, as a file and through a pipe.
    fn check(&mut self, script: &str, name: &str, by_ffmpeg: bool) {
        let (is_written, said) = self.shell(script);
        assert!(is_written, "{script}: {said}");
        let path = if by_ffmpeg { "" } else { "PATH=" };
        for render in [
            format!("{path} \"$AURICLE\" render {name} out.wav"),
            format!("cat {name} | {path} \"$AURICLE\" render - out.wav"),
        ] {
            let (is_rendered, said) = self.shell(&render);
            let got = read_wav(&self.desk.path("out.wav"));
            let is_same =
                got[0].len() == self.wanted[0].len() && null_db(&got, &self.wanted) < -100.0;
            if !is_rendered || !is_same || said.contains("ffmpeg decodes it") != by_ffmpeg {
                self.failures.push(format!("{script}; {render}: {} frames. {said}", got[0].len()));
            }
        }
    }

    fn finish(self) {
        assert!(
            self.failures.is_empty(),
            "of {} frames:\n{}",
            self.wanted[0].len(),
            self.failures.join("\n")
        );
    }
}

#[test]
fn what_daws_export_is_read_without_help_in_every_sample_format() {
    let Some(mut matrix) = Matrix::new(2, None) else { return };
    for (container, codecs) in [
        ("wav", "pcm_u8 pcm_s16le pcm_s24le pcm_s32le pcm_f32le pcm_f64le"),
        ("w64", "pcm_s16le pcm_s24le pcm_f32le"),
        ("aiff", "pcm_s8 pcm_s16be pcm_s16le pcm_s24be pcm_s32be pcm_f32be pcm_f64be"),
        ("caf", "pcm_s16be pcm_s24le pcm_f32le alac"),
        ("flac", "flac"),
    ] {
        for codec in codecs.split(' ') {
            let command = format!("{FFMPEG} -c:a {codec} -metadata title=Song -f {container}");
            matrix.check(&format!("{command} made"), "made", false);
            if codec != "alac" {
                matrix.check(&format!("{command} - > made"), "made", false);
            }
        }
        for bits in [16, 24] {
            let command = format!("sox -V1 -D plain.wav -b {bits} -t {container}");
            matrix.check(&format!("{command} made"), "made", false);
            matrix.check(&format!("{command} - | cat > made"), "made", false);
        }
    }
    for (name, options) in [
        ("made.wav", "-pcm24,-pcm16 -endian=little"),
        ("made.rf64", "-pcm16,-pcm32"),
        ("made.w64", "-pcm24"),
        ("made.aiff", "-pcm24,-pcm16 -endian=little,-pcm24 -endian=little,-pcm32 -endian=little"),
        ("made.caf", "-pcm24,-pcm16 -endian=little,-alac16,-alac24"),
        ("made.flac", "-pcm16,-pcm24"),
    ] {
        for option in options.split(',') {
            matrix.check(&format!("sndfile-convert {option} plain.wav {name}"), name, false);
        }
    }
    matrix.finish();
}

#[test]
fn tags_are_never_played_and_cost_no_audio() {
    let Some(mut matrix) = Matrix::new(2, None) else { return };
    let ape = r"printf 'APETAGEX\320\7\0\0\40\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0'";
    let id3v2 = r"printf 'ID3\2\0\0\0\0\0\100%-64s' Title";
    for container in ["wav", "w64", "aiff", "caf", "flac"] {
        for output in ["made", "- > made"] {
            for tag in [ID3V1, ape, id3v2, &format!("({ape}; {ID3V1})")] {
                matrix.check(
                    &format!("{FFMPEG} -f {container} {output}; {tag} >> made"),
                    "made",
                    false,
                );
            }
        }
    }
    matrix.check(&format!("({id3v2}; {FFMPEG} -f flac -) > made"), "made", false);
    matrix.check(
        &format!("{FFMPEG} -write_id3v2 1 -metadata title=Song -f aiff made"),
        "made",
        false,
    );
    matrix.check(
        &format!("{FFMPEG} -write_bext 1 -write_peak on -rf64 always -f wav made"),
        "made",
        false,
    );
    for name in ["made.wav", "made.aiff"] {
        let tagging = format!("sndfile-metadata-set --str-copyright 'All rights reserved' {name}");
        matrix.check(&format!("sndfile-convert plain.wav {name}; {tagging}"), name, false);
    }
    // What no tool should write: a cut-off chunk, a chunk after zeros, and plain text.
    for junk in [r"printf 'LIST\0\1\0\0INFO'", r"printf '\0\0\0\0\0\0LIST\4\0\0\0INFO'", "seq 500"]
    {
        matrix.check(&format!("{FFMPEG} -f wav made; {junk} >> made"), "made", false);
    }
    matrix.finish();
}

#[test]
fn every_container_keeps_its_loudspeakers() {
    for (channels, mask, is_alac) in [
        (3, 0x7, true),
        (4, 0x107, true),
        (4, 0x33, false),
        (6, 0x3f, true),
        (6, 0x60f, false),
        (7, 0x13f, true),
        (8, 0xff, true),
        (8, 0x63f, false),
        (12, 0x2d63f, false),
    ] {
        let Some(mut matrix) = Matrix::new(channels, Some(mask)) else { return };
        for container in ["w64", "aiff", "caf", "flac"] {
            if container != "flac" || channels <= 8 {
                matrix.check(&format!("{FFMPEG} -f {container} made"), "made", false);
            }
        }
        if is_alac {
            matrix.check(&format!("{FFMPEG} -c:a alac -f caf made"), "made", false);
        }
        matrix.check(&format!("{FFMPEG} -c:a wavpack -f wv made"), "made", true);
        matrix.finish();
    }
}

#[test]
fn ffmpeg_decodes_the_rest_and_opens_nothing_else() {
    let Some(mut matrix) = Matrix::new(2, None) else { return };
    for options in ["-c:a alac -f ipod", "-c:a flac -f matroska", "-f au", "-f tta"] {
        matrix.check(&format!("{FFMPEG} {options} made"), "made", true);
    }
    for name in ["./-version", "concat:plain.wav", "%d.tta"] {
        matrix.check(&format!("cp made {name}"), name, true);
    }
    let (is_rendered, said) = matrix.shell("PATH= \"$AURICLE\" render made out.wav");
    assert!(!is_rendered && said.contains("Installing ffmpeg would help"), "{said}");
    for playlist in [
        "ffconcat version 1.0\nfile plain.wav\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nplain.wav\n#EXT-X-ENDLIST\n",
    ] {
        std::fs::write(matrix.desk.path("list.m3u8"), playlist).unwrap();
        assert!(matrix.desk.run(1, "render list.m3u8 out.wav").contains("not an audio file"));
    }
    matrix.finish();
}

#[test]
fn an_mp3_that_is_more_than_its_frames_is_as_long_as_ffmpeg_finds_it() {
    let Some(matrix) = Matrix::new(2, None) else { return };
    let encoding = format!("{FFMPEG} -af aloop=20:5001 -write_xing 0 -id3v2_version 0 -f mp3 bare");
    assert!(matrix.shell(&encoding).0);
    let cover = r"printf 'ID3\3\0\0\0\1\34\44'; head -c 20004 plain.wav";
    for script in [
        "cat bare",
        "tail -c +5001 bare",
        "head -c 400 /dev/zero; cat bare",
        &format!("{cover}; cat bare; {cover}; cat bare"),
    ] {
        assert!(
            matrix
                .shell(&format!("({script}) > made.mp3; ffmpeg -v quiet -y -i made.mp3 right.wav"))
                .0
        );
        let [made, right] = ["made.mp3", "right.wav"].map(|name| {
            matrix.desk.run(0, &format!("render {name} out.wav"));
            read_wav(&matrix.desk.path("out.wav"))[0].len()
        });
        assert!(made.abs_diff(right) <= 4 * 1152, "{script}: {made} frames for {right}");
    }
}

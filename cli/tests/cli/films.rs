//! Films and broadcasts, which ffmpeg decodes.

use crate::{Desk, stretch, wav};
use auricle_tests::signal::{balance_db, db, energy, noise, read_wav, write_wav};

const FFMPEG: &str = "ffmpeg -v error -y";
const PICTURE: &str = "-f lavfi -i color=size=64x32:rate=25:duration=4";

/// With 2 s of noise in `left.wav`, of stereo, and in the right surround of `right.wav`, of 5.1.
fn desk() -> Option<Desk> {
    auricle_tests::program(&["ffprobe"])?;
    let desk = Desk::new(&[vec![0.0]]);
    for (name, gains) in [("left", &[0.2, 0.0][..]), ("right", &[0.0, 0.0, 0.0, 0.0, 0.0, 0.2])] {
        write_gains(&desk, name, gains);
    }
    Some(desk)
}

fn write_gains(desk: &Desk, name: &str, gains: &[f32]) {
    let channel = |gain: &f32| noise(1, 96_000).iter().map(|sample| gain * sample).collect();
    let path = desk.path(name).with_extension("wav");
    write_wav(&path, 48_000, &gains.iter().map(channel).collect::<Vec<_>>()).unwrap();
}

/// The ears, and what was said.
fn heard(desk: &Desk, words: &str) -> (Vec<Vec<f32>>, String) {
    let said = desk.run(0, &format!("render {words} out.wav"));
    (read_wav(&desk.path("out.wav")), said)
}

/// The times at which sound starts and stops.
fn edges(ears: &[Vec<f32>]) -> Vec<f64> {
    let is_loud: Vec<bool> =
        [false].into_iter().chain(ears[0].chunks(48).map(|ms| energy(ms) > 2e-3)).collect();
    let changes = is_loud.windows(2).zip(0..).filter(|(pair, _)| pair[0] != pair[1]);
    changes.map(|(_, ms)| f64::from(ms) / 1e3).collect()
}

#[test]
fn the_richest_track_plays_unless_another_is_asked_for() {
    let Some(desk) = desk() else { return };
    for (name, codec) in
        [("film.mp4", "ac3"), ("film.mkv", "flac"), ("film.ts", "ac3"), ("two.ogg", "libvorbis")]
    {
        let picture = if name == "two.ogg" { "" } else { "-map 2" };
        desk.shell(&format!(
            "{FFMPEG} -i left.wav -i right.wav {PICTURE} -map 0 -map 1 {picture} -c:v mpeg4 -c:a {codec} \
             -metadata:s:a:0 language=fra {name}"
        ));
        let (ears, said) = heard(&desk, name);
        assert!(balance_db(&ears) < -3.0 && said.contains("track 2 (5.1"), "{name}: {said}");
        assert!(
            said.contains("--track chooses another: 1 (stereo") && said.contains("fra"),
            "{said}"
        );
        assert!(balance_db(&heard(&desk, &format!("--track 1 {name}")).0) > 3.0);
        assert!(
            desk.run(1, &format!("render {name} out.wav --track 3")).contains("no audio track 3")
        );
    }
    assert!(desk.run(1, "render left.wav out.wav --track 2").contains("only one audio track"));
}

/// Puts an SA3D box at the end of the last track's sample entry.
fn declare_ambix(film: &mut Vec<u8>, channels: [u8; 4]) {
    let mut own = b"\0\0\0\x24SA3D\0\0\0\0\0\x01\0\0\0\0\0\x04".to_vec();
    own.extend(channels.into_iter().flat_map(|channel| [0, 0, 0, channel]));
    let mut end = 0;
    for name in [b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"mp4a"] {
        let at = film.windows(4).rposition(|each| each == name).unwrap() - 4;
        let size = u32::from_be_bytes(film[at..at + 4].try_into().unwrap());
        film[at..at + 4].copy_from_slice(&(size + own.len() as u32).to_be_bytes());
        end = at + size as usize;
    }
    film.splice(end..end, own);
}

#[test]
fn ambisonics_that_the_container_declares_is_decoded() {
    let Some(desk) = desk() else { return };
    // A source on the right, with the channels as W Y Z X and as W X Y Z.
    for (gains, channels) in
        [([0.2, 0.0, -0.2, 0.0], [0, 2, 3, 1]), ([0.2, -0.2, 0.0, 0.0], [0, 1, 2, 3])]
    {
        write_gains(&desk, "field", &gains);
        desk.shell(&format!(
            "{FFMPEG} -i left.wav -i field.wav {PICTURE} -map 2 -map 0 -map 1 -c:v mpeg4 \
             -filter:a:1 channelmap=channel_layout=4.0 -b:a 512k film.mp4"
        ));
        let mut film = std::fs::read(desk.path("film.mp4")).unwrap();
        declare_ambix(&mut film, channels);
        std::fs::write(desk.path("film.mp4"), film).unwrap();
        let (ears, said) = heard(&desk, "film.mp4");
        assert!(balance_db(&ears) < -8.0 && said.contains("ambisonics of order 1"), "{said}");
    }
    // ffmpeg writes Opus with no mapping, and byte 18 of its header makes that ambiX.
    desk.shell(&format!(
        "{FFMPEG} -i field.wav -c:a libopus -b:a 768k -mapping_family 255 -write_crc32 0 field.webm"
    ));
    let mut file = std::fs::read(desk.path("field.webm")).unwrap();
    let header = file.windows(8).position(|name| name == b"OpusHead").unwrap();
    file[header + 18] = 2;
    std::fs::write(desk.path("field.webm"), file).unwrap();
    assert!(balance_db(&heard(&desk, "field.webm").0) < -8.0);
}

#[test]
fn a_broadcast_that_goes_from_stereo_to_surround_keeps_both() {
    let Some(desk) = desk() else { return };
    for (codec, format) in [("ac3", "ac3"), ("aac", "adts"), ("ac3", "mpegts")] {
        desk.shell(&format!(
            "for side in left right; do {FFMPEG} -i $side.wav -c:a {codec} -f {format} $side; done; cat left right > both"
        ));
        let ((both, said), (alone, _)) = (heard(&desk, "both"), heard(&desk, "right"));
        let gap_db = balance_db(&stretch(&both, 110_000..180_000)) - balance_db(&alone);
        assert!(
            balance_db(&stretch(&both, 0..90_000)) > 3.0 && gap_db.abs() < 0.3,
            "{format}: {gap_db}"
        );
        assert!(
            said.contains("changes from stereo to 5.1 after 2.0 s") && both[0].len() < 200_000,
            "{said}"
        );
    }
}

#[test]
fn the_sound_stays_with_the_picture_through_a_late_start_and_a_gap() {
    let Some(desk) = desk() else { return };
    for (name, codec) in [("film.mkv", "pcm_s16le"), ("film.ts", "ac3"), ("film.mp4", "ac3")] {
        desk.shell(&format!(
            "{FFMPEG} {PICTURE} -i left.wav -c:v mpeg4 -c:a {codec} -af 'asetnsamples=1536,asetpts=PTS+(0.5+0.7*gte(T\\,1.02))/TB' {name}"
        ));
        let (ears, said) = heard(&desk, name);
        let edges = edges(&ears);
        let is_on_time = edges
            .iter()
            .zip([0.5, 1.524, 2.224, 3.2])
            .all(|(got, wanted)| (got - wanted).abs() < 0.015);
        assert!(edges.len() == 4 && is_on_time, "{name}: {edges:?}");
        assert!(said.contains("with the picture") && !said.contains("cut off"), "{said}");
    }
}

#[test]
fn timestamps_that_jitter_or_a_change_of_rate_make_no_gaps() {
    let Some(desk) = desk() else { return };
    desk.shell(&format!(
        "{FFMPEG} {PICTURE} -i left.wav -c:v mpeg4 -c:a pcm_s16le -af 'asetnsamples=2400,asetpts=PTS+0.03*mod(N/2400\\,2)/TB' jitter.mkv
         {FFMPEG} -i left.wav -c:a ac3 first.ts; {FFMPEG} -i left.wav -ar 32000 -c:a ac3 -output_ts_offset 2.016 second.ts
         cat first.ts second.ts > rates.ts"
    ));
    for (name, seconds) in [("jitter.mkv", 2.0), ("rates.ts", 4.02)] {
        let edges = edges(&heard(&desk, name).0);
        assert!(
            edges.len() <= 4 && (edges.last().unwrap() - seconds).abs() < 0.02,
            "{name}: {edges:?}"
        );
    }
}

#[test]
fn ac3_is_decoded_with_no_compression() {
    let Some(desk) = desk() else { return };
    // ffmpeg's encoder writes no words of compression, so its decoder's options have to show it.
    desk.shell(&format!(
        "{FFMPEG} -i left.wav film.ac3; mkdir bin
         printf '#!/bin/sh\\necho \"$@\" > options; exec %s \"$@\"' \"$(command -v ffmpeg)\" > bin/ffmpeg
         chmod +x bin/ffmpeg; PATH=\"$PWD/bin:$PATH\" \"$AURICLE\" render film.ac3 out.wav"
    ));
    assert!(std::fs::read_to_string(desk.path("options")).unwrap().contains("-drc_scale 0 -i"));
}

#[test]
fn a_compressed_stream_that_claims_to_be_pcm_is_decoded_or_refused_by_name() {
    let Some(desk) = desk() else { return };
    desk.shell(&format!(
        "{FFMPEG} -i right.wav -c:a dca -strict -2 -b:a 1344k -f dts dts; {FFMPEG} -i right.wav -c:a ac3 -f spdif spdif"
    ));
    let [dts, spdif] = ["dts", "spdif"].map(|name| std::fs::read(desk.path(name)).unwrap());
    let bits: Vec<i16> = dts
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |bit| i16::from(byte >> bit & 1)))
        .collect();
    let word =
        |bits: &[i16]| (bits.iter().fold(0, |word, bit| word << 1 | bit) << 2 >> 2).to_le_bytes();
    let as_on_a_cd: Vec<u8> = bits.chunks(14).flat_map(word).collect();
    let wanted_db = db(energy(&heard(&desk, "dts").0.concat()));
    for (stream, name) in [(&as_on_a_cd, "DTS"), (&dts, "DTS"), (&spdif, "AC-3")] {
        let after_a_second = [&vec![0; 192_000], &stream[..]].concat();
        std::fs::write(desk.path("rip.wav"), wav(1, 16, 2, None, &after_a_second)).unwrap();
        desk.shell(&format!("{FFMPEG} -f s16le -ar 48000 -ac 2 -i rip.wav rip.flac"));
        for file in ["rip.wav", "rip.flac"] {
            let (ears, said) = heard(&desk, file);
            let gap_db = db(energy(&ears.concat())) - wanted_db;
            assert!(
                said.contains(name) && balance_db(&ears) < -3.0 && gap_db.abs() < 1.0,
                "{gap_db}: {said}"
            );
            assert!(energy(&ears[1][..47_000]) == 0.0 && energy(&ears[1][49_000..50_000]) > 0.0);
        }
        let said = desk.shell("! PATH= \"$AURICLE\" render - none.wav < rip.wav 2>&1");
        assert!(said.contains(name) && !desk.path("none.wav").exists(), "{said}");
    }
}

#[test]
fn a_cut_off_file_is_named_as_one_in_every_codec_and_a_whole_one_is_not() {
    let Some(desk) = desk() else { return };
    for options in [
        "aac -movflags +faststart -f mp4",
        "aac -f adts",
        "ac3 -f ac3",
        "eac3 -f eac3",
        "dca -strict -2 -f dts",
        "truehd -strict -2 -f truehd",
        "libopus -f ogg",
        "libopus -f webm",
        "flac -f matroska",
        "mp2 -f mp2",
        "ac3 -f mpegts",
        "wavpack -f wv",
        "tta -f tta",
        "wmav2 -f asf",
        "adpcm_ms -f wav",
        "pcm_mulaw -f wav",
        "ac3 -f avi",
        "aac -f flv",
        "libmp3lame -f mp3",
        "libmp3lame -write_xing 0 -f mp3",
    ] {
        desk.shell(&format!("{FFMPEG} -i left.wav -c:a {options} whole; head -c $(($(wc -c < whole) * 7 / 10 + 7)) whole > part"));
        let [whole, part] = ["whole", "part"].map(|name| heard(&desk, name).1);
        assert!(
            !whole.contains("cut off") && part.contains("cut off"),
            "{options}: {whole}\n{part}"
        );
    }
}

#[test]
fn an_mp3_with_no_length_header_keeps_every_frame() {
    let Some(desk) = desk() else { return };
    desk.shell(&format!("{FFMPEG} -i left.wav -af apad=whole_dur=9,areverse -q:a 2 -f mp3 - > in.mp3; {FFMPEG} -i in.mp3 right.wav"));
    let ((ears, said), (wanted, _)) = (heard(&desk, "in.mp3"), heard(&desk, "right.wav"));
    assert_eq!((ears[0].len(), &*said), (wanted[0].len(), ""));
}

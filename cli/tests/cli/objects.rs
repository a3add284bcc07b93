//! ADM files.

use crate::{Desk, ebu_reference, stretch};
use auricle_tests::adm::{self, BINAURAL, HOA, OBJECT, SPEAKER, Track, cartesian, polar};
use auricle_tests::signal::{balance_db, db, energy, leads_micros, noise, null_db, read_wav, tone};

const FRAMES: usize = 9600;

/// Noise that 24 bits hold exactly.
fn sound() -> Vec<f32> {
    noise(1, FRAMES).iter().map(|x| (x * 8192.0).round() / 32768.0).collect()
}

fn object(block: &str) -> Track {
    Track::new(OBJECT, "Bird", block, &sound())
}

fn master(tracks: Vec<Track>, dbmd: &[u8]) -> Desk {
    let desk = Desk::new(&[sound()]);
    adm::write(&desk.path("in.wav"), tracks, FRAMES, dbmd).unwrap();
    desk
}

#[track_caller]
fn assert_alike(got: &[Vec<f32>], wanted: &[Vec<f32>], what: &str) {
    let null = null_db(&stretch(got, 0..FRAMES), &stretch(wanted, 0..FRAMES));
    assert!(null < -90.0, "{what}: {null} dB");
}

fn degrees_between(a: [f32; 3], b: [f32; 3]) -> f32 {
    let dot = |a: [f32; 3], b: [f32; 3]| (0..3).map(|axis| a[axis] * b[axis]).sum::<f32>();
    (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()).min(1.0).acos().to_degrees()
}

/// The first-order field of a constant shows an object's gain and place at each sample.
#[test]
fn each_object_has_the_place_gain_and_timing_that_the_ebus_reader_gives() {
    let desk = Desk::new(&[sound()]);
    let Some(_) = ebu_reference(&["objects", desk.0.path().to_str().unwrap()]) else { return };
    for index in 0..6 {
        desk.run(0, &format!("render {index}.wav out.wav --to ambix1"));
        let [ours, theirs] = ["out.wav".into(), format!("{index}-field.wav")]
            .map(|name| read_wav(&desk.path(&name)));
        let place = |field: &[Vec<f32>], frame: usize| [1, 2, 3].map(|axis| field[axis][frame]);
        let (mut sounding, mut astray) = (0, 0);
        for frame in 0..theirs[0].len() {
            let gains = (ours[0][frame], theirs[0][frame]);
            assert!((gains.0 - gains.1).abs() < 5e-4, "object {index}, frame {frame}: {gains:?}");
            if gains.1 > 0.0 {
                let is_there = degrees_between(place(&ours, frame), place(&theirs, frame)) < 1.0;
                (sounding, astray) = (sounding + 1, if is_there { 0 } else { astray + 1 });
                assert!(astray < 144, "object {index} is 3 ms from its place at frame {frame}");
            }
        }
        assert!(sounding > 48_000);
    }
}

#[test]
fn at_the_ears_a_jump_and_a_ramp_arrive_within_3_ms() {
    for jump in ["<jumpPosition>1</jumpPosition>", ""] {
        let mut track = Track::new(OBJECT, "Bird", "", &tone(400.0, FRAMES));
        let places = [0.0, 60.0, 60.0, 60.0].map(|azimuth| polar(azimuth, 0.0) + jump);
        (track.blocks, track.block_seconds) = (Box::new(places.into_iter()), Some(0.05));
        let moving = master(vec![track], &[]).render("");
        let [before, after] = ["--azimuth 0", "--azimuth 60"]
            .map(|words| Desk::new(&[tone(400.0, FRAMES)]).render(words));
        let arrival = if jump.is_empty() { 4800 } else { 2400 };
        for (still, frames) in [(&before, 1200..2400 - 144), (&after, arrival + 144..arrival + 240)]
        {
            let null = null_db(&stretch(&moving, frames.clone()), &stretch(still, frames));
            assert!(null < -30.0, "{jump}: {null} dB");
        }
        let leads = leads_micros(&stretch(&moving, 0..FRAMES), 400.0);
        assert_eq!((100.0..450.0).contains(&leads[14]), jump.is_empty(), "{leads:?}");
    }
}

#[test]
fn a_still_object_is_the_same_track_placed_by_flags() {
    let plain = Desk::new(&[sound()]);
    for (block, flags, both) in [
        (polar(70.0, 20.0), "--azimuth 70 --elevation 20", "--quality high"),
        (polar(-120.0, -30.0), "--azimuth -120 --elevation -30", "--room-preset studio"),
        (cartesian([-1.0, -1.0, 0.0]), "--azimuth 110", "--yaw 40"),
        (
            polar(30.0, 0.0) + "<gain gainUnit=\"dB\">-6</gain>",
            "--azimuth 30 --gain -6",
            "--tone measured",
        ),
        (polar(30.0, 0.0) + "<width>90</width>", "--azimuth 30 --spread 90", "--hrtf toy.sofa"),
    ] {
        let wanted = plain.render(&format!("{flags} {both}"));
        assert_alike(&master(vec![object(&block)], &[]).render(both), &wanted, flags);
    }
    let locked = master(vec![object(&(polar(30.0, 0.0) + "<headLocked>1</headLocked>"))], &[]);
    assert_alike(&locked.render("--yaw 90"), &plain.render("--azimuth 30"), "head-locked");
}

#[test]
fn objects_a_bed_ambisonics_and_binaural_tracks_add_up() {
    let harmonic = "<order>1</order><degree>-1</degree>";
    let tracks = || {
        vec![
            object(&polar(-70.0, 10.0)),
            Track::new(SPEAKER, "L", &polar(30.0, 0.0), &sound()),
            Track::new(HOA, "Y", harmonic, &sound()),
            Track::new(BINAURAL, "RightEar", "", &sound()),
        ]
    };
    let (plain, silence) = (Desk::new(&[sound()]), vec![0.0; FRAMES]);
    let field = [silence.clone(), sound(), silence.clone(), silence.clone()];
    let parts = [
        plain.render("--azimuth -70 --elevation 10"),
        plain.render("--azimuth 30"),
        Desk::new(&field).render("--layout ambix"),
        vec![silence, sound()],
    ];
    let sum =
        |ear: usize| (0..FRAMES).map(|at| parts.iter().map(|part| part[ear][at]).sum()).collect();
    let desk = master(tracks(), &[]);
    assert_alike(&desk.render(""), &[sum(0), sum(1)], "all");
    let listing = desk.run(0, "inspect in.wav");
    assert!(
        ["Mix", "Bird", "HOA", "RightEar"].iter().all(|word| listing.contains(word)),
        "{listing}"
    );
}

#[test]
fn in_a_dolby_master_an_object_on_a_loudspeaker_sounds_from_it() {
    for (label, place, flags) in [
        ("RC_L", [-1.0, 1.0, 0.0], "--azimuth 30"),
        ("RC_Rss", [1.0, 0.0, 0.0], "--azimuth -90"),
        ("RC_Lrs", [-1.0, -1.0, 0.0], "--azimuth 135"),
        ("RC_Lts", [-1.0, 0.0, 1.0], "--azimuth 90 --elevation 45"),
    ] {
        let block = format!("<speakerLabel>{label}</speakerLabel>{}", cartesian(place));
        let wanted = Desk::new(&[sound()]).render(flags);
        for track in [Track::new(SPEAKER, label, &block, &sound()), object(&cartesian(place))] {
            assert_alike(&master(vec![track], &adm::dolby_modes(&[4])).render(""), &wanted, label);
        }
    }
}

#[test]
fn binaural_modes_go_from_plain_panning_to_ever_more_room() {
    let [off, near, far, mid] = [0, 1, 2, 3].map(|mode| {
        let tracks = vec![object(&cartesian([-1.0, 0.0, 0.0]))];
        master(tracks, &adm::dolby_modes(&[mode])).render("--room-preset studio")
    });
    assert!(balance_db(&off) > 60.0 && energy(&off[0][FRAMES + 10..]) == 0.0);
    let room = [near, mid, far].map(|ears| db(energy(&ears[0][FRAMES + 200..]) / energy(&ears[0])));
    assert!(room[0] + 2.0 < room[1] && room[1] + 2.0 < room[2], "{room:?}");
}

#[test]
fn what_is_not_honoured_gets_one_notice_and_what_is_broken_no_output() {
    let block = polar(0.0, 0.0) + "<objectDivergence>0.5</objectDivergence>";
    let desk = master(vec![object(&block), object(&block)], &[]);
    let said = desk.run(0, "render in.wav out.wav --gain -20");
    assert_eq!((said.matches("objectDivergence").count(), said.lines().count()), (1, 1), "{said}");
    assert!(desk.run(1, "render in.wav other.wav --programme mx").contains("\"Mix\""));
    let desk = master(vec![object("<position coordinate=\"azimuth\">left</position>")], &[]);
    let (files, said) = (desk.files(), desk.run(1, "render in.wav out.wav"));
    assert!(said.contains("AB_00031001_00000001") && desk.files() == files, "{said}");
}

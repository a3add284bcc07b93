//! What each channel of the input is taken for.

use crate::{Desk, wav};
use auricle_engine::Direction;
use auricle_tests::fidelity::ambix;
use auricle_tests::signal::{balance_db, db, energy, noise, null_db};

fn only(channel: usize, channels: usize) -> Desk {
    let mut input = vec![vec![0.0; 2000]; channels];
    input[channel] = noise(1, 2000);
    Desk::new(&input)
}

#[test]
fn an_assumed_layout_is_printed_with_the_flag_that_changes_it() {
    let desk = only(0, 1);
    std::fs::write(desk.path("in.wav"), wav(1, 16, 10, Some(0x63f), &[1; 200])).unwrap();
    let said = desk.run(0, "render in.wav out.wav");
    assert!(said.contains("7.1.2") && said.contains("--layout"), "{said}");
    std::fs::write(desk.path("in.wav"), wav(1, 16, 8, None, &[1; 160])).unwrap();
    assert!(desk.run(0, "render in.wav out.wav").contains("7.1 is assumed"));
    std::fs::write(desk.path("in.wav"), wav(1, 16, 6, Some(0x3f), &[1; 120])).unwrap();
    assert!(!desk.run(0, "render in.wav out.wav").contains("assumed"));
}

#[test]
fn channel_order_and_an_lfe_speaker_are_followed() {
    let dolby = only(4, 8).render("--layout 7.1 --channel-order dolby");
    assert!(null_db(&dolby, &only(6, 8).render("--layout 7.1 --channel-order wav")) < -100.0);
    let lfe = only(1, 2).render("--speaker 30,0 --speaker lfe,10");
    let usual = only(3, 6).render("--layout 5.1");
    assert!(lfe[0] == lfe[1] && (db(energy(&lfe[0]) / energy(&usual[0])) - 10.0).abs() < 0.01);
}

#[test]
fn ambix_and_furse_malham_decode_to_the_same_sound() {
    let gains = ambix(Direction::from_degrees(-70.0, 25.0));
    let wave = |gain: f32| -> Vec<f32> { noise(1, 2000).iter().map(|x| gain * x).collect() };
    let [a, b, c, d] =
        [2.0 / 3f32.sqrt(), (45.0f32 / 32.0).sqrt(), 3.0 / 5f32.sqrt(), 1.6f32.sqrt()];
    let fuma = [
        (0, 0.5f32.sqrt()),
        (3, 1.0),
        (1, 1.0),
        (2, 1.0),
        (6, 1.0),
        (7, a),
        (5, a),
        (8, a),
        (4, a),
        (12, 1.0),
        (13, b),
        (11, b),
        (14, c),
        (10, c),
        (15, d),
        (9, d),
    ];
    for channels in [4, 9, 16] {
        let wanted = Desk::new(&gains.map(wave)[..channels]).render("--layout ambix");
        let desk = Desk::new(&fuma.map(|(index, weight)| wave(weight * gains[index]))[..channels]);
        let mut bytes = std::fs::read(desk.path("in.wav")).unwrap();
        // B-format's own subformat.
        bytes[48..60]
            .copy_from_slice(&[0x21, 7, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0]);
        std::fs::write(desk.path("in.wav"), bytes).unwrap();
        assert!(
            balance_db(&wanted) < -5.0 && null_db(&desk.render(""), &wanted) < -90.0,
            "{channels} channels"
        );
    }
}

/// Adds a chunk to the end of `in.wav`.
fn append(desk: &Desk, name: &[u8], body: &[u8]) {
    let mut bytes = std::fs::read(desk.path("in.wav")).unwrap();
    bytes.extend([name, &(body.len() as u32).to_le_bytes(), body].concat());
    let size = bytes.len() as u32 - 8;
    bytes[4..8].copy_from_slice(&size.to_le_bytes());
    std::fs::write(desk.path("in.wav"), bytes).unwrap();
}

fn name_tracks(desk: &Desk, ids: impl IntoIterator<Item = String>) {
    let row = |(track, id): (u8, String)| {
        [&[track, 0][..], format!("ATU_00000001{id}AP_00010005\0").as_bytes()].concat()
    };
    append(desk, b"chna", &[vec![0; 4], (1..).zip(ids).flat_map(row).collect()].concat());
}

#[test]
fn adm_tracks_are_placed_by_their_common_names() {
    let numbers = [1, 2, 3, 4, 5, 6, 0xd, 0xf, 0x10, 0x12];
    for (track, place, prefix) in [(6, "30,30", "AT"), (9, "-110,30", "AC"), (3, "lfe", "AT")] {
        let desk = only(track, 10);
        name_tracks(&desk, numbers.map(|number| format!("{prefix}_0001{number:04x}_01")));
        let wanted = only(0, 1).render(&format!("--speaker {place}"));
        assert!(null_db(&desk.render(""), &wanted) < -100.0, "{place}");
    }
    let desk = only(3, 4);
    name_tracks(&desk, [1, 4, 3, 2].map(|number| format!("AT_0004{number:04x}_01")));
    assert!(null_db(&desk.render(""), &only(1, 4).render("--layout ambix")) < -100.0);
}

#[test]
fn an_order_that_is_given_wins_over_the_files() {
    for (channels, mask, order, channel, place) in [
        (12, 0x2d63f, "film", 1, "0,0"),
        (12, 0, "film", 3, "90,0"),
        (12, 0, "film", 7, "lfe"),
        (6, 0x3f, "film", 4, "-110,0"),
        (8, 0x63f, "dolby", 4, "90,0"),
    ] {
        let desk = only(channel, channels);
        let mut bytes = std::fs::read(desk.path("in.wav")).unwrap();
        bytes[40..44].copy_from_slice(&u32::to_le_bytes(mask));
        std::fs::write(desk.path("in.wav"), bytes).unwrap();
        let wanted = only(0, 1).render(&format!("--speaker {place}"));
        let got = desk.render(&format!("--channel-order {order}"));
        assert!(null_db(&got, &wanted) < -100.0, "{order}, channel {channel} of {channels}");
    }
}

#[test]
fn a_format_is_named_and_stays_on_its_side() {
    let desk = only(1, 4);
    append(&desk, b"bext", b"zTRK1=FLU\r\nzTRK2=FRD\r\nzTRK3=BLD\r\nzTRK4=BRU\r\n");
    let said = desk.run(0, "render in.wav out.wav");
    assert!(said.contains("A-format") && !said.contains("ambix"), "{said}");
    assert!(balance_db(&desk.render("")) < -3.0);
}

#[test]
fn head_locked_stereo_goes_straight_to_the_ears_and_leaves_the_field_alone() {
    let flags = "--layout ambix --yaw 90";
    for full in [4, 9, 16] {
        assert!(only(1, full + 2).render(flags) == only(1, full).render(flags));
        let ears = only(full + 1, full + 2).render(flags);
        assert!(ears[1][..2000] == noise(1, 2000) && energy(&ears[0]) == 0.0);
    }
}

#[test]
fn even_level_makes_twin_channels_as_loud_as_one() {
    let twins = Desk::new(&[noise(1, 2000), noise(1, 2000)]);
    assert!(null_db(&twins.render("--even-level --width 0"), &only(0, 1).render("")) < -100.0);
}

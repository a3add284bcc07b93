//! Colours and places in the editor at its usual size, for the tests that drive a real window.

pub type Point = [u32; 2];

pub const ACCENT: [u8; 3] = [0x58, 0xd1, 0xc1];
pub const NOTICE: [u8; 3] = [0xf0, 0xc2, 0x6b];
pub const ERROR: [u8; 3] = [0xff, 0x7b, 0x72];

pub const SIZE: Point = [960, 620];
pub const SMALLEST_SIZE: Point = [640, 420];
pub const GRIP: Point = [953, 613];
pub const AZIMUTH_VALUE: Point = [870, 62];
/// On the Head page.
pub const OPEN_FILE: Point = [720, 191];
pub const START_THE_TEST: Point = [780, 225];
pub const FIND_MY_HEAD: Point = [780, 66];
/// On the Room page, where there are other tracks.
pub const SELECT_ALL: Point = [860, 63];
pub const STUDIO: Point = [730, 125];
pub const BOOTH_WHEN_LINKED: Point = [835, 125];
pub const LINK_ALL: Point = [740, 530];

pub const PAGES: [&str; 8] =
    ["place", "motion", "room", "head", "sound", "input", "tracking", "analysis"];

/// Where a page's tab is, in a window of this size.
pub fn tab(page: &str, [width, height]: Point) -> Point {
    let index = PAGES.iter().position(|name| *name == page).expect("there is such a page") as u32;
    [width - 28, 42 + (2 * index + 1) * (height - 64).min(432) / 16]
}

/// Where a source at this azimuth and 1 m is drawn from above.
pub fn at_azimuth(degrees: f32) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [270.0 - 99.8 * sin, 320.0 - 99.8 * cos].map(|place| place.round() as u32)
}

//! The structures that callers fill in. Fields may only be added at their ends, with no padding.

use crate::status::{Outcome, auricle_status, guarded, present, require};
use auricle_engine::{Quality, RoomPreset};
use auricle_world::{Emitter, Listener, Settings};

/// A model's own, or else the highest.
pub const AURICLE_QUALITY_DEFAULT: u32 = 0;
/// 8 taps for each ear.
pub const AURICLE_QUALITY_ECO: u32 = 1;
/// 16 taps.
pub const AURICLE_QUALITY_STANDARD: u32 = 2;
/// 32 taps.
pub const AURICLE_QUALITY_HIGH: u32 = 3;

pub const AURICLE_ROOM_DRY: u32 = 0;
pub const AURICLE_ROOM_BOOTH: u32 = 1;
pub const AURICLE_ROOM_STUDIO: u32 = 2;
pub const AURICLE_ROOM_LIVING_ROOM: u32 = 3;
pub const AURICLE_ROOM_CHAMBER: u32 = 4;
pub const AURICLE_ROOM_HALL: u32 = 5;

const MOST_GAIN: f32 = 16.0;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct auricle_source {
    pub size: u32,
    /// At first 0, 0, 0. A source at the listener's very place is heard a metre in front. Its
    /// level is 1 at a metre, and halves as the distance doubles.
    pub position: [f32; 3],
    /// A factor from 0 to 16. At first 1.
    pub gain: f32,
    /// From 0 for a point to 360 for all round. At first 0.
    pub spread_degrees: f32,
    /// If not 0, the position is in the head's own axes. At first 0.
    pub head_locked: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct auricle_listener {
    pub size: u32,
    /// At first 0, 0, 0.
    pub position: [f32; 3],
    /// Where the nose points. At first 0, 0, -1. Neither direction needs a length of 1.
    pub forward: [f32; 3],
    /// Where the top of the head points. At first 0, 1, 0.
    pub up: [f32; 3],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct auricle_scene {
    pub size: u32,
    /// One of AURICLE_ROOM_*. It goes with the listener, and does not turn. At first dry.
    pub room: u32,
    /// A factor on the output, from 0 to 16. At first 1.
    pub gain: f32,
    /// If not 0, sound takes time to arrive, and a moving source changes pitch. At first 0.
    pub doppler: u32,
}

/// A structure of four-byte numbers, of which the first is its size.
pub(crate) trait Growing: Copy {
    const NAME: &str;
    const DEFAULT: Self;
    /// As release 0.4 had it.
    const FIRST_SIZE: usize;

    fn check_size(size: usize) -> Outcome {
        let (name, is_known) = (Self::NAME, (Self::FIRST_SIZE..=size_of::<Self>()).contains(&size));
        require(
            is_known && size.is_multiple_of(4),
            format_args!(
                "{name} has a size of {size}. Start it with auricle_{name}_init, and use a library as new as the header."
            ),
        )
    }

    /// `given` must be null, or as long as it says. Fields that it lacks have their defaults.
    unsafe fn read(given: *const Self) -> Outcome<Self> {
        // SAFETY: the caller's promise, and any bytes make such a structure.
        unsafe {
            let size = *present(given.cast::<u32>().as_ref(), Self::NAME)? as usize;
            Self::check_size(size)?;
            let mut own = Self::DEFAULT;
            given.cast::<u8>().copy_to((&raw mut own).cast(), size);
            Ok(own)
        }
    }

    /// `given` must be null, or have `size` bytes.
    unsafe fn init(given: *mut Self, size: usize) -> auricle_status {
        guarded(|| {
            require(!given.is_null(), format_args!("{} is null.", Self::NAME))?;
            Self::check_size(size)?;
            // SAFETY: the caller's promise.
            unsafe {
                given.cast::<u8>().copy_from(std::ptr::from_ref(&Self::DEFAULT).cast(), size);
                given.cast::<u32>().write(size as u32);
            }
            Ok(())
        })
    }
}

impl Growing for auricle_source {
    const NAME: &str = "source";
    const DEFAULT: Self =
        Self { size: 0, position: [0.0; 3], gain: 1.0, spread_degrees: 0.0, head_locked: 0 };
    const FIRST_SIZE: usize = 28;
}

impl Growing for auricle_listener {
    const NAME: &str = "listener";
    const DEFAULT: Self =
        Self { size: 0, position: [0.0; 3], forward: [0.0, 0.0, -1.0], up: [0.0, 1.0, 0.0] };
    const FIRST_SIZE: usize = 40;
}

impl Growing for auricle_scene {
    const NAME: &str = "scene";
    const DEFAULT: Self = Self { size: 0, room: AURICLE_ROOM_DRY, gain: 1.0, doppler: 0 };
    const FIRST_SIZE: usize = 16;
}

fn within(name: &str, value: f32, most: f32) -> Outcome<f32> {
    let why = format_args!("{name} is {value}, and must be from 0 to {most}.");
    require((0.0..=most).contains(&value), why).map(|()| value)
}

impl auricle_source {
    pub(crate) fn checked(self) -> Outcome<Emitter> {
        require(
            self.position.iter().all(|x| x.is_finite()),
            "the source's position is not finite.",
        )?;
        Ok(Emitter {
            position: self.position,
            gain: within("gain", self.gain, MOST_GAIN)?,
            spread_degrees: within("spread_degrees", self.spread_degrees, 360.0)?,
            head_locked: self.head_locked != 0,
        })
    }
}

impl auricle_listener {
    pub(crate) fn checked(self) -> Outcome<Listener> {
        let listener = Listener::new(self.position, self.forward, self.up);
        let why = "the listener's numbers must be finite, and forward and up two directions.";
        require(listener.is_some(), why).map(|()| listener.unwrap_or_default())
    }
}

impl auricle_scene {
    pub(crate) fn checked(self) -> Outcome<Settings> {
        require(self.room <= AURICLE_ROOM_HALL, format_args!("there is no room {}.", self.room))?;
        Ok(Settings {
            room: RoomPreset::ALL[self.room as usize],
            gain: within("gain", self.gain, MOST_GAIN)?,
            doppler: self.doppler != 0,
        })
    }
}

pub(crate) fn quality_of(number: u32) -> Outcome<Option<Quality>> {
    require(number <= AURICLE_QUALITY_HIGH, format_args!("there is no quality {number}."))?;
    Ok(number.checked_sub(1).map(|index| Quality::ALL[index as usize]))
}

/// Gives it its first values. `size` is its sizeof. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_source_init(
    source: *mut auricle_source,
    size: usize,
) -> auricle_status {
    // SAFETY: see the preamble.
    unsafe { Growing::init(source, size) }
}

/// Gives it its first values. `size` is its sizeof. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_listener_init(
    listener: *mut auricle_listener,
    size: usize,
) -> auricle_status {
    // SAFETY: see the preamble.
    unsafe { Growing::init(listener, size) }
}

/// Gives it its first values. `size` is its sizeof. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_scene_init(
    scene: *mut auricle_scene,
    size: usize,
) -> auricle_status {
    // SAFETY: see the preamble.
    unsafe { Growing::init(scene, size) }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Growing for [u32; 3] {
        const NAME: &str = "grown";
        const DEFAULT: Self = [0, 5, 7];
        const FIRST_SIZE: usize = 8;
    }

    #[test]
    fn a_structure_that_has_grown_reads_and_writes_only_an_old_programs_part() {
        let mut old = [99; 3];
        // SAFETY: it is long enough.
        let read = unsafe {
            Growing::init(&mut old, 8);
            Growing::read(&old)
        };
        assert_eq!((old, read), ([8, 5, 99], Ok([8, 5, 7])));
    }
}

//! OpenAL Soft's HRTF mixer on a loopback device, loaded at run time.

use super::fetch;
use crate::case::Case;
use crate::timing::Runner;
use anyhow::{Result, ensure};
use auricle_engine::Direction;
use auricle_tests::signal::noise;
use libloading::Library;
use std::ffi::{c_char, c_void};

type Handle = *mut c_void;

const ALC_FREQUENCY: i32 = 0x1007;
const ALC_FORMAT_CHANNELS_SOFT: i32 = 0x1990;
const ALC_FORMAT_TYPE_SOFT: i32 = 0x1991;
const ALC_HRTF_SOFT: i32 = 0x1992;
const ALC_HRTF_STATUS_SOFT: i32 = 0x1993;
const ALC_OUTPUT_LIMITER_SOFT: i32 = 0x199a;
const ALC_STEREO_SOFT: i32 = 0x1501;
const ALC_FLOAT_SOFT: i32 = 0x1406;
const ALC_HRTF_ENABLED_SOFT: i32 = 1;
const AL_POSITION: i32 = 0x1004;
const AL_LOOPING: i32 = 0x1007;
const AL_BUFFER: i32 = 0x1009;
const AL_FORMAT_MONO_FLOAT32: i32 = 0x10010;
const AL_AUXILIARY_SEND_FILTER: i32 = 0x20006;
const AL_EFFECT_TYPE: i32 = 0x8001;
const AL_EFFECT_EAXREVERB: i32 = 0x8000;
const AL_EAXREVERB_DECAY_TIME: i32 = 6;
const AL_EFFECTSLOT_EFFECT: i32 = 1;

pub struct OpenAl(Library);

/// Frees what a library has made.
pub(super) struct Closer<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for Closer<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl OpenAl {
    pub fn load() -> Result<Self> {
        // SAFETY: OpenAL Soft's initialisers have no preconditions.
        Ok(Self(unsafe { Library::new(fetch::openal()?) }?))
    }

    /// Only one runner may exist at a time, since each makes its context the current one.
    pub fn runner(&self, case: Case, has_room: bool) -> Result<Runner<'_>> {
        macro_rules! function {
            ($name:literal, $type:ty) => {
                *self.0.get::<$type>($name.as_bytes())?
            };
        }
        let rate = case.sample_rate as i32;
        let attributes = [
            [ALC_FORMAT_CHANNELS_SOFT, ALC_STEREO_SOFT],
            [ALC_FORMAT_TYPE_SOFT, ALC_FLOAT_SOFT],
            [ALC_FREQUENCY, rate],
            [ALC_HRTF_SOFT, 1],
            [ALC_OUTPUT_LIMITER_SOFT, 0],
            [0, 0],
        ];
        // SAFETY: the signatures are those of al.h, alc.h and alext.h. Each pointer is to a live
        // buffer of the size passed with it, and the runner borrows the library.
        unsafe {
            let device = function!(
                "alcLoopbackOpenDeviceSOFT",
                extern "C" fn(*const c_char) -> Handle
            )(std::ptr::null());
            ensure!(!device.is_null(), "OpenAL has no loopback device");
            let context = function!(
                "alcCreateContext",
                extern "C" fn(Handle, *const i32) -> Handle
            )(device, attributes.as_ptr().cast());
            let make_current = function!("alcMakeContextCurrent", extern "C" fn(Handle) -> c_char);
            ensure!(!context.is_null() && make_current(context) != 0, "OpenAL refused the context");
            let (destroy, close) = (
                function!("alcDestroyContext", extern "C" fn(Handle)),
                function!("alcCloseDevice", extern "C" fn(Handle) -> c_char),
            );
            let closer = Closer(move || {
                make_current(std::ptr::null_mut());
                destroy(context);
                close(device);
            });
            let mut status = 0;
            function!("alcGetIntegerv", extern "C" fn(Handle, i32, i32, *mut i32))(
                device,
                ALC_HRTF_STATUS_SOFT,
                1,
                &mut status,
            );
            ensure!(status == ALC_HRTF_ENABLED_SOFT, "OpenAL's HRTF is off (status {status})");

            let (sound, mut buffer, mut sources) = (noise(1, 4096), 0, vec![0; case.sources]);
            function!("alGenBuffers", extern "C" fn(i32, *mut u32))(1, &mut buffer);
            let fill = function!("alBufferData", extern "C" fn(u32, i32, *const f32, i32, i32));
            fill(
                buffer,
                AL_FORMAT_MONO_FLOAT32,
                sound.as_ptr(),
                size_of_val(&sound[..]) as i32,
                rate,
            );
            function!("alGenSources", extern "C" fn(i32, *mut u32))(
                case.sources as i32,
                sources.as_mut_ptr(),
            );
            let set = function!("alSourcei", extern "C" fn(u32, i32, i32));
            if has_room {
                let [mut effect, mut slot] = [0; 2];
                function!("alGenEffects", extern "C" fn(i32, *mut u32))(1, &mut effect);
                function!("alEffecti", extern "C" fn(u32, i32, i32))(
                    effect,
                    AL_EFFECT_TYPE,
                    AL_EFFECT_EAXREVERB,
                );
                function!("alEffectf", extern "C" fn(u32, i32, f32))(
                    effect,
                    AL_EAXREVERB_DECAY_TIME,
                    0.35,
                );
                function!("alGenAuxiliaryEffectSlots", extern "C" fn(i32, *mut u32))(1, &mut slot);
                function!("alAuxiliaryEffectSloti", extern "C" fn(u32, i32, i32))(
                    slot,
                    AL_EFFECTSLOT_EFFECT,
                    effect as i32,
                );
                let send = function!("alSource3i", extern "C" fn(u32, i32, i32, i32, i32));
                sources
                    .iter()
                    .for_each(|source| send(*source, AL_AUXILIARY_SEND_FILTER, slot as i32, 0, 0));
            }
            for &source in &sources {
                set(source, AL_BUFFER, buffer as i32);
                set(source, AL_LOOPING, 1);
                function!("alSourcePlay", extern "C" fn(u32))(source);
            }
            ensure!(
                function!("alGetError", extern "C" fn() -> i32)() == 0,
                "OpenAL reported an error"
            );
            let place = function!("alSource3f", extern "C" fn(u32, i32, f32, f32, f32));
            let render = function!("alcRenderSamplesSOFT", extern "C" fn(Handle, *mut f32, i32));
            let (mut output, mut blocks, angles) = (vec![0.0; 2 * case.block], 0, case.angles());
            Ok(Box::new(move |repetitions| {
                let _open = &closer;
                for _ in 0..repetitions {
                    for (index, &source) in
                        sources.iter().enumerate().filter(|_| case.moving || blocks == 0)
                    {
                        let (azimuth, elevation) = angles(index, blocks);
                        let [front, left, up] =
                            Direction::from_degrees(azimuth, elevation).vector();
                        place(source, AL_POSITION, -left, up, -front);
                    }
                    render(device, output.as_mut_ptr(), case.block as i32);
                    blocks += 1;
                }
                assert!(output.iter().any(|sample| *sample != 0.0), "OpenAL rendered silence");
            }))
        }
    }
}

//! One VST3 instance. The wrapper behind it would report a made-up arrangement in place of the one
//! that was set, and cannot have fewer outputs than inputs.

use super::ardour;
use super::ffi::answer;
use super::link::Link;
use super::view::View;
use crate::controls::MAX_CHANNELS;
use crate::host::padding::{Padding, channels};
use crate::host::plugin::{Auricle, inner_outputs, wrapped};
use crate::instance::{ChannelMap, Instance};
use atomic_float::AtomicF64;
use auricle_engine::{Layout, Scene};
use nice_plug::prelude::Params;
use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed, Ordering::Release};
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait, kChannelNameKey};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

pub struct Front {
    inner: Wrapper<Auricle>,
    link: Arc<Link>,
    /// Of the input and the output.
    arrangements: [AtomicU64; 2],
    is_active: AtomicBool,
    max_frames: AtomicU32,
    sample_rate: AtomicF64,
    /// The audio thread only ever tries this lock, which is free while the plugin is active.
    padding: Mutex<Padding>,
}

/// The first `count` bits.
fn first_channels(count: usize) -> SpeakerArrangement {
    (1 << count) - 1
}

/// Hosts that know only a count set that many bits from the first, which names no loudspeakers.
fn map_of(mask: SpeakerArrangement) -> ChannelMap {
    let names_none = mask == first_channels(mask.count_ones() as usize);
    if names_none { ChannelMap::UNKNOWN } else { ChannelMap::of_mask(mask) }
}

impl Front {
    pub fn new(inputs: SpeakerArrangement) -> Self {
        let (inner, instance) = wrapped(Wrapper::new);
        let id_at = |index: int32| {
            // SAFETY: the structure is plain data, and there is a parameter at each such index.
            unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                inner.getParameterInfo(index, &mut info);
                info.id
            }
        };
        let params = instance.param_map().into_iter().zip(0..);
        let ids = params.map(|((_, param, _), index)| (param, id_at(index))).collect();
        instance.host().wiring().configure(inputs.count_ones() as usize, ChannelMap::UNKNOWN);
        Self {
            inner,
            link: Link::new(instance, ids),
            arrangements: [inputs, SpeakerArr::kStereo].map(AtomicU64::new),
            is_active: false.into(),
            max_frames: 0.into(),
            sample_rate: AtomicF64::new(48e3),
            padding: Mutex::default(),
        }
    }

    fn instance(&self) -> &Instance {
        &self.link.instance
    }

    fn arrangement(&self, direction: BusDirection) -> SpeakerArrangement {
        self.arrangements[usize::from(direction == BusDirections_::kOutput as i32)].load(Relaxed)
    }

    /// Returns whether the plugin now has these arrangements.
    fn arrange(&self, inputs: SpeakerArrangement, outputs: SpeakerArrangement) -> bool {
        let wiring = self.instance().host().wiring();
        let [input_count, output_count] = [inputs, outputs].map(|mask| mask.count_ones() as usize);
        if ardour::is_the_host() {
            // Its masks name the pins that are connected, and it goes on passing all of them.
            let last_input =
                if inputs == SpeakerArr::kMono { 1 } else { 64 - inputs.leading_zeros() };
            wiring.connect(last_input as usize, output_count);
            return true;
        }
        let is_placed = |bit: u8| Layout::speaker_of_mask(inputs, bit.into()).is_some();
        let is_possible = (1..=MAX_CHANNELS).contains(&input_count)
            && [2, inner_outputs(input_count)].contains(&output_count)
            && (input_count <= 2
                || map_of(inputs).is_ambisonic()
                || map_of(inputs).bits().all(is_placed))
            && (!self.is_active.load(Relaxed) || input_count == wiring.inputs());
        if is_possible {
            wiring.configure(input_count, map_of(inputs));
            self.arrangements
                .iter()
                .zip([inputs, outputs])
                .for_each(|(slot, mask)| slot.store(mask, Relaxed));
        } else if output_count == 1 {
            // Unless it asks again, the host will make do with our left ear.
            wiring.connect(wiring.inputs(), 1);
        }
        is_possible
    }
}

impl Class for Front {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

/// Passes calls on to the wrapper as they are.
macro_rules! pass_on {
    ($interface:ident: $($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $kind),*) -> $result {
            // SAFETY: the host's promises to us hold for the wrapper too.
            unsafe { $interface::$name(&self.inner, $($argument),*) }
        }
    )*};
}

impl IPluginBaseTrait for Front {
    pass_on! { IPluginBaseTrait:
        initialize(context: *mut FUnknown) -> tresult;
    }

    unsafe fn terminate(&self) -> tresult {
        *self.link.handler.lock() = None;
        kResultOk
    }
}

impl IComponentTrait for Front {
    pass_on! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: int32, state: TBool) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the wrapper succeeds only if it has written `info`.
        unsafe {
            let result = self.inner.getBusInfo(media, direction, index, info);
            if result == kResultOk {
                (*info).channelCount = self.arrangement(direction).count_ones() as int32;
            }
            result
        }
    }

    unsafe fn setActive(&self, state: TBool) -> tresult {
        let inputs = if state == 0 { 0 } else { self.instance().host().wiring().inputs() };
        *self.padding.lock() = Padding::new(inputs, self.max_frames.load(Relaxed) as usize);
        self.is_active.store(state != 0, Relaxed);
        // SAFETY: each list has its one arrangement.
        unsafe {
            if state != 0 {
                let [mut input, mut output] = [inputs, inner_outputs(inputs)].map(first_channels);
                self.inner.setBusArrangements(&mut input, 1, &mut output, 1);
            }
            self.inner.setActive(state)
        }
    }
}

impl IAudioProcessorTrait for Front {
    pass_on! { IAudioProcessorTrait:
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setProcessing(state: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_buses: int32,
        outputs: *mut SpeakerArrangement,
        output_buses: int32,
    ) -> tresult {
        if (input_buses, output_buses) != (1, 1) || inputs.is_null() || outputs.is_null() {
            return kResultFalse;
        }
        // SAFETY: each list has one arrangement.
        let is_taken = unsafe { self.arrange(*inputs, *outputs) };
        self.instance().signals().scene_changed.store(true, Release);
        if is_taken { kResultOk } else { kResultFalse }
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        if index == 0 {
            // SAFETY: the host's pointer is writable.
            unsafe { answer(out, self.arrangement(direction)) }
        } else {
            kInvalidArgument
        }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        if let Some(setup) = unsafe { setup.as_ref() } {
            self.max_frames.store(setup.maxSamplesPerBlock.max(0) as u32, Relaxed);
            self.sample_rate.store(setup.sampleRate, Relaxed);
        }
        // SAFETY: as above.
        unsafe { self.inner.setupProcessing(setup) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host's block is null or valid for this call, with its buses and channels.
        unsafe {
            let Some(mut data) = data.as_ref().copied() else { return kInvalidArgument };
            let Some(mut padding) = self.padding.try_lock() else { return kResultFalse };
            let of = |buses: *mut AudioBusBuffers, count: int32| match buses.as_ref() {
                Some(bus) if count > 0 => {
                    channels(bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize)
                }
                _ => &[],
            };
            let (inputs, outputs) =
                (of(data.inputs, data.numInputs), of(data.outputs, data.numOutputs));
            if data.numSamples <= 0 || outputs.is_empty() {
                // Only parameters are being passed. The wrapper must have been set up for that.
                data.numSamples = 0;
                return if self.max_frames.load(Relaxed) > 0 {
                    self.inner.process(&mut data)
                } else {
                    kResultOk
                };
            }
            (*data.outputs).silenceFlags = 0;
            let Some([mut inputs, mut outputs]) =
                padding.fill(inputs, outputs, data.numSamples as usize)
            else {
                return kResultFalse;
            };
            let bus = |list: &mut [*mut f32], count: usize| AudioBusBuffers {
                numChannels: count as int32,
                silenceFlags: 0,
                __field0: AudioBusBuffers__type0 { channelBuffers32: list.as_mut_ptr() },
            };
            let mut input = bus(&mut inputs, padding.inputs);
            let mut output = bus(&mut outputs, inner_outputs(padding.inputs));
            (data.inputs, data.numInputs, data.outputs, data.numOutputs) =
                (&mut input, 1, &mut output, 1);
            self.inner.process(&mut data)
        }
    }

    /// Hosts may ask only once, so this is the longest that any setting can make it.
    unsafe fn getTailSamples(&self) -> uint32 {
        let mut longest = Scene::default();
        (longest.reverb, longest.decay_seconds) = (1.0, *Scene::DECAY_SECONDS.end());
        (longest.air, longest.doppler) = (true, true);
        self.link.instance.tail_frames(self.sample_rate.load(Relaxed), &longest)
    }
}

impl IEditControllerTrait for Front {
    pass_on! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // The wrapper panics at the index after the last.
        if index as usize >= self.link.ids.len() {
            return kInvalidArgument;
        }
        // SAFETY: the host's pointer is writable.
        unsafe { self.inner.getParameterInfo(index, info) }
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        *self.link.handler.lock() =
            unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr());
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        View::create(&self.link).map_or(std::ptr::null_mut(), vst3::ComPtr::into_raw)
    }
}

impl IProcessContextRequirementsTrait for Front {
    pass_on! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}

impl IInfoListenerTrait for Front {
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        // Hosts disagree on whether the size counts bytes or characters, so there is room for either.
        let mut name: [TChar; 256] = [0; 256];
        // SAFETY: the host's list is null or valid, and the buffer is at least as long as we say.
        if unsafe {
            ComRef::from_raw(list).is_some_and(|list| {
                list.getString(kChannelNameKey, name.as_mut_ptr(), 254) == kResultOk
            })
        } {
            let name = name.split(|unit| *unit == 0).next().unwrap_or_default();
            self.instance().host().set_track_name(String::from_utf16_lossy(name));
        }
        kResultOk
    }
}

impl IUnitInfoTrait for Front {
    pass_on! { IUnitInfoTrait:
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, index: int32, id: Vst::CString, value: *mut String128) -> tresult;
        hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        getProgramPitchName(list: ProgramListID, index: int32, pitch: int16, name: *mut String128) -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID) -> tresult;
        getUnitByBus(media: MediaType, direction: BusDirection, bus: int32, channel: int32, unit: *mut UnitID) -> tresult;
        setUnitProgramData(list: int32, index: int32, data: *mut IBStream) -> tresult;
    }
}

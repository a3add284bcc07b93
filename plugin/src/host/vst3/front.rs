//! One VST3 instance. The wrapper behind it would report a made-up arrangement in place of the one
//! that was set, and cannot have fewer outputs than inputs.

use super::buses::Buses;
use super::courier::Courier;
use super::events::{Changes, Cursor, transport_of};
use super::ffi::answer;
use super::view::View;
use super::{purpose, track};
use crate::audio::Player;
use crate::controls::Output;
use crate::host::param_ids::ParamIds;
use crate::host::plugin::{Auricle, wrapped};
use crate::host::processor::{Block, Events, NO_CHANNELS, Processor};
use crate::host::quirks::{self, Leftover};
use crate::instance::Instance;
use crate::roster::Purpose;
use crate::transport::Transport;
use atomic_float::AtomicF64;
use auricle_engine::Scene;
use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed, Ordering::Release};
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

pub struct Front {
    inner: Wrapper<Auricle>,
    courier: Arc<Courier>,
    buses: Buses,
    is_active: AtomicBool,
    has_played: AtomicBool,
    sample_rate: AtomicF64,
    /// The audio thread only ever tries this lock, which is free while the plugin is active.
    audio: Mutex<Audio>,
}

struct Audio {
    processor: Option<Processor>,
    cursors: Vec<Cursor>,
    leftover: Leftover,
}

fn is_midi_input(media: MediaType, direction: BusDirection) -> bool {
    media == MediaTypes_::kEvent as i32
        && direction == BusDirections_::kInput as i32
        && quirks::needs_midi_input()
}

impl Front {
    /// With this input and output at first.
    pub fn new(masks: [SpeakerArrangement; 2]) -> Self {
        let output =
            if masks[1] == SpeakerArr::kStereo { Output::Binaural } else { Output::Ambix3 };
        let (inner, instance) = wrapped(output, Wrapper::new);
        let id_at = |index: u32| {
            // SAFETY: the structure is plain data, and there is a parameter at each such index.
            unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                inner.getParameterInfo(index as int32, &mut info);
                info.id
            }
        };
        let params = ParamIds::new(instance.clone(), id_at);
        let audio = Audio {
            processor: None,
            leftover: Default::default(),
            cursors: Vec::with_capacity(2 * params.count()),
        };
        Self {
            inner,
            buses: Buses::new(masks, instance.host().wiring()),
            courier: Courier::new(instance, params),
            is_active: false.into(),
            has_played: false.into(),
            sample_rate: AtomicF64::new(48e3),
            audio: Mutex::new(audio),
        }
    }

    fn instance(&self) -> &Instance {
        &self.courier.instance
    }

    /// Returns whether that worked.
    fn activate(&self) -> bool {
        let mut audio = self.audio.lock();
        audio.processor = Processor::activate(self.instance(), self.sample_rate.load(Relaxed));
        self.is_active.store(audio.processor.is_some(), Relaxed);
        audio.processor.is_some()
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
        IAutomationState,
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
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        unsafe {
            self.instance().host().wiring().set_hides_mono(quirks::hides_mono(context));
            quirks::project_of(context).into_iter().for_each(|id| self.instance().name_project(id));
            self.inner.initialize(context)
        }
    }

    unsafe fn terminate(&self) -> tresult {
        *self.courier.handler.lock() = None;
        kResultOk
    }
}

impl IComponentTrait for Front {
    pass_on! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null or valid.
        unsafe {
            let restore = || IComponentTrait::setState(&self.inner, state);
            let is_preset = self.has_played.load(Relaxed) && quirks::restores_before_playing();
            let purpose = if is_preset { Purpose::Preset } else { purpose::of(state) };
            self.instance().host().with_purpose(purpose, restore)
        }
    }

    unsafe fn getState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: as above.
        unsafe {
            let save = || IComponentTrait::getState(&self.inner, state);
            self.instance().host().with_purpose(purpose::of(state), save)
        }
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        (media == MediaTypes_::kAudio as i32 || is_midi_input(media, direction)).into()
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        _: TBool,
    ) -> tresult {
        // SAFETY: it takes no pointers.
        if (0..unsafe { self.getBusCount(media, direction) }).contains(&index) {
            kResultOk
        } else {
            kInvalidArgument
        }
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
            let is_midi = is_midi_input(media, direction);
            let result = self.inner.getBusInfo(
                if is_midi { MediaTypes_::kAudio as i32 } else { media },
                direction,
                index,
                info,
            );
            if result == kResultOk && is_midi {
                (*info).mediaType = media;
                (*info).channelCount = 1;
            } else if result == kResultOk {
                (*info).channelCount = self.buses.get(direction).count_ones() as int32;
            }
            result
        }
    }

    unsafe fn setActive(&self, state: TBool) -> tresult {
        if state != 0 {
            return if self.activate() { kResultOk } else { kResultFalse };
        }
        self.audio.lock().processor = None;
        self.is_active.store(false, Relaxed);
        Player::deactivate(self.instance());
        kResultOk
    }
}

impl IAudioProcessorTrait for Front {
    pass_on! { IAudioProcessorTrait:
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
    }

    unsafe fn setProcessing(&self, state: TBool) -> tresult {
        if let Some(Audio { processor: Some(processor), .. }) =
            self.audio.try_lock().as_deref_mut().filter(|_| state != 0)
        {
            processor.reset(self.instance());
        }
        // SAFETY: it takes no pointers. While the wrapper believes that it is processing, it leaves
        // the values that the controller is given to the blocks, where they come on time.
        unsafe { self.inner.setProcessing(state) }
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
        let masks = unsafe { [*inputs, *outputs] };
        let is_taken = self.buses.arrange(
            masks,
            self.instance().host().wiring(),
            self.is_active.load(Relaxed),
        );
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
            unsafe { answer(out, self.buses.get(direction)) }
        } else {
            kInvalidArgument
        }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        if let Some(setup) = unsafe { setup.as_ref() } {
            self.sample_rate.store(setup.sampleRate, Relaxed);
        }
        // SAFETY: as above.
        unsafe { self.inner.setupProcessing(setup) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host's block is null or valid for this call, with its buses and channels.
        unsafe {
            let Some(data) = data.as_ref() else { return kInvalidArgument };
            let Some(mut audio) = self.audio.try_lock() else { return kResultFalse };
            let Audio { processor, cursors, leftover } = &mut *audio;
            let mut changes =
                Changes::new(data.inputParameterChanges, &self.courier.params, cursors);
            let channels = |buses: *mut AudioBusBuffers, count: int32| match buses.as_ref() {
                Some(bus) if count > 0 => {
                    (bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize)
                }
                _ => NO_CHANNELS,
            };
            let inputs = channels(data.inputs, data.numInputs);
            let outputs = channels(data.outputs, data.numOutputs);
            let has_audio = data.numSamples > 0 && outputs.1 > 0;
            let Some(processor) = processor.as_mut().filter(|_| has_audio) else {
                changes.apply_until(usize::MAX, &mut Transport::default());
                return if has_audio { kResultFalse } else { kResultOk };
            };
            self.has_played.store(true, Relaxed);
            (*data.outputs).silenceFlags = 0;
            let context = data.processContext.as_ref();
            let transport = context
                .map(|context| transport_of(context, self.sample_rate.load(Relaxed)))
                .unwrap_or_default();
            self.instance().set_offline(data.processMode == ProcessModes_::kOffline as i32);
            let mut block = Block::new(inputs, outputs, data.numSamples as usize);
            let wiring = self.instance().host().wiring();
            if wiring.hides_mono() {
                leftover.remove_from(&mut block);
            }
            processor.process(self.instance(), &block, transport, &mut changes);
            // VST3 has no sleep, but hosts skip what follows a bus that is said to be silent.
            if processor.ask_to_sleep(self.instance()) && block.is_silent() {
                (*data.outputs).silenceFlags = u64::MAX >> (64 - outputs.1.min(64));
            }
            if wiring.hides_mono() {
                leftover.remember(&mut block, wiring.connected_inputs() == 1);
            }
            kResultOk
        }
    }

    /// Hosts may ask only once, so this is the longest that any setting can make it.
    unsafe fn getTailSamples(&self) -> uint32 {
        let mut longest = Scene::default();
        (longest.reverb, longest.decay_seconds) = (1.0, *Scene::DECAY_SECONDS.end());
        (longest.air, longest.doppler) = (true, true);
        longest.room_low_cut_hz = 1.0;
        self.courier.instance.tail_frames(self.sample_rate.load(Relaxed), &longest)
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
        if index as usize >= self.courier.params.count() {
            return kInvalidArgument;
        }
        // SAFETY: the host's pointer is writable.
        unsafe { self.inner.getParameterInfo(index, info) }
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        *self.courier.handler.lock() =
            unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr());
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        View::create(&self.courier).map_or(std::ptr::null_mut(), vst3::ComPtr::into_raw)
    }
}

impl IProcessContextRequirementsTrait for Front {
    pass_on! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}

impl IInfoListenerTrait for Front {
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        // SAFETY: the host's list is null or valid.
        if let Some(list) = unsafe { ComRef::from_raw(list) } {
            let host = self.instance().host();
            host.set_track(track::updated(host.track(), list));
            quirks::only_project().into_iter().for_each(|id| self.instance().name_project(id));
        }
        kResultOk
    }
}

impl IAutomationStateTrait for Front {
    unsafe fn setAutomationState(&self, state: int32) -> tresult {
        let writes = IAutomationState_::AutomationStates_::kWriteState as int32;
        self.instance().host().set_writes_automation(state & writes != 0);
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

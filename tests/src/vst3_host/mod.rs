//! A bare VST3 host around the built bundle, for what pedalboard and Ardour do not let a test ask.

mod objects;

pub use objects::Point;

use crate::host::{Metres, Song};
use crate::signal::RATE;
use objects::{Changes, Stream};
use serde_json::Value;
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::LazyLock;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

const MAX_FRAMES: i32 = 4096;

/// The library inside the bundle.
pub fn library_path() -> std::path::PathBuf {
    let contents = std::fs::read_dir(crate::bundle("vst3").join("Contents")).unwrap().flatten();
    let mut files = contents.filter_map(|entry| std::fs::read_dir(entry.path()).ok()).flatten();
    std::path::absolute(files.next().unwrap().unwrap().path()).unwrap()
}

static LIBRARY: LazyLock<libloading::Library> = LazyLock::new(|| {
    // SAFETY: the bundle is this project's own.
    unsafe { libloading::Library::new(library_path()) }.unwrap()
});

/// The transport for a block, by which the song then goes on.
#[allow(clippy::unnecessary_cast, reason = "the type of the flags depends on the system")]
pub fn context(song: &mut Song, frames: usize, metres: Metres) -> ProcessContext {
    use ProcessContext_::StatesAndFlags_::*;
    let first = song.frame;
    let at = song.advance(frames, metres);
    let known = kTempoValid | kTimeSigValid | kProjectTimeMusicValid | kBarPositionValid;
    ProcessContext {
        state: (if song.is_playing { known | kPlaying } else { known }) as u32,
        sampleRate: RATE,
        projectTimeSamples: first as i64,
        projectTimeMusic: at.quarters,
        barPositionMusic: at.bar_start_quarters,
        tempo: song.tempo,
        timeSigNumerator: at.quarters_per_bar.into(),
        timeSigDenominator: 4,
        // SAFETY: the structure is plain data.
        ..unsafe { std::mem::zeroed() }
    }
}

pub struct Vst3 {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
}

#[expect(
    clippy::undocumented_unsafe_blocks,
    reason = "each is a VST3 call on a live object, with live arguments"
)]
impl Vst3 {
    #[expect(clippy::new_without_default, reason = "it loads a library")]
    pub fn new() -> Self {
        unsafe {
            let entry =
                LIBRARY.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            let factory = ComPtr::from_raw(entry.unwrap()()).unwrap();
            let (mut class, mut component): (PClassInfo, _) = (std::mem::zeroed(), null_mut());
            assert_eq!(
                (factory.countClasses(), factory.getClassInfo(0, &mut class)),
                (1, kResultOk)
            );
            factory.createInstance(
                class.cid.as_ptr(),
                IComponent::IID.as_ptr().cast(),
                &mut component,
            );
            let component = ComPtr::<IComponent>::from_raw(component.cast()).unwrap();
            assert_eq!(component.initialize(null_mut()), kResultOk);
            Self {
                processor: component.cast().unwrap(),
                controller: component.cast().unwrap(),
                component,
            }
        }
    }

    /// Returns whether the plugin took them.
    pub fn arrange(&self, mut input: u64, mut output: u64) -> bool {
        unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) == kResultOk }
    }

    /// Of the input and the output, each with the channel count that its bus reports.
    pub fn arrangements(&self) -> [(u64, u32); 2] {
        [0, 1].map(|direction| unsafe {
            let (mut mask, mut bus): (u64, BusInfo) = (0, std::mem::zeroed());
            self.processor.getBusArrangement(direction, 0, &mut mask);
            self.component.getBusInfo(0, direction, 0, &mut bus);
            (mask, bus.channelCount as u32)
        })
    }

    pub fn activate(&self) {
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: MAX_FRAMES,
            sampleRate: RATE,
        };
        unsafe {
            self.processor.setupProcessing(&mut setup);
            assert_eq!(self.component.setActive(1), kResultOk);
            self.processor.setProcessing(1);
        }
    }

    pub fn deactivate(&self) {
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
        }
    }

    pub fn restart_processing(&self) {
        [0, 1].into_iter().for_each(|state| _ = unsafe { self.processor.setProcessing(state) });
    }

    pub fn save(&self) -> Value {
        let stream = ComWrapper::new(Stream::default());
        assert_eq!(
            unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) },
            kResultOk
        );
        serde_json::from_slice(stream.0.borrow().get_ref()).unwrap()
    }

    pub fn restore(&self, state: &Value) {
        let stream = ComWrapper::new(Stream(std::io::Cursor::new(state.to_string().into()).into()));
        assert_eq!(
            unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) },
            kResultOk
        );
    }

    pub fn id_of(&self, name: &str) -> ParamID {
        let infos = (0..unsafe { self.controller.getParameterCount() }).map(|index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            self.controller.getParameterInfo(index, &mut info);
            info
        });
        let mut named = infos
            .filter(|info| String::from_utf16_lossy(&info.title).split('\0').next() == Some(name));
        named.next().expect("there is such a parameter").id
    }

    pub fn tail_frames(&self) -> u32 {
        unsafe { self.processor.getTailSamples() }
    }

    /// Normalised.
    pub fn first_parameter(&self) -> f64 {
        unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            self.controller.getParameterInfo(0, &mut info);
            self.controller.getParamNormalized(info.id)
        }
    }

    /// One block, which must not allocate. Missing channels are silent.
    pub fn process(&self, inputs: &[Vec<f32>]) -> Vec<Vec<f32>> {
        self.process_with(inputs, None, Vec::new())
    }

    /// The same, in a song and with automation.
    pub fn process_with(
        &self,
        inputs: &[Vec<f32>],
        mut context: Option<ProcessContext>,
        points: Vec<Point>,
    ) -> Vec<Vec<f32>> {
        let changes = Changes::of(points);
        let ([(_, input_count), (_, output_count)], frames) =
            (self.arrangements(), inputs[0].len());
        let mut sides = [inputs.to_vec(), vec![vec![f32::NAN; frames]; output_count as usize]];
        sides[0].resize(input_count as usize, vec![0.0; frames]);
        let mut lists: [Vec<*mut f32>; 2] =
            sides.each_mut().map(|side| side.iter_mut().map(Vec::as_mut_ptr).collect());
        let [mut input, mut output] = lists.each_mut().map(|list| AudioBusBuffers {
            numChannels: list.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: list.as_mut_ptr() },
        });
        let mut data = ProcessData {
            numSamples: frames as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: changes.as_ptr(),
            processContext: context.as_mut().map_or(null_mut(), std::ptr::from_mut),
            ..unsafe { std::mem::zeroed() }
        };
        let before = crate::allocations::calls();
        assert_eq!(
            (unsafe { self.processor.process(&mut data) }, crate::allocations::calls()),
            (kResultOk, before)
        );
        std::mem::take(&mut sides[1])
    }

    pub fn view(&self) -> View {
        View(unsafe { ComPtr::from_raw(self.controller.createView(c"editor".as_ptr())) }.unwrap())
    }
}

/// Removed from its window when it is dropped.
pub struct View(ComPtr<IPlugView>);

#[expect(
    clippy::undocumented_unsafe_blocks,
    reason = "each is a VST3 call on a live object, with live arguments"
)]
impl View {
    pub fn set_scale(&self, scale: f32) {
        let scaling = self.0.cast::<IPlugViewContentScaleSupport>().unwrap();
        assert_eq!(unsafe { scaling.setContentScaleFactor(scale) }, kResultOk);
    }

    pub fn size(&self) -> [u32; 2] {
        let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        unsafe { self.0.getSize(&mut rect) };
        [rect.right - rect.left, rect.bottom - rect.top].map(|side| side as u32)
    }

    /// To an X11 window or an `HWND`.
    pub fn attach(&self, window: usize) {
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        assert_eq!(unsafe { self.0.attached(window as *mut c_void, kind) }, kResultOk);
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: the view is alive.
        unsafe { self.0.removed() };
    }
}

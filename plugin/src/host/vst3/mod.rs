//! The VST3: its entry points and its factory.
#![allow(non_snake_case, reason = "these are VST3's names")]
#![allow(clippy::unnecessary_cast, reason = "the types of its constants depend on the system")]

mod buses;
mod courier;
mod events;
mod ffi;
mod front;
mod purpose;
mod track;
mod view;

use super::plugin::Auricle;
use super::quirks;
use ffi::answer;
use front::Front;
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use std::sync::LazyLock;
use vst3::Steinberg::Vst::SpeakerArr::{k91_6_W, kAmbi3rdOrderACN, kStereo};
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

/// `AuricleSurround1`, in this system's byte order.
static SURROUND_ID: LazyLock<[u8; 16]> = LazyLock::new(|| {
    vst3::uid(0x4175_7269, 0x636c_6553, 0x7572_726f, 0x756e_6431).map(|byte| byte as u8)
});

/// `AuricleAmbisonic`, likewise.
static AMBISONIC_ID: LazyLock<[u8; 16]> = LazyLock::new(|| {
    vst3::uid(0x4175_7269, 0x636c_6541, 0x6d62_6973, 0x6f6e_6963).map(|byte| byte as u8)
});

struct Factory {
    /// Each plugin, and the input and output that it starts with.
    plugins: [(PluginInfo, [u64; 2]); 3],
}

impl Factory {
    fn new() -> Self {
        let info = || {
            let mut info = PluginInfo::for_plugin::<Auricle>();
            info.subcategories = quirks::categories(info.subcategories);
            info
        };
        let surround = PluginInfo { cid: &SURROUND_ID, name: "Auricle Surround", ..info() };
        let ambisonic = PluginInfo { cid: &AMBISONIC_ID, name: "Auricle Ambisonic", ..info() };
        Self {
            plugins: [
                (info(), [kStereo; 2]),
                (surround, [k91_6_W, kStereo]),
                (ambisonic, [kStereo, kAmbi3rdOrderACN]),
            ],
        }
    }

    /// Few hosts need the others, and scripts for pedalboard stop at a bundle that lists several.
    fn listed(&self) -> &[(PluginInfo, [u64; 2])] {
        if quirks::fixes_channels_at_loading() { &self.plugins } else { &self.plugins[..1] }
    }

    /// # Safety
    ///
    /// `out` must be null or writable.
    unsafe fn describe<T>(&self, index: int32, out: *mut T, make: fn(&PluginInfo) -> T) -> tresult {
        match self.listed().get(index as usize) {
            // SAFETY: the caller's promise.
            Some((info, _)) => unsafe { answer(out, make(info)) },
            None => kInvalidArgument,
        }
    }
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host's pointer is writable.
        unsafe { self.describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> int32 {
        self.listed().len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host's pointer is writable.
        unsafe { self.describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        cid: FIDString,
        iid: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a class id is 16 bytes.
        let cid = unsafe { cid.cast::<[u8; 16]>().as_ref() };
        let plugin = self.plugins.iter().find(|(info, _)| Some(info.cid) == cid);
        let plugin = plugin.filter(|_| !iid.is_null() && !out.is_null());
        let front = plugin.map(|(_, masks)| ComWrapper::new(Front::new(*masks)));
        let Some(unknown) = front.and_then(|front| front.to_com_ptr::<FUnknown>()) else {
            return kInvalidArgument;
        };
        // SAFETY: `unknown` is alive, and the host's pointers are valid.
        unsafe { ((*(*unknown.as_ptr()).vtbl).queryInterface)(unknown.as_ptr(), iid.cast(), out) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host's pointer is writable.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host's pointer is writable.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory::new()).to_com_ptr::<IPluginFactory>();
    factory.map_or(std::ptr::null_mut(), vst3::ComPtr::into_raw)
}

/// Hosts call these on loading and unloading the library. There is nothing to do.
macro_rules! module_calls {
    ($($name:ident($($argument:ty)?)),*) => {$(
        #[unsafe(no_mangle)]
        extern "system" fn $name($(_: $argument)?) -> bool {
            true
        }
    )*};
}

#[cfg(windows)]
module_calls!(InitDll(), ExitDll());
#[cfg(target_os = "macos")]
module_calls!(bundleEntry(*mut c_void), bundleExit());
#[cfg(not(any(windows, target_os = "macos")))]
module_calls!(ModuleEntry(*mut c_void), ModuleExit());

//! What a VST3 host lends to a plugin: a stream for its state, and a block's changes.
#![allow(non_snake_case, reason = "these are VST3's names")]
#![expect(clippy::undocumented_unsafe_blocks, reason = "each writes where the plugin has asked")]

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::ptr::null_mut;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

fn answer<T>(out: *mut T, value: T) -> tresult {
    if !out.is_null() {
        unsafe { out.write(value) };
    }
    kResultOk
}

#[derive(Default)]
pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: int32, done: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts_mut(buffer.cast(), length as usize) };
        answer(done, self.0.borrow_mut().read(buffer).unwrap() as int32)
    }

    unsafe fn write(&self, buffer: *mut c_void, length: int32, done: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts(buffer.cast(), length as usize) };
        answer(done, self.0.borrow_mut().write(buffer).unwrap() as int32)
    }

    unsafe fn seek(&self, offset: int64, mode: int32, result: *mut int64) -> tresult {
        let to = [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        answer(result, self.0.borrow_mut().seek(to[mode as usize]).unwrap() as int64)
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        answer(position, self.0.borrow().position() as int64)
    }
}

/// A parameter's normalised value at a frame.
pub type Point = (usize, ParamID, f64);

struct Queue(Vec<Point>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0[0].1
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, value: *mut ParamValue) -> tresult {
        let point = self.0[index as usize];
        answer(frame, point.0 as int32);
        answer(value, point.2)
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}

pub struct Changes(Vec<ComPtr<IParamValueQueue>>);

impl Changes {
    pub fn of(mut points: Vec<Point>) -> ComPtr<IParameterChanges> {
        points.sort_by_key(|(_, id, _)| *id);
        let queues = points
            .chunk_by(|a, b| a.1 == b.1)
            .map(|points| ComWrapper::new(Queue(points.into())).to_com_ptr().unwrap());
        ComWrapper::new(Self(queues.collect())).to_com_ptr().unwrap()
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        self.0[index as usize].as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

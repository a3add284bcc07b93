//! Loading and training.

use crate::options::quality_of;
use crate::status::{Outcome, auricle_status, hand_out, of_engine, present, require, take_back};
use auricle_engine::{BuiltInHead, Error, Model, Progress, Quality, Stored, printable};
use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;
use std::sync::{Arc, LazyLock};

/// How far one load has come, and a way to stop it.
pub struct auricle_progress(Progress);

/// A head that is ready to play at one sample rate. It never changes, so threads and renderers
/// may share it.
pub struct auricle_head {
    pub(crate) model: Arc<Model>,
    pub(crate) sample_rate: f64,
    notices: CString,
}

/// Any thread but the audio thread.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_progress_create(
    out: Option<&mut *mut auricle_progress>,
) -> auricle_status {
    hand_out(out, || Ok(auricle_progress(Progress::default())))
}

/// From 0 to 1, or 0 for null. Any thread, also during the load.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_progress_fraction(progress: Option<&auricle_progress>) -> f32 {
    progress.map_or(0.0, |progress| progress.0.fraction())
}

/// Has the load end soon with AURICLE_CANCELLED. Any thread, also during the load.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_progress_cancel(progress: Option<&auricle_progress>) -> auricle_status {
    present(progress, "progress")
        .map(|progress| progress.0.cancel())
        .err()
        .unwrap_or(auricle_status::AURICLE_OK)
}

/// Any thread but the audio thread, once the load has returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_progress_destroy(progress: *mut auricle_progress) {
    // SAFETY: see the preamble.
    unsafe { take_back(progress) }
}

fn load(
    sample_rate: f64,
    quality: u32,
    progress: Option<&auricle_progress>,
    read: impl FnOnce(Quality, &Progress) -> Result<Stored, Error>,
) -> Outcome<auricle_head> {
    let why =
        format_args!("the sample rate is {sample_rate} Hz, and must be from 1,000 to 768,000.");
    require((1e3..=768e3).contains(&sample_rate), why)?;
    let (wanted, unwatched) = (quality_of(quality)?, Progress::default());
    let progress = progress.map_or(&unwatched, |progress| &progress.0);
    let stored = read(wanted.unwrap_or(Quality::High), progress).map_err(of_engine)?;
    let quality = wanted.or(stored.model.as_ref().map(|model| model.quality()));
    let model = stored.model_for(sample_rate, quality.unwrap_or(Quality::High), progress);
    let notices = CString::new(auricle_world::notices_of(&stored.set)).unwrap_or_default();
    Ok(auricle_head { model: model.map_err(of_engine)?, sample_rate, notices })
}

/// `text` must be null or a C string.
unsafe fn text_of<'a>(text: *const c_char, name: &str) -> Outcome<&'a str> {
    // SAFETY: the caller's promise.
    let text = present((!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }), name)?.to_str();
    require(text.is_ok(), format_args!("{name} is not UTF-8.")).map(|()| text.unwrap_or_default())
}

/// The name of the built-in head with this index, from 0, or null after the last. The first is
/// "kemar". Any thread but the audio thread.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_built_in_name(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> =
        LazyLock::new(|| BuiltInHead::all().flat_map(|head| CString::new(head.name())).collect());
    NAMES.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// A built-in head by its name. At 44.1 and 48 kHz, and at twice and four times those, it is ready
/// at once, unless it is a person's at AURICLE_QUALITY_ECO. Otherwise it trains for some seconds.
/// `quality` is one of AURICLE_QUALITY_*, and `progress` may be null. Any thread but the audio thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_head_built_in(
    name: *const c_char,
    sample_rate: f64,
    quality: u32,
    progress: Option<&auricle_progress>,
    out: Option<&mut *mut auricle_head>,
) -> auricle_status {
    hand_out(out, || {
        // SAFETY: see the preamble.
        let name = unsafe { text_of(name, "name") }?;
        let head = BuiltInHead::named(name);
        require(
            head.is_some(),
            format_args!("there is no built-in head \"{}\".", printable(name)),
        )?;
        let read = |quality, _: &_| head.unwrap_or_default().stored(sample_rate, quality);
        load(sample_rate, quality, progress, read)
    })
}

/// The same from a SOFA file, a WAV file of loudspeakers or an .auricle model. All but a model for
/// this rate and quality train for some seconds. A measured room plays whole. Any thread but the
/// audio thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_head_open(
    path: *const c_char,
    sample_rate: f64,
    quality: u32,
    progress: Option<&auricle_progress>,
    out: Option<&mut *mut auricle_head>,
) -> auricle_status {
    hand_out(out, || {
        // SAFETY: see the preamble.
        let path = Path::new(unsafe { text_of(path, "path") }?);
        load(sample_rate, quality, progress, |_, progress| Stored::open(path, progress))
    })
}

/// The same from such a file's bytes, which are not needed afterwards. Any thread but the audio thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_head_from_memory(
    bytes: *const c_void,
    length: usize,
    sample_rate: f64,
    quality: u32,
    progress: Option<&auricle_progress>,
    out: Option<&mut *mut auricle_head>,
) -> auricle_status {
    hand_out(out, || {
        require(!bytes.is_null(), "bytes is null.")?;
        require(length <= isize::MAX as usize, "length is more than memory can hold.")?;
        // SAFETY: see the preamble.
        let bytes = unsafe { std::slice::from_raw_parts(bytes.cast(), length) };
        load(sample_rate, quality, progress, |_, progress| {
            Stored::from_memory("The head", bytes, progress)
        })
    })
}

/// What was corrected or left out of its file, one notice to a line, for the user to read. It is
/// valid as long as the head, and empty for null. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_head_notices(head: Option<&auricle_head>) -> *const c_char {
    head.map_or(c"", |head| &head.notices).as_ptr()
}

/// Renderers that use it play on. Any thread but the audio thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_head_destroy(head: *mut auricle_head) {
    // SAFETY: see the preamble.
    unsafe { take_back(head) }
}

//! What the Worker calls. It writes to `input`, makes a call, and finds the answer in `answer`.

use crate::playing;
use auricle_engine::{Error, Quality, Stored, printable};
use auricle_world::{Player, notices_of};
use std::cell::{Cell, RefCell};

const DONE: u32 = 0;
/// The answer is the cause.
const FAILED: u32 = 1;
const NEEDS_TRAINING: u32 = 2;

thread_local! {
    /// A name, and then a file.
    static INPUT: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
    static ANSWER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Null if there is not enough memory.
#[unsafe(no_mangle)]
extern "C" fn input(length: usize) -> *mut u8 {
    let mut bytes = Vec::new();
    if bytes.try_reserve_exact(length).is_err() {
        return std::ptr::null_mut();
    }
    bytes.resize(length, 0);
    let start = bytes.as_mut_ptr();
    INPUT.set(bytes);
    start
}

#[unsafe(no_mangle)]
extern "C" fn answer() -> *const u8 {
    ANSWER.with_borrow(|bytes| bytes.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn answer_length() -> usize {
    ANSWER.with_borrow(Vec::len)
}

/// Gives `work` the input's name and file. It returns its answer, or `None` if it cannot train.
fn respond(
    name_length: usize,
    work: impl FnOnce(&str, &[u8]) -> Result<Option<Vec<u8>>, Error>,
) -> u32 {
    let input = INPUT.take();
    let (name, file) = input.split_at(name_length);
    let (status, answer) = match work(&String::from_utf8_lossy(name), file) {
        Ok(Some(answer)) => (DONE, answer),
        Ok(None) => (NEEDS_TRAINING, Vec::new()),
        Err(error) => (FAILED, error.to_string().into_bytes()),
    };
    ANSWER.set(answer);
    status
}

/// `None` for a file that is no model. The built-in people come as families of models.
fn read(name: &str, file: &[u8], is_family: bool, rate: f64) -> Result<Option<Stored>, Error> {
    match is_family {
        true => Stored::from_family(name, file, rate, Quality::High).map(Some),
        false => Stored::is_model(file).then(|| Stored::from_bytes(name, file)).transpose(),
    }
}

/// Gets ready to play. The answer has the head's name, title, licence and notices, one to a line.
#[unsafe(no_mangle)]
extern "C" fn load(name_length: usize, is_family: bool, rate: f64, sources: usize) -> u32 {
    respond(name_length, |name, file| {
        let model = read(name, file, is_family, rate)?.and_then(|stored| stored.model);
        let Some(model) = model.filter(|model| model.plays_at(rate)) else { return Ok(None) };
        let origin = model.set().origin();
        let about = [&origin.file_name, &origin.title, &origin.licence].map(|text| printable(text));
        let answer = format!("{}\n{}", about.join("\n"), notices_of(model.set()));
        playing::begin(Player::new(model, rate, sources)?, sources);
        Ok(Some(answer.into_bytes()))
    })
}

/// The answer is an `.auricle` model.
#[cfg(feature = "train")]
#[unsafe(no_mangle)]
extern "C" fn train(name_length: usize, is_family: bool, rate: f64) -> u32 {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        safe fn report(fraction: f32);
    }
    respond(name_length, |name, file| {
        let progress = auricle_engine::Progress::watched_by(|fraction| report(fraction));
        let stored = match read(name, file, is_family, rate)? {
            Some(stored) => stored,
            None => Stored::from_memory(name, file, &progress)?,
        };
        let quality = stored.model.as_ref().map_or(Quality::High, |model| model.quality());
        Ok(Some(Stored::from(stored.model_for(rate, quality, &progress)?).to_bytes()))
    })
}

//! Everything that reaches the terminal, with users' text made harmless on the way.

use anyhow::Result;
use auricle_engine::{Notice, PreparedSet, Progress, printable};
use clap::CommandFactory;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fmt::Display;
use std::io::Write;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// One line of the result.
pub fn print(line: &dyn Display) -> Result<()> {
    Ok(writeln!(std::io::stdout(), "{}", printable(&line.to_string()))?)
}

/// One line on standard error. If even that fails, there is nowhere left to say so.
pub fn say(kind: &str, message: &dyn Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// One of `set`'s notices, with the flag that answers it, if there is one.
pub fn notice_of(set: &PreparedSet, notice: &Notice) -> String {
    match (notice, set.room()) {
        (Notice::RoomResponses, Some(_)) => {
            format!("{notice} Give --measured-room 100 to hear the whole room.")
        }
        _ => notice.to_string(),
    }
}

pub fn notices(notices: &[Notice]) {
    notices.iter().for_each(|notice| say("notice", notice));
}

/// Ends with help or a usage error, whose text may quote the arguments.
pub fn usage_error(error: &clap::Error) -> ! {
    if !error.use_stderr() {
        error.exit();
    }
    for line in error.render().to_string().lines() {
        let _ = writeln!(std::io::stderr(), "{}", printable(line));
    }
    std::process::exit(error.exit_code())
}

/// Ends with a usage error that the grammar alone cannot find.
pub fn conflict(message: &str) -> ! {
    usage_error(
        &crate::args::Cli::command().error(clap::error::ErrorKind::ArgumentConflict, message),
    )
}

/// A bar that shows only on a terminal, and goes when dropped. With a length of 0, which is unknown,
/// it shows the time that has passed.
pub fn bar(label: &'static str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template(match length {
        0 => "{msg} {spinner} {elapsed}",
        _ => "{msg} {wide_bar} {percent:>3}%, {eta} left",
    });
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length)
        .with_style(style)
        .with_message(label)
        .with_finish(ProgressFinish::AndClear)
}

pub fn with_progress<T>(label: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
    let (progress, (working, done)) = (&Progress::default(), channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = bar(label, 1000);
            while done.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((1000.0 * progress.fraction()) as u64);
            }
        });
        let _working = working;
        work(progress)
    })
}

/// JSON in ASCII alone, so that no attribute can reach the terminal as a control character.
pub fn print_json(value: &serde_json::Value) -> Result<()> {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ ..0x7f) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    let text: String = serde_json::to_string_pretty(value)?.encode_utf16().map(escape).collect();
    Ok(writeln!(std::io::stdout(), "{text}")?)
}

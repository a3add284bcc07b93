//! However a render ends, it harms no input and leaves nothing behind.

use crate::{AURICLE, Desk};
use auricle_tests::signal::{noise, read_wav};
use std::io::Write;
use std::process::{Command, Stdio};

/// Sends a signal when half of the input has been read. Returns whether the render then succeeds.
fn survives(desk: &Desk, before: &str, input: &[u8], signal: &str) -> bool {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{before} exec \"$0\" render - out.wav"), AURICLE]);
    shell.current_dir(desk.0.path()).env("TMPDIR", desk.0.path()).stderr(Stdio::null());
    let mut render = shell.stdin(Stdio::piped()).spawn().unwrap();
    let (mut pipe, (first, rest)) = (render.stdin.take().unwrap(), input.split_at(input.len() / 2));
    pipe.write_all(first).unwrap();
    desk.shell(&format!("kill -s {signal} {}", render.id()));
    if before.is_empty() {
        return render.wait().unwrap().success();
    }
    pipe.write_all(rest).unwrap();
    drop(pipe);
    render.wait().unwrap().success()
}

#[test]
fn a_signal_that_is_ignored_stays_ignored() {
    let desk = Desk::new(&[noise(1, 200_000)]);
    let input = std::fs::read(desk.path("in.wav")).unwrap();
    for signal in ["HUP", "INT"] {
        assert!(survives(&desk, &format!("trap '' {signal};"), &input, signal));
        assert!(read_wav(&desk.path("out.wav"))[0].len() >= 200_000);
    }
}

#[test]
fn an_interruption_leaves_no_file() {
    let desk = Desk::new(&[noise(1, 200_000)]);
    // One is rendered as it comes, and the other is first copied.
    let inputs = [std::fs::read(desk.path("in.wav")).unwrap(), vec![b'x'; 800_000]];
    let signals = if cfg!(target_os = "linux") { &["TERM", "KILL"][..] } else { &["TERM"] };
    for (input, signal) in
        inputs.iter().flat_map(|input| signals.iter().map(move |each| (input, each)))
    {
        assert!(!survives(&desk, "", input, signal));
        assert_eq!(desk.files(), 2, "after {signal}");
    }
}

#[test]
fn no_output_replaces_a_file_that_an_input_names() {
    let desk = Desk::new(&[vec![0.5, 0.0]]);
    desk.write("config.txt", "Include: inner.txt");
    desk.write("inner.txt", "Convolution: EQ-responses.wav");
    desk.write("scene.toml", "headphones = \"config.txt\"\n[[source]]\nfile = \"in.wav\"");
    desk.shell("cp in.wav eq-responses.wav");
    for words in [
        "render in.wav eq-responses.wav --headphones config.txt",
        "render scene.toml eq-responses.wav",
        "export eq.conf --headphones config.txt",
        "render - in.wav < in.wav",
    ] {
        let said = desk.shell(&format!("! \"$AURICLE\" {words} 2>&1; cmp in.wav eq-responses.wav"));
        assert!(said.contains("would overwrite an input") && desk.files() == 6, "{words}: {said}");
    }
}

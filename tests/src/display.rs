//! A virtual X11 display with a window manager, and a mouse, keyboard and camera on it.

use crate::{output_of, program, target_folder, wait_until};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};
use x11rb::rust_connection::RustConnection;

/// Ends when it is dropped.
pub struct Process(pub Child);

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        Self(command.stderr(Stdio::null()).spawn().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = (self.0.kill(), self.0.wait());
    }
}

pub struct Display {
    pub name: String,
    pub x11: RustConnection,
    _programs: Vec<Process>,
}

impl Display {
    /// `None` after saying that the test is skipped.
    pub fn is_possible() -> Option<()> {
        ["Xvfb", "openbox", "xdotool", "import"]
            .iter()
            .try_for_each(|name| program(&[name]).map(drop))
    }

    pub fn start() -> Option<Self> {
        Self::is_possible()?;
        let options = "-displayfd 1 -nolisten tcp -noreset -screen 0 2200x1400x24";
        let mut server =
            Process::spawn(Command::new("Xvfb").args(options.split(' ')).stdout(Stdio::piped()));
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let name = format!(":{number}");
        let manager =
            Process::spawn(Command::new("openbox").env("DISPLAY", &name).stdout(Stdio::null()));
        let x11 = RustConnection::connect(Some(&name)).unwrap().0;
        let display = Self { name, x11, _programs: vec![manager, server] };
        wait_until("the window manager runs", || {
            display.command("xdotool").arg("get_num_desktops").output().unwrap().status.success()
        });
        Some(display)
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.name);
        command
    }

    pub fn xdotool(&self, words: &str) {
        output_of(self.command("xdotool").args(words.split(' ')));
    }

    /// A visible window whose title matches, if there is one.
    pub fn find(&self, title: &str) -> Option<u32> {
        let found =
            self.command("xdotool").args(["search", "--onlyvisible", "--name", title]).output();
        String::from_utf8_lossy(&found.unwrap().stdout).lines().next()?.parse().ok()
    }

    #[track_caller]
    pub fn wait_for(&self, title: &str) -> u32 {
        let mut window = None;
        wait_until(title, || {
            window = self.find(title);
            window.is_some()
        });
        window.unwrap()
    }

    /// The whole screen.
    pub fn root(&self) -> u32 {
        self.x11.setup().roots[0].root
    }

    pub fn size_of(&self, window: u32) -> [u32; 2] {
        let size = self.x11.get_geometry(window).unwrap().reply().unwrap();
        [size.width.into(), size.height.into()]
    }

    pub fn pixels_of(&self, window: u32, [red, green, blue]: [u8; 3]) -> usize {
        let [width, height] = self.size_of(window).map(|side| side as u16);
        let image = self.x11.get_image(ImageFormat::Z_PIXMAP, window, 0, 0, width, height, !0);
        let near = |pixel: &&[u8]| {
            pixel.iter().zip([blue, green, red]).all(|(got, wanted)| got.abs_diff(wanted) < 24)
        };
        image.unwrap().reply().map_or(0, |image| image.data.chunks(4).filter(near).count())
    }

    /// Leaves a picture in `target/screenshots`.
    pub fn photograph(&self, window: u32, name: &str) {
        let folder = target_folder().join("screenshots");
        std::fs::create_dir_all(&folder).unwrap();
        let mut import = self.command("import");
        output_of(
            import
                .args(["-silent", "-window", &window.to_string(), "-strip"])
                .arg(folder.join(name).with_extension("png")),
        );
    }
}

/// A failed test leaves a picture of the whole screen.
impl Drop for Display {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.photograph(self.root(), "failure");
        }
    }
}

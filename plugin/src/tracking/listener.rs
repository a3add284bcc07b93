//! Head tracking: one UDP listener per port serves every instance in the process.
//!
//! Packets end here. The audio thread sees only the latest angles, in one atomic word.

use super::osc::{self, Decoder, Heard};
use crate::signals::Signals;
use parking_lot::Mutex;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long the listener may take to notice that it should stop.
const POLL: Duration = Duration::from_millis(50);
/// A tracker that has sent no pose for this long has stopped.
const SILENCE: Duration = Duration::from_secs(2);
/// The listener rests for a millisecond after this many packets, so a flood cannot take a core.
const BURST: u32 = 64;

/// Yaw, pitch and roll within ±180°, as 21 bits each.
#[derive(Default)]
pub struct Angles(AtomicU64);

impl Angles {
    const STEPS_PER_DEGREE: f32 = 4096.0;

    pub fn store(&self, degrees: [f32; 3]) {
        let bits =
            degrees.map(|angle| (angle * Self::STEPS_PER_DEGREE).round() as i64 as u64 & 0x1f_ffff);
        self.0.store(bits[0] << 43 | bits[1] << 22 | bits[2] << 1, Ordering::Relaxed);
    }

    pub fn load(&self) -> [f32; 3] {
        let word = self.0.load(Ordering::Relaxed);
        [0, 21, 42].map(|shift| ((word << shift) as i64 >> 43) as f32 / Self::STEPS_PER_DEGREE)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub port: u16,
    /// Whether other machines may send too.
    pub network: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub enum Status {
    #[default]
    Off,
    Listening,
    Receiving,
    /// Poses came, and now do not.
    Stopped,
    /// Nothing has been understood yet, and this is the last that arrived.
    Puzzled(String),
    PortInUse,
    Failed(String),
}

/// One instance's end of a listener.
pub struct Feed {
    pub angles: Angles,
    /// The angles when Recentre was last pressed, in any instance on the same port.
    pub centre: Angles,
    pub status: Mutex<Status>,
    has_stopped: AtomicBool,
    /// Whether the last pose no longer counts.
    is_forgotten: AtomicBool,
    signals: Arc<Signals>,
}

impl Feed {
    pub fn new(signals: Arc<Signals>) -> Self {
        Self {
            angles: Angles::default(),
            centre: Angles::default(),
            status: Mutex::default(),
            has_stopped: false.into(),
            is_forgotten: false.into(),
            signals,
        }
    }

    /// The pose and its centre, while that counts. Safe on the audio thread.
    pub fn pose(&self) -> Option<[[f32; 3]; 2]> {
        (!self.is_forgotten.load(Ordering::Relaxed))
            .then(|| [self.angles.load(), self.centre.load()])
    }

    /// For the start of playback. Some senders speak only when something moves, so a pose is held
    /// until then. Safe on the audio thread.
    pub fn forget_if_stopped(&self) {
        self.is_forgotten.store(self.has_stopped.load(Ordering::Relaxed), Ordering::Relaxed);
    }

    fn notice_silence(&self) {
        let mut status = self.status.lock();
        if *status == Status::Receiving {
            *status = Status::Stopped;
        }
        self.has_stopped.store(true, Ordering::Relaxed);
    }

    fn hear(&self, heard: &Heard) {
        let mut status = self.status.lock();
        match heard {
            Heard::Angles(update) => {
                self.has_stopped.store(false, Ordering::Relaxed);
                self.is_forgotten.store(false, Ordering::Relaxed);
                let old = self.angles.load();
                self.set(
                    std::array::from_fn(|axis| update[axis].unwrap_or(old[axis])),
                    self.centre.load(),
                );
                *status = Status::Receiving;
            }
            // Trackers send other things too, such as their battery's charge.
            Heard::Unknown(_) if matches!(*status, Status::Receiving | Status::Stopped) => {}
            Heard::Unknown(what) => *status = Status::Puzzled(what.clone()),
        }
    }

    fn set(&self, angles: [f32; 3], centre: [f32; 3]) {
        self.angles.store(angles);
        self.centre.store(centre);
        self.signals.scene_changed.store(true, Ordering::Release);
    }
}

struct Listener {
    address: Address,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// Lock order: listeners, then feeds.
static LISTENERS: Mutex<Vec<Listener>> = Mutex::new(Vec::new());
static FEEDS: Mutex<Vec<(Address, Arc<Feed>)>> = Mutex::new(Vec::new());

impl Listener {
    fn start(address: Address) -> std::io::Result<Self> {
        let host = if address.network { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        let (socket, stop) =
            (UdpSocket::bind((host, address.port))?, Arc::new(AtomicBool::new(false)));
        socket.set_read_timeout(Some(POLL))?;
        let stopped = stop.clone();
        let thread = std::thread::Builder::new().name("auricle-osc".into());
        Ok(Self {
            address,
            stop,
            thread: Some(thread.spawn(move || listen(&socket, address.port, &stopped))?),
        })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        // A panic there has been reported already, and must not spread to the host.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn listen(socket: &UdpSocket, port: u16, stop: &AtomicBool) {
    let (mut packet, mut decoder) = ([0; osc::MAX_PACKET_BYTES + 1], Decoder::default());
    let mut last_pose_at = Instant::now();
    for count in (0..BURST).cycle().take_while(|_| !stop.load(Ordering::Relaxed)) {
        if count == 0 {
            std::thread::sleep(Duration::from_millis(1));
        }
        if last_pose_at.elapsed() > SILENCE {
            FEEDS
                .lock()
                .iter()
                .filter(|(address, _)| address.port == port)
                .for_each(|(_, feed)| feed.notice_silence());
        }
        let Ok((length, sender)) = socket.recv_from(&mut packet) else { continue };
        let heard = decoder.read(&packet[..length]);
        if let Heard::Angles(_) = heard {
            last_pose_at = Instant::now();
        }
        let hears = |address: &Address| {
            address.port == port && (address.network || sender.ip().is_loopback())
        };
        for (_, feed) in FEEDS.lock().iter().filter(|(address, _)| hears(address)) {
            feed.hear(&heard);
        }
    }
}

/// Connects `feed` to `wanted`, or disconnects it. Returns false if it is worth trying again.
pub fn connect(feed: &Arc<Feed>, wanted: Option<Address>) -> bool {
    let (mut listeners, mut feeds) = (LISTENERS.lock(), FEEDS.lock());
    let place = feeds.iter().position(|(_, known)| Arc::ptr_eq(known, feed));
    let earlier = place.map(|place| feeds[place].0);
    if earlier != wanted {
        place.map(|place| feeds.remove(place));
        // A newcomer turns at once to where the others on its port are.
        let peer = feeds
            .iter()
            .find(|(address, _)| Some(address.port) == wanted.map(|wanted| wanted.port));
        let (angles, centre) =
            peer.map(|(_, peer)| (peer.angles.load(), peer.centre.load())).unwrap_or_default();
        feed.set(angles, centre);
        *feed.status.lock() = Status::Off;
        feeds.extend(wanted.map(|address| (address, feed.clone())));
    }
    let all = feeds.clone();
    drop(feeds);

    let mut connected = true;
    for port in earlier.iter().chain(&wanted).map(|address| address.port) {
        let users = || all.iter().filter(|(address, _)| address.port == port);
        let needed = users()
            .next()
            .map(|_| Address { port, network: users().any(|(address, _)| address.network) });
        listeners
            .retain(|listener| listener.address.port != port || Some(listener.address) == needed);
        let missing =
            needed.filter(|needed| listeners.iter().all(|listener| listener.address != *needed));
        let status = match missing.map(Listener::start).transpose() {
            Ok(started) => {
                listeners.extend(started);
                Status::Listening
            }
            Err(error) if error.kind() == ErrorKind::AddrInUse => Status::PortInUse,
            Err(error) => Status::Failed(error.to_string()),
        };
        connected = status == Status::Listening;
        for mut shown in users().map(|(_, feed)| feed.status.lock()) {
            if !(connected
                && matches!(*shown, Status::Receiving | Status::Stopped | Status::Puzzled(_)))
            {
                *shown = status.clone();
            }
        }
    }
    connected || wanted.is_none()
}

/// Makes the tracker's present orientation the front, for every instance on `feed`'s port.
pub fn recentre(feed: &Arc<Feed>) {
    let feeds = FEEDS.lock();
    let port =
        feeds.iter().find(|(_, known)| Arc::ptr_eq(known, feed)).map(|(address, _)| address.port);
    for (_, feed) in feeds.iter().filter(|(address, _)| Some(address.port) == port) {
        feed.set(feed.angles.load(), feed.angles.load());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_survive_packing() {
        let angles = Angles::default();
        angles.store([-180.0, 0.25, 180.0]);
        assert_eq!(angles.load(), [-180.0, 0.25, 180.0]);
    }

    #[test]
    fn a_port_in_use_is_shown_and_taken_once_it_is_free() {
        let other = UdpSocket::bind("127.0.0.1:0").unwrap();
        let address = Address { port: other.local_addr().unwrap().port(), network: false };
        let feed = Arc::new(Feed::new(Arc::default()));
        assert!(!connect(&feed, Some(address)));
        assert_eq!(*feed.status.lock(), Status::PortInUse);
        drop(other);
        assert!(connect(&feed, Some(address)));
        assert_eq!(*feed.status.lock(), Status::Listening);
        assert!(UdpSocket::bind(("127.0.0.1", address.port)).is_err());
        connect(&feed, None);
        assert!(UdpSocket::bind(("127.0.0.1", address.port)).is_ok());
    }
}

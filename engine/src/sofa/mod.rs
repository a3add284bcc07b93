//! Reads a SOFA file, or a WAV file of loudspeakers, into a [`MeasuredSet`].

mod container;
mod faults;
mod levels;
mod positions;
mod repair;
mod responses;
mod seats;
mod transfer;
mod wav;
mod wav_order;
mod whole;

use crate::direction::{Direction, Rotation, Vector, dot};
use crate::error::{Cause, Error, file_name, guarded};
use crate::notice::Notice;
use crate::origin::{Origin, content_hash, open_file};
use crate::progress::Progress;
use crate::spectrum::{Complex, Fourier, interaural_delay_seconds, loudness_gain, response_at};
pub(crate) use whole::WholeResponse;

use container::{Container, damaged};
use hdf5_reader::Hdf5File;
use responses::Responses;
use std::io::{BufReader, Read};
use std::path::Path;
use whole::Kept;

/// One direction of a [`MeasuredSet`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// Its row in the file.
    pub index: usize,
    /// Where the sound came from, after any correction.
    pub direction: Direction,
    /// The file's `Data.Delay` for the left and right ear, less what both have in common.
    pub delay_samples: [f64; 2],
    /// When, on a clock common to the set, its samples begin.
    pub(crate) start_samples: f64,
    pub(crate) metres: Option<f32>,
    /// Where each ear's response begins in the set's samples.
    starts: [usize; 2],
    /// The direction in the room that the head faced, and where it was.
    pub(crate) facing: Direction,
    seat: Vector,
}

impl Measurement {
    /// Where its loudspeaker stood in the room, as seen from the seat.
    pub(crate) fn in_room(&self) -> Direction {
        let turn = Rotation::facing(self.facing.azimuth_degrees(), self.facing.elevation_degrees());
        turn.apply(self.direction)
    }
}

/// The usable impulse responses of a SOFA file, at the file's own rate.
#[derive(Clone, Debug)]
pub struct MeasuredSet {
    pub(crate) origin: Origin,
    pub(crate) notices: Vec<Notice>,
    measurements: Vec<Measurement>,
    /// Rows in the file, usable or not.
    rows: usize,
    length: usize,
    samples: Vec<f64>,
    /// Where the responses are worth playing whole.
    uncut: Option<whole::Uncut>,
}

impl MeasuredSet {
    /// Reads the SOFA file or WAV file of loudspeakers at `path`.
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, Error> {
        guarded(&file_name(path), || {
            let mut head = Vec::new();
            let file = open_file(path)?;
            (&file).take(16).read_to_end(&mut head)?;
            let bytes = file.metadata()?.len();
            let mut set = match auricle_containers::Container::of(&head) {
                Some(_) => Self::read_wav(
                    &file_name(path),
                    head.as_slice().chain(BufReader::new(file)),
                    bytes,
                )?,
                None => Self::read(
                    Hdf5File::open_with_options(path, container::options()),
                    &head,
                    bytes,
                    progress,
                )?,
            };
            set.origin.locate(path, content_hash(path, progress)?);
            Ok(set)
        })
    }

    /// Reads a SOFA file that is in memory.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::from_memory(name, bytes, &Progress::default())
    }

    pub(crate) fn from_memory(
        name: &str,
        bytes: &[u8],
        progress: &Progress,
    ) -> Result<Self, Error> {
        guarded(name, || {
            let opened = || Hdf5File::from_bytes_with_options(bytes, container::options());
            let mut set = match auricle_containers::Container::of(bytes) {
                Some(_) => Self::read_wav(name, bytes, bytes.len() as u64)?,
                None => Self::read(opened(), bytes, bytes.len() as u64, progress)?,
            };
            set.origin.file_name = name.into();
            set.origin.content_hash = blake3::hash(bytes).into();
            Ok(set)
        })
    }

    fn read_wav(name: &str, input: impl Read, bytes: u64) -> Result<Self, Cause> {
        let (origin, responses, notice) = wav::read(name, input, bytes)?;
        let mut set = Self::of_list(origin, &responses, Kept::Whole)?;
        set.notices.extend(notice);
        Ok(set)
    }

    fn read(
        opened: hdf5_reader::error::Result<Hdf5File>,
        head: &[u8],
        file_bytes: u64,
        progress: &Progress,
    ) -> Result<Self, Cause> {
        let file = Container(opened.map_err(|error| match head {
            [] => Cause::Empty,
            [0x89, b'H', b'D', b'F', ..] => damaged(error),
            _ => Cause::NotSofa(other_format(head)),
        })?);
        let expected = file.0.superblock().eof_address;
        if file_bytes < expected && expected != u64::MAX {
            return Err(Cause::Truncated { found: file_bytes, expected });
        }
        let convention = file.text("SOFAConventions");
        if convention.to_lowercase().contains("headphone") {
            return Err(Cause::Headphones);
        }
        positions::refuse_harmonics(&file)?;
        let (responses, mut notices) = (Responses::find(&file)?, Vec::new());
        let positions =
            positions::read(&file, responses.measurements, responses.emitters, &mut notices)?;
        let delays = responses.delays_samples(&file)?;
        let length = responses.length;
        let measurements =
            positions.iter().zip(delays).enumerate().filter_map(|(index, (at, delay))| {
                at.map(|at| Measurement {
                    index,
                    direction: at.direction,
                    delay_samples: delay.map(|samples| samples - delay[0].min(delay[1])),
                    start_samples: delay[0].min(delay[1]),
                    metres: at.metres,
                    facing: at.facing,
                    seat: at.seat,
                    starts: [2 * index * length, (2 * index + 1) * length],
                })
            });
        let names = ["DatabaseName", "ListenerShortName"].map(|name| file.text(name));
        let mut set = Self {
            origin: Origin {
                title: names.join(" ").trim().into(),
                licence: file.text("License"),
                convention,
                sample_rate: responses.sample_rate,
                ..Origin::default()
            },
            notices,
            measurements: measurements.collect(),
            rows: positions.len(),
            length,
            samples: responses.read(progress)?,
            uncut: None,
        };
        set.repair(responses.are_transfer_functions(), Kept::WholeIfRoom)?;
        Ok(set)
    }

    /// A set of the left and right response from each direction, all of one length.
    #[doc(hidden)]
    pub fn of_responses(
        origin: Origin,
        responses: &[(Direction, [Vec<f64>; 2])],
    ) -> Result<Self, Cause> {
        Self::of_list(origin, responses, Kept::WholeIfRoom)
    }

    fn of_list(
        origin: Origin,
        responses: &[(Direction, [Vec<f64>; 2])],
        kept: Kept,
    ) -> Result<Self, Cause> {
        let length = responses.first().map_or(0, |(_, [left, _])| left.len());
        if length == 0 || responses.iter().flat_map(|(_, ears)| ears).any(|ear| ear.len() != length)
        {
            return Err(Cause::NothingUsable);
        }
        let measurement = |(index, (direction, _)): (usize, &(Direction, _))| Measurement {
            index,
            direction: *direction,
            delay_samples: [0.0; 2],
            start_samples: 0.0,
            metres: None,
            facing: Direction::FRONT,
            seat: [0.0; 3],
            starts: [2 * index * length, (2 * index + 1) * length],
        };
        let mut set = Self {
            origin,
            notices: Vec::new(),
            rows: responses.len(),
            length,
            measurements: responses.iter().enumerate().map(measurement).collect(),
            samples: responses.iter().flat_map(|(_, ears)| ears.concat()).collect(),
            uncut: None,
        };
        set.repair(false, kept)?;
        Ok(set)
    }

    /// Which file this is.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// What was corrected or left out in reading it.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The usable measurements, in the file's order.
    pub fn measurements(&self) -> &[Measurement] {
        &self.measurements
    }

    /// Rows in the file, usable or not.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Samples in each response.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The left and right response of one of this set's measurements.
    pub fn responses(&self, measurement: &Measurement) -> [&[f64]; 2] {
        measurement.starts.map(|start| &self.samples[start..start + self.length])
    }

    /// The measurement closest to `direction`.
    pub fn nearest(&self, direction: Direction) -> &Measurement {
        let closeness = |each: &Measurement| dot(each.direction.0, direction.0);
        let closer = |best, each| if closeness(each) > closeness(best) { each } else { best };
        self.measurements.iter().fold(&self.measurements[0], closer)
    }

    /// The gain that makes a source in front as loud as the dry signal, as it is in a model.
    pub fn loudness_gain(&self) -> f64 {
        let front = self.responses(self.nearest(Direction::FRONT));
        // As in a model, the top of the file's bandwidth stands for what lies above it.
        let cycles = |hz: f64| (hz / self.origin.sample_rate).min(0.44);
        loudness_gain(|hz| {
            front.iter().map(|ear| 0.5 * response_at(ear, cycles(hz)).norm_sqr()).sum()
        })
    }

    /// A transform that resolves the narrowest auditory band at this set's rate.
    pub(crate) fn fourier(&self) -> Fourier {
        let size = (self.origin.sample_rate / 24.0) as usize;
        Fourier::new(size.max(self.length).next_power_of_two())
    }

    /// Positive where the left ear leads, from both ears' spectra under [`Self::fourier`].
    pub(crate) fn interaural_delay_seconds(
        &self,
        measurement: &Measurement,
        [left, right]: &[Vec<Complex>; 2],
    ) -> f64 {
        let size = 2.0 * (left.len() - 1) as f64;
        let cycles = (measurement.delay_samples[1] - measurement.delay_samples[0]) / size;
        interaural_delay_seconds(self.origin.sample_rate / size, |bin| match right.get(bin) {
            Some(right) => {
                right
                    * left[bin].conj()
                    * Complex::cis(-std::f64::consts::TAU * cycles * bin as f64)
            }
            None => Complex::ZERO,
        })
    }

    /// The set with only the measurements that `keep` accepts, for scoring a model on the others.
    #[doc(hidden)]
    pub fn subset(mut self, keep: impl FnMut(&Measurement) -> bool) -> Self {
        self.measurements.retain(keep);
        self
    }

    /// `None` for a head without a room.
    pub(crate) fn whole(&self, measurement: &Measurement) -> Option<WholeResponse<'_>> {
        Some(self.uncut.as_ref()?.response(measurement.index, measurement.delay_samples))
    }

    fn scale_ears(&mut self, gains: [f64; 2]) {
        self.edit_all(|ear, response| response.iter_mut().for_each(|sample| *sample *= gains[ear]));
        if let Some(whole::Uncut { ear_gains, .. }) = &mut self.uncut {
            ear_gains.iter_mut().zip(gains).for_each(|(all, gain)| *all *= gain);
        }
    }
}

fn other_format(head: &[u8]) -> &'static str {
    match head {
        [b'R', b'I', b'F', b'F', ..] | [b'R', b'F', b'6', b'4', ..] => "a WAV file",
        [b'P', b'K', ..] | [0x1f, 0x8b, ..] => "an archive that needs unpacking",
        [b'M', b'A', b'T', b'L', b'A', b'B', ..] => "a MATLAB file",
        [b'C', b'D', b'F', ..] => "a netCDF-3 file",
        [b'A', b'U', b'R', b'I', b'C', b'L', b'E', ..] => "a trained model",
        [b'<', ..] => "a web page",
        _ if head.starts_with(b"version https://") => "a Git LFS pointer",
        _ => "some other kind of file",
    }
}

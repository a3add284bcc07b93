//! The long delay lines of a reverberator, in one piece of memory.
//!
//! Each is written just behind where it is read. So a chunk brings each stretch of memory into the
//! cache once, and not twice.

use super::signal::{CHUNK, PADDING};

pub(crate) const LINES: usize = 16;
const ALIGNMENT: usize = 16;
/// All that a chunk writes and reads of a line, from where it writes on. Each line's first samples
/// are repeated after its last for that long, so that no chunk wraps round.
const WINDOW: usize = CHUNK + 3 * PADDING;

/// What a chunk writes of one line, and a little further on, what it reads.
pub(crate) struct Window<'a> {
    pub samples: &'a mut [f32],
    lead: usize,
}

impl Window<'_> {
    #[inline(always)]
    pub fn oldest(&self) -> &[f32] {
        &self.samples[self.lead..]
    }
}

/// Places are indices into `samples`. They are narrow, so that those of all lines fill one vector.
#[repr(C, align(64))]
pub(crate) struct Loops {
    pub write_at: [u32; LINES],
    /// How far ahead of that each is read.
    leads: [u32; LINES],
    /// Where each must next be copied to or from its repeated samples.
    copy_at: [u32; LINES],
    pub samples: Box<[f32]>,
    starts: [u32; LINES],
    ends: [u32; LINES],
}

impl Loops {
    pub const SHORTEST: usize = 2 * WINDOW - PADDING;

    /// Allocates. No delay may be under [`Self::SHORTEST`].
    pub fn new(delays: [usize; LINES]) -> Self {
        // A kernel writes whole vectors, and that padding must not reach what is still to be read.
        let sizes = delays.map(|delay| (delay + PADDING).next_multiple_of(ALIGNMENT));
        let samples: Box<[f32]> =
            vec![0.0; ALIGNMENT + sizes.iter().sum::<usize>() + LINES * WINDOW].into();
        let mut next = samples.as_ptr().addr().wrapping_neg() / size_of::<f32>() % ALIGNMENT;
        let starts = sizes.map(|size| {
            next += size + WINDOW;
            (next - size - WINDOW) as u32
        });
        Self {
            write_at: starts,
            leads: std::array::from_fn(|line| (sizes[line] - delays[line]) as u32),
            copy_at: starts.map(|start| start + WINDOW as u32),
            samples,
            starts,
            ends: std::array::from_fn(|line| starts[line] + sizes[line] as u32),
        }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.write_at = self.starts;
        self.copy_at = self.starts.map(|start| start + WINDOW as u32);
    }

    #[inline(always)]
    pub fn read_at(&self, line: usize) -> usize {
        (self.write_at[line] + self.leads[line]) as usize
    }

    /// The windows of a line and the next.
    #[inline(always)]
    pub fn pair(&mut self, first: usize) -> [Window<'_>; 2] {
        let (before, second) = self.samples.split_at_mut(self.write_at[first + 1] as usize);
        // No lead is that long. Saying so spares the kernel its bounds checks.
        let lead = |line: usize| self.leads[line] as usize % (PADDING + ALIGNMENT);
        [
            Window {
                samples: &mut before[self.write_at[first] as usize..][..WINDOW],
                lead: lead(first),
            },
            Window { samples: &mut second[..WINDOW], lead: lead(first + 1) },
        ]
    }

    /// After writing.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        let mut is_due = false;
        for (write_at, copy_at) in self.write_at.iter_mut().zip(&self.copy_at) {
            *write_at += frames as u32;
            is_due |= *write_at >= *copy_at;
        }
        if is_due {
            self.copy_ends();
        }
    }

    #[inline(never)]
    fn copy_ends(&mut self) {
        for line in 0..LINES {
            if self.write_at[line] < self.copy_at[line] {
                continue;
            }
            let (start, end) = (self.starts[line] as usize, self.ends[line] as usize);
            if self.copy_at[line] == self.ends[line] {
                self.samples.copy_within(end..end + CHUNK, start);
                self.write_at[line] -= (end - start) as u32;
                self.copy_at[line] = (start + WINDOW) as u32;
            } else {
                self.samples.copy_within(start..start + WINDOW, end);
                self.copy_at[line] = self.ends[line];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_gives_back_what_was_written_however_the_chunks_fall() {
        let delays: [usize; LINES] = std::array::from_fn(|line| Loops::SHORTEST + 7 * line * line);
        let (mut loops, mut random) = (Loops::new(delays), fastrand::Rng::with_seed(1));
        let mut time = 0;
        while time < 40_000 {
            let frames = if random.bool() { CHUNK } else { random.usize(1..CHUNK) };
            for (line, delay) in delays.into_iter().enumerate() {
                let window = &mut loops.pair(line / 2 * 2)[line % 2];
                // A loop's filter reads up to 8 samples on.
                for frame in 0..frames + 8 {
                    let wanted = (time + frame + 1).saturating_sub(delay) as f32;
                    assert_eq!(window.oldest()[frame], wanted);
                }
                for frame in 0..frames.next_multiple_of(PADDING) {
                    window.samples[frame] =
                        if frame < frames { (time + frame + 1) as f32 } else { f32::NAN };
                }
            }
            loops.advance(frames);
            time += frames;
        }
    }
}

// The built-in sound: a plucked tune and a shaker. Sharp starts and highs are easy to place by ear.

import { ORBIT_SECONDS } from "./track.js";

const RATE = 48000;
/** Semitones above A3, one for each quarter of a second. */
const TUNE = [0, 7, 12, 7, 15, 12, 7, 12, -4, 3, 8, 3, 12, 8, 3, 8, 3, 10, 15, 10, 19, 15, 10, 15, -2, 5, 10, 5, 14, 10, 5, 2];

export function groove(): AudioBuffer {
  const samples = new Float32Array(ORBIT_SECONDS * RATE);
  const step = samples.length / TUNE.length;
  let seed = 1;
  const noise = (): number => (seed = (seed * 48271) % 2147483647) / 1073741824 - 1;
  // What rings past the end is heard at the start, so that it loops.
  const add = (frame: number, sample: number): void => {
    const at = frame % samples.length;
    samples[at] = (samples[at] ?? 0) + sample;
  };
  TUNE.forEach((semitones, note) => {
    // A string, by Karplus and Strong: noise that is smoothed each time it goes round.
    const string = Float32Array.from({ length: RATE / (220 * 2 ** (semitones / 12)) + 1 }, noise);
    for (let frame = 0; frame < 3 * step; frame++) {
      const [now = 0, next = 0] = [string[frame % string.length], string[(frame + 1) % string.length]];
      string[frame % string.length] = (now + next) / 2;
      add(note * step + frame, 0.2 * now * (1 - frame / (3 * step)) ** 2);
    }
    for (let frame = 0; frame < step / 2; frame++) {
      add((note + 0.5) * step + frame, 0.3 * noise() * (frame / 500) * Math.exp(-frame / 500));
    }
  });
  const sound = new AudioBuffer({ length: samples.length, sampleRate: RATE });
  sound.copyToChannel(samples, 0);
  return sound;
}

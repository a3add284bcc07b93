// Renders the mix ahead of time: to save it, and to match the two panners' loudness.

import { Auricle } from "auricle";
import type { HeadSource, Room } from "auricle";
import { ORBIT_SECONDS } from "./track.js";
import type { Track } from "./track.js";
import { browserPanner, lead, loopInto } from "./voice.js";

/** The longest room has rung out by then. */
const TAIL_SECONDS = 5;

export interface Mix {
  tracks: Track[];
  head: HeadSource;
  room: Room;
  panner: "auricle" | "browser";
}

interface Take {
  sampleRate: number;
  seconds: number;
  /** Where in its sound a track starts. */
  offset: (track: Track) => number;
  /** Returns the node that the ears go into. */
  chain: (context: BaseAudioContext) => AudioNode;
}

async function render(mix: Mix, { sampleRate, seconds, offset, chain }: Take): Promise<Float32Array[]> {
  const context = new OfflineAudioContext(2, Math.ceil((seconds + TAIL_SECONDS) * sampleRate), sampleRate);
  const [ears, tracks] = [chain(context), mix.tracks.map((track) => ({ ...track }))];
  const options = { head: mix.head, maxSources: Math.max(1, tracks.length) };
  const auricle = mix.panner === "auricle" ? await Auricle.create(context, options) : undefined;
  if (auricle) auricle.room = mix.room;
  auricle?.connect(ears);
  for (const track of tracks) {
    const panner = auricle?.createSource() ?? browserPanner(ears);
    const player = loopInto(track, [panner]);
    lead(panner, track, seconds);
    player.start(0, offset(track));
    player.stop(seconds);
  }
  const rendered = await context.startRendering();
  auricle?.close();
  return [rendered.getChannelData(0), rendered.getChannelData(1)];
}

function energy(samples: Float32Array): number {
  return samples.reduce((sum, sample) => sum + sample * sample, 0);
}

/** The start of the loudest stretch that is as long as an orbit, so that no silent intro is measured. */
function loudestPart({ sound }: Track): number {
  const [samples, length] = [sound.getChannelData(0), ORBIT_SECONDS * sound.sampleRate];
  const part = (_: unknown, index: number): number => energy(samples.subarray(index * length, (index + 1) * length));
  const energies = Array.from({ length: Math.ceil(samples.length / length) }, part);
  return ORBIT_SECONDS * energies.indexOf(Math.max(...energies));
}

/** Close to the weighting of ITU-R BS.1770. */
function weighting(context: BaseAudioContext): AudioNode {
  const shelf = new BiquadFilterNode(context, { type: "highshelf", frequency: 1500, gain: 4 });
  shelf.connect(new BiquadFilterNode(context, { type: "highpass", frequency: 38, Q: -6 })).connect(context.destination);
  return shelf;
}

/** The factor that makes the browser's panner as loud as Auricle is with this mix. */
export async function matchingGain(mix: Mix, sampleRate: number): Promise<number> {
  const take = { sampleRate, seconds: ORBIT_SECONDS, offset: loudestPart, chain: weighting };
  const loudness = async (panner: Mix["panner"]): Promise<number> =>
    (await render({ ...mix, panner }, take)).reduce((sum, ear) => sum + energy(ear), 0);
  const [ours, theirs] = await Promise.all([loudness("auricle"), loudness("browser")]);
  return ours > 0 && theirs > 0 ? Math.sqrt(ours / theirs) : 1;
}

/** Both ears, until the longest track has ended and rung out. */
export async function bounce(mix: Mix, sampleRate: number): Promise<Float32Array[]> {
  const gain = mix.panner === "browser" ? await matchingGain(mix, sampleRate) : 1;
  const chain = (context: BaseAudioContext): AudioNode => {
    const level = new GainNode(context, { gain });
    level.connect(context.destination);
    return level;
  };
  const seconds = Math.max(...mix.tracks.map(({ sound }) => sound.duration));
  const ears = await render(mix, { sampleRate, seconds, offset: () => 0, chain });
  let length = ears[0]?.length ?? 0;
  while (length > seconds * sampleRate && ears.every((ear) => Math.abs(ear[length - 1] ?? 0) < 1e-6)) length--;
  return ears.map((ear) => ear.subarray(0, length));
}

// One track's nodes, in Auricle or in the browser's own panner.

import type { Source } from "auricle";
import { positionAt } from "./track.js";
import type { Track } from "./track.js";

export type Panner = Source | PannerNode;

const PLACES_PER_SECOND = 30;

function axesOf(panner: Panner): AudioParam[] {
  return [panner.positionX, panner.positionY, panner.positionZ];
}

/** It mixes its input to mono, as Auricle does. */
export function browserPanner(destination: AudioNode): PannerNode {
  const options = { panningModel: "HRTF", channelCount: 1, channelCountMode: "explicit" } as const;
  const panner = new PannerNode(destination.context, options);
  panner.connect(destination);
  return panner;
}

/** The caller starts it. */
export function loopInto(track: Track, panners: [Panner, ...Panner[]]): AudioBufferSourceNode {
  const player = new AudioBufferSourceNode(panners[0].context, { buffer: track.sound, loop: true });
  panners.forEach((panner) => player.connect(panner));
  return player;
}

export function place(panner: Panner, track: Track, seconds: number): void {
  const position = positionAt(track, seconds);
  axesOf(panner).forEach((parameter, axis) => (parameter.value = position[axis] ?? 0));
}

/** Schedules the track's whole way. */
export function lead(panner: Panner, track: Track, seconds: number): void {
  const steps = Math.ceil(seconds * PLACES_PER_SECOND);
  const way = Array.from({ length: steps + 1 }, (_, step) => positionAt(track, (seconds * step) / steps));
  axesOf(panner).forEach((parameter, axis) => {
    parameter.setValueCurveAtTime(way.map((position) => position[axis] ?? 0), 0, seconds);
  });
}

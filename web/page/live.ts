// Plays the mix. Both panners run all the time, and one of them is heard.

import { Auricle } from "auricle";
import type { Source } from "auricle";
import type { Mix } from "./bounce.js";
import type { Track } from "./track.js";
import { browserPanner, loopInto, place } from "./voice.js";

export const MOST_TRACKS = 16;
const FADE_SECONDS = 0.015;

interface Voice {
  player: AudioBufferSourceNode;
  panners: [Source, PannerNode];
}

export class Live {
  readonly auricle: Auricle;
  readonly #context: AudioContext;
  readonly #levels: Record<Mix["panner"], GainNode>;
  readonly #voices = new Map<Track, Voice>();

  private constructor(context: AudioContext, auricle: Auricle) {
    [this.#context, this.auricle] = [context, auricle];
    this.#levels = { auricle: new GainNode(context), browser: new GainNode(context, { gain: 0 }) };
    Object.values(this.#levels).forEach((level) => level.connect(context.destination));
    auricle.connect(this.#levels.auricle);
  }

  static async create(context: AudioContext): Promise<Live> {
    return new Live(context, await Auricle.create(context, { maxSources: MOST_TRACKS }));
  }

  /** Fades to one panner, at this gain. */
  hear(chosen: Mix["panner"], gain: number): void {
    for (const [name, level] of Object.entries(this.#levels)) {
      level.gain.setTargetAtTime(name === chosen ? gain : 0, this.#context.currentTime, FADE_SECONDS);
    }
  }

  /** Plays these tracks and no others, from where they are at this time. */
  follow(tracks: Track[], seconds: number): void {
    for (const [track, { player, panners }] of this.#voices) {
      if (tracks.includes(track)) continue;
      player.stop();
      panners[0].release();
      panners[1].disconnect();
      this.#voices.delete(track);
    }
    for (const track of tracks) {
      const voice = this.#voices.get(track) ?? this.#start(track, seconds);
      voice.panners.forEach((panner) => place(panner, track, seconds));
    }
  }

  /** Tracks that were recorded together stay together, whenever they were added. */
  #start(track: Track, seconds: number): Voice {
    const panners: Voice["panners"] = [this.auricle.createSource(), browserPanner(this.#levels.browser)];
    const voice = { player: loopInto(track, panners), panners };
    const wait = 0.05;
    voice.player.start(this.#context.currentTime + wait, (seconds + wait) % track.sound.duration);
    this.#voices.set(track, voice);
    return voice;
  }
}

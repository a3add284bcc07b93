// Sound round the head in Web Audio. Places are in metres, on the axes that PannerNode has.

import { fetchBytes, prepare } from "./heads.js";
import type { Head, HeadSource, LoadOptions } from "./heads.js";
import type { Order, Setup } from "./messages.js";

export { HEADS } from "./heads.js";
export type { Head, HeadSource, LoadOptions };

/** From the driest to the largest. */
export const ROOMS = ["dry", "booth", "studio", "living-room", "chamber", "hall"] as const;
export type Room = (typeof ROOMS)[number];

export interface Options extends LoadOptions {
  /** How many sources there can be at once: up to 256, and 64 if left out. Fewer cost less. */
  maxSources?: number;
  /** "kemar" if left out. */
  head?: HeadSource;
}

interface Position {
  readonly positionX: AudioParam;
  readonly positionY: AudioParam;
  readonly positionZ: AudioParam;
}

/** Connect sound to it, which is mixed to mono. It is already connected to its Auricle. */
export interface Source extends GainNode, Position {
  /** Its size in degrees, from 0 for a point to 360 for all round. */
  readonly spread: AudioParam;
  /** Takes it out. Its AudioParams will be another source's, so use them no more. */
  release(): void;
}

/** As `AudioListener`. */
export interface Listener extends Position {
  readonly forwardX: AudioParam;
  readonly forwardY: AudioParam;
  readonly forwardZ: AudioParam;
  readonly upX: AudioParam;
  readonly upY: AudioParam;
  readonly upZ: AudioParam;
}

const POSITION = ["positionX", "positionY", "positionZ"] as const;
const ORIENTATION = ["forwardX", "forwardY", "forwardZ", "upX", "upY", "upZ"] as const;

let compiled: Promise<WebAssembly.Module> | undefined;

function compilePlayer(): Promise<WebAssembly.Module> {
  compiled ??= fetchBytes(new URL("./player.wasm", import.meta.url)).then(WebAssembly.compile);
  compiled.catch(() => (compiled = undefined));
  return compiled;
}

export class Auricle {
  readonly context: BaseAudioContext;
  readonly listener: Listener;
  readonly #node: AudioWorkletNode;
  readonly #setup: Setup;
  /** The inputs that have no source, the longest unused first. */
  readonly #free: number[];
  /** Those who wait for the AudioWorklet's answers, in order. */
  readonly #waiting: ((failure: string | null) => void)[] = [];
  #loading?: AbortController;
  #head: Head = { name: "", title: "", licence: "", notices: [] };
  #room: Room = "dry";
  #doppler = false;
  #isClosed = false;

  private constructor(context: BaseAudioContext, setup: Setup, maxSources: number) {
    this.context = context;
    this.#setup = setup;
    this.#free = Array.from({ length: maxSources }, (_, index) => index);
    this.#node = new AudioWorkletNode(context, `auricle-${setup.sources}`, {
      numberOfInputs: setup.sources,
      channelCount: 1,
      channelCountMode: "explicit",
      outputChannelCount: [2],
      processorOptions: setup,
    });
    this.#node.port.onmessage = ({ data }): void => this.#waiting.shift()?.(data);
    this.#node.onprocessorerror = (): void => {
      this.#isClosed = true;
      this.#waiting.splice(0).forEach((answer) => answer("Auricle's AudioWorklet has failed."));
    };
    this.listener = this.#parameters([...POSITION, ...ORIENTATION]);
  }

  /** For an `AudioContext` or an `OfflineAudioContext`. */
  static async create(context: BaseAudioContext, options: Options = {}): Promise<Auricle> {
    const { maxSources = 64, head = "kemar" } = options;
    if (!Number.isInteger(maxSources) || maxSources < 1 || maxSources > 256) {
      throw new RangeError("maxSources must be a whole number from 1 to 256.");
    }
    if (!context.audioWorklet) {
      throw new Error("Auricle needs an AudioWorklet, which only https and localhost have.");
    }
    const processor = context.audioWorklet.addModule(new URL("./processor.js", import.meta.url));
    const [player] = await Promise.all([compilePlayer(), processor]);
    const sources = Math.max(4, 2 ** Math.ceil(Math.log2(maxSources)));
    const auricle = new Auricle(context, { player, sources }, maxSources);
    await auricle.loadHead(head, options).catch((error: unknown) => {
      auricle.close();
      throw error;
    });
    return auricle;
  }

  #parameters<Name extends string>(names: readonly Name[], suffix = ""): Record<Name, AudioParam> {
    const entries = names.map((name) => [name, this.#node.parameters.get(name + suffix)]);
    return Object.fromEntries(entries) as Record<Name, AudioParam>;
  }

  #requireOpen(): void {
    if (this.#isClosed || this.context.state === "closed") throw new Error("This Auricle is closed.");
  }

  #send(order: Order): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push((failure) => (failure === null ? resolve() : reject(new Error(failure))));
      this.#node.port.postMessage(order, order === "close" ? [] : order.pieces.map(({ data }) => data));
    });
  }

  /** Sends both ears there, and returns it. */
  connect<Destination extends AudioNode>(destination: Destination): Destination {
    this.#node.connect(destination);
    return destination;
  }

  /** From `destination`, or from all. */
  disconnect(destination?: AudioNode): void {
    if (destination) this.#node.disconnect(destination);
    else this.#node.disconnect();
  }

  /** It starts at 0, 0, 0. At the listener's very place, a source is heard a metre in front. */
  createSource(): Source {
    this.#requireOpen();
    const index = this.#free.shift();
    if (index === undefined) {
      throw new RangeError("All sources are in use. Release one, or give a higher maxSources.");
    }
    const node = new GainNode(this.context, { channelCount: 1, channelCountMode: "explicit" });
    const parameters = this.#parameters([...POSITION, "spread"], String(index));
    for (const parameter of Object.values(parameters)) parameter.cancelScheduledValues(0).value = 0;
    node.connect(this.#node, 0, index);
    let isReleased = false;
    const release = (): void => {
      node.disconnect();
      if (!isReleased) this.#free.push(index);
      isReleased = true;
    };
    return Object.assign(node, parameters, { release });
  }

  /** The one that plays. */
  get head(): Head {
    return this.#head;
  }

  /**
   * The old head plays on until this one is ready, or for good if the promise is rejected.
   * A later call aborts an earlier one.
   */
  async loadHead(source: HeadSource, { onProgress, signal }: LoadOptions = {}): Promise<Head> {
    this.#requireOpen();
    signal?.throwIfAborted();
    this.#loading?.abort();
    const loading = (this.#loading = new AbortController());
    signal?.addEventListener("abort", () => loading.abort(signal.reason), { signal: loading.signal });
    const setting = { ...this.#setup, sampleRate: this.context.sampleRate };
    const loaded = await prepare(source, setting, { onProgress, signal: loading.signal });
    this.#requireOpen();
    await this.#send(loaded.snapshot);
    const [name = "", title = "", licence = "", ...notices] = loaded.lines;
    this.#head = { name, title, licence, notices: notices.filter(Boolean), model: loaded.trained };
    return this.#head;
  }

  /** It goes with the listener, and does not turn. */
  get room(): Room {
    return this.#room;
  }

  set room(room: Room) {
    if (!ROOMS.includes(room)) throw new RangeError(`The rooms are ${ROOMS.join(", ")}.`);
    this.#parameters(["room"]).room.value = ROOMS.indexOf(room);
    this.#room = room;
  }

  /** Whether sound takes time to arrive, so that a moving source changes pitch. */
  get doppler(): boolean {
    return this.#doppler;
  }

  set doppler(isOn: boolean) {
    this.#doppler = Boolean(isOn);
    this.#parameters(["doppler"]).doppler.value = Number(this.#doppler);
  }

  /** Ends it for good, and lets its memory go. */
  close(): void {
    this.#loading?.abort();
    this.disconnect();
    if (!this.#isClosed) this.#send("close").catch(() => undefined);
    this.#isClosed = true;
  }
}

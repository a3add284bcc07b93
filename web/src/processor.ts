// The AudioWorklet. It has one input for each source, and one WebAssembly instance for each head.

import type { Exports, Order, Setup, Snapshot } from "./messages.js";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: unknown): void;

const FRAMES = 128;
const PAGE_BYTES = 65536;
/** Each one's name and first value, in the order in which the player reads them. */
const SCENE = Object.entries({
  positionX: 0, positionY: 0, positionZ: 0,
  forwardX: 0, forwardY: 0, forwardZ: -1,
  upX: 0, upY: 1, upZ: 0,
  room: 0, doppler: 0,
});
/** The player's values for a source are these, and then whether it has samples. */
const SOURCE = ["positionX", "positionY", "positionZ", "spread"];

function parametersFor(sources: number): [string, number][] {
  const ofSource = (_: unknown, index: number): [string, number][] =>
    SOURCE.map((name) => [`${name}${index}`, 0]);
  return SCENE.concat(Array.from({ length: sources }, ofSource).flat());
}

class Player {
  readonly wasm: Exports;
  private readonly values: Float32Array;
  private readonly ears: Float32Array;
  private readonly inputs: Float32Array[];

  constructor({ player, sources }: Setup, snapshot: Snapshot) {
    this.wasm = new WebAssembly.Instance(player).exports as unknown as Exports;
    const memory = this.wasm.memory;
    memory.grow((snapshot.bytes - memory.buffer.byteLength) / PAGE_BYTES);
    const bytes = new Uint8Array(memory.buffer);
    for (const { start, data } of snapshot.pieces) bytes.set(new Uint8Array(data), start);
    // Playing never allocates, so the memory does not grow, and these views stay valid.
    const samples = new Float32Array(memory.buffer, this.wasm.samples() >>> 0);
    const row = (_: unknown, index: number): Float32Array =>
      samples.subarray((index + 2) * FRAMES, (index + 3) * FRAMES);
    this.values = new Float32Array(memory.buffer, this.wasm.values() >>> 0);
    this.ears = samples.subarray(0, 2 * FRAMES);
    this.inputs = Array.from({ length: sources }, row);
  }

  setValues(values: Float32Array): void {
    this.values.set(values);
  }

  /** Adds its sound to the ears. */
  play(values: Float32Array, inputs: Float32Array[][], [left, right]: Float32Array[]): void {
    this.setValues(values);
    for (let index = 0; index < inputs.length; index++) {
      const samples = inputs[index]?.[0];
      if (samples) this.inputs[index]?.set(samples);
    }
    this.wasm.render();
    for (let frame = 0; left && right && frame < FRAMES; frame++) {
      left[frame] = (left[frame] ?? 0) + (this.ears[frame] ?? 0);
      right[frame] = (right[frame] ?? 0) + (this.ears[FRAMES + frame] ?? 0);
    }
  }
}

class Processor extends AudioWorkletProcessor {
  private readonly names: string[];
  private readonly values: Float32Array;
  private current?: Player;
  /** Those that ring out. */
  private readonly leaving: Player[] = [];
  private isOpen = true;

  constructor({ processorOptions: setup }: { processorOptions: Setup }) {
    super();
    this.names = parametersFor(setup.sources).map(([name]) => name);
    this.values = new Float32Array(SCENE.length + (SOURCE.length + 1) * setup.sources);
    this.port.onmessage = ({ data: order }: MessageEvent<Order>): void => {
      try {
        if (order === "close") this.isOpen = false;
        else this.changeTo(new Player(setup, order));
        this.port.postMessage(null);
      } catch (error) {
        this.port.postMessage(String(error));
      }
    };
  }

  private changeTo(next: Player): void {
    if (this.current && !this.current.wasm.is_silent()) {
      this.current.wasm.leave();
      this.leaving.push(this.current);
      next.setValues(this.values);
      next.wasm.enter();
    }
    this.current = next;
  }

  private readValues(inputs: Float32Array[][], parameters: Record<string, Float32Array>): void {
    const { names, values } = this;
    let [from, to] = [0, 0];
    while (from < SCENE.length) values[to++] = parameters[names[from++] ?? ""]?.[0] ?? 0;
    for (let index = 0; index < inputs.length; index++) {
      for (let count = 0; count < SOURCE.length; count++) {
        values[to++] = parameters[names[from++] ?? ""]?.[0] ?? 0;
      }
      values[to++] = inputs[index]?.length ?? 0;
    }
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][], parameters: Record<string, Float32Array>): boolean {
    const ears = outputs[0] ?? [];
    if (!this.isOpen) return false;
    this.readValues(inputs, parameters);
    this.current?.play(this.values, inputs, ears);
    for (let index = this.leaving.length - 1; index >= 0; index--) {
      this.leaving[index]?.play(this.values, inputs, ears);
      if (this.leaving[index]?.wasm.is_gone()) this.leaving.splice(index, 1);
    }
    return true;
  }
}

// A processor's parameters are fixed when it is registered, so there is one for each size.
for (let sources = 4; sources <= 256; sources *= 2) {
  registerProcessor(`auricle-${sources}`, class extends Processor {
    static get parameterDescriptors(): object[] {
      const all = parametersFor(sources);
      return all.map(([name, defaultValue]) => ({ name, defaultValue, automationRate: "k-rate" }));
    }
  });
}

// What the page's thread, the Worker and the AudioWorklet tell each other. There are only types
// here, so that the last two stay single files that any bundler can carry.

/** The parts of a player's memory that differ from a new one's, and the size of it all. */
export interface Snapshot {
  bytes: number;
  pieces: { start: number; data: ArrayBuffer }[];
}

export interface Job {
  player: WebAssembly.Module;
  trainerUrl: string;
  name: string;
  file: ArrayBuffer;
  /** Whether it is several models of one built-in person. */
  isFamily: boolean;
  sampleRate: number;
  sources: number;
}

export interface Loaded {
  snapshot: Snapshot;
  /** The name, the title, the licence, and then any notices. */
  lines: string[];
  trained?: ArrayBuffer;
}

export type Report = { progress: number } | { error: string } | Loaded;

export interface Setup {
  player: WebAssembly.Module;
  sources: number;
}

/** The AudioWorklet answers each with null, or with why it has failed. */
export type Order = Snapshot | "close";

/** See `web/wasm`. */
export interface Exports {
  memory: WebAssembly.Memory;
  input(length: number): number;
  answer(): number;
  answer_length(): number;
  load(nameLength: number, isFamily: number, rate: number, sources: number): number;
  train(nameLength: number, isFamily: number, rate: number): number;
  values(): number;
  samples(): number;
  render(): void;
  enter(): void;
  leave(): void;
  is_silent(): number;
  is_gone(): number;
}

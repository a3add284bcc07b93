// Makes a file ready to play. Building a player takes longer than the AudioWorklet can spare, so
// it is built here, and its memory is sent. Each Worker does one job: a trap ends only that.

import type { Exports, Job, Loaded, Report, Snapshot } from "./messages.js";

const FAILED = 1;
const NEEDS_TRAINING = 2;
const PIECE_WORDS = 1024;

function report(message: Report, transfer: ArrayBuffer[] = []): void {
  postMessage(message, { transfer });
}

async function instantiate(module: WebAssembly.Module): Promise<Exports> {
  let reported = 0;
  const tell = (progress: number): void => {
    if (progress < reported + 0.01) return;
    reported = progress;
    report({ progress });
  };
  const instance = await WebAssembly.instantiate(module, { host: { report: tell } });
  return instance.exports as unknown as Exports;
}

/** Returns the answer, or null if the file needs training. */
function ask(wasm: Exports, call: "load" | "train", job: Job): ArrayBuffer | null {
  const name = new TextEncoder().encode(job.name);
  const start = wasm.input(name.length + job.file.byteLength) >>> 0;
  if (start === 0) throw new Error(`${job.name}: there is not enough memory for it.`);
  const input = new Uint8Array(wasm.memory.buffer, start);
  input.set(name);
  input.set(new Uint8Array(job.file), name.length);
  const status = wasm[call](name.length, Number(job.isFamily), job.sampleRate, job.sources);
  const first = wasm.answer() >>> 0;
  const answer = wasm.memory.buffer.slice(first, first + wasm.answer_length());
  if (status === FAILED) throw new Error(new TextDecoder().decode(answer));
  return status === NEEDS_TRAINING ? null : answer;
}

/** Most of a new player is silence, which need not be sent. */
function snapshotOf(player: Exports, fresh: Exports): Snapshot {
  const words = new Int32Array(player.memory.buffer);
  const before = new Int32Array(fresh.memory.buffer);
  const differs = (first: number): boolean => {
    for (let at = first; at < first + PIECE_WORDS; at++) {
      if (words[at] !== (at < before.length ? before[at] : 0)) return true;
    }
    return false;
  };
  const pieces = [];
  for (let first = 0; first < words.length; first += PIECE_WORDS) {
    const start = first;
    while (first < words.length && differs(first)) first += PIECE_WORDS;
    if (first > start) pieces.push({ start: 4 * start, data: words.slice(start, first).buffer });
  }
  return { bytes: words.byteLength, pieces };
}

async function train(job: Job): Promise<ArrayBuffer> {
  const response = await fetch(job.trainerUrl).catch(() => null);
  if (!response?.ok) throw new Error(`${job.name}: the trainer could not be fetched.`);
  const trainer = await instantiate(await WebAssembly.compile(await response.arrayBuffer()));
  return ask(trainer, "train", job) ?? new ArrayBuffer(0);
}

async function load(job: Job): Promise<Loaded> {
  const isModel = new TextDecoder().decode(job.file.slice(0, 7)) === "AURICLE";
  const player = await instantiate(job.player);
  let about = isModel || job.isFamily ? ask(player, "load", job) : null;
  let trained: ArrayBuffer | undefined;
  if (!about) {
    trained = await train(job);
    about = ask(player, "load", { ...job, file: trained, isFamily: false });
  }
  const lines = new TextDecoder().decode(about ?? undefined).split("\n");
  return { snapshot: snapshotOf(player, await instantiate(job.player)), lines, trained };
}

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  load(job).then(
    (loaded) => report(loaded, loaded.snapshot.pieces.map((piece) => piece.data)),
    (error: Error) => {
      const trapped = `${job.name}: it is damaged, or too large for this browser.`;
      report({ error: error instanceof WebAssembly.RuntimeError ? trapped : error.message });
    },
  );
});

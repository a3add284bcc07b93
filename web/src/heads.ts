// Finds a head's file, and has a Worker make it ready.

import type { Job, Loaded, Report } from "./messages.js";

// Bundlers find files only by URLs that are written out.
const KEMAR_44100 = new URL("./heads/mit_kemar_44100_high.auricle", import.meta.url);
const KEMAR_48000 = new URL("./heads/mit_kemar_48000_high.auricle", import.meta.url);
const PEOPLE = new Map([
  ["listen-1005", new URL("./heads/listen_1005.models", import.meta.url)],
  ["listen-1012", new URL("./heads/listen_1012.models", import.meta.url)],
  ["listen-1015", new URL("./heads/listen_1015.models", import.meta.url)],
  ["listen-1018", new URL("./heads/listen_1018.models", import.meta.url)],
  ["listen-1028", new URL("./heads/listen_1028.models", import.meta.url)],
  ["listen-1029", new URL("./heads/listen_1029.models", import.meta.url)],
  ["listen-1034", new URL("./heads/listen_1034.models", import.meta.url)],
  ["listen-1040", new URL("./heads/listen_1040.models", import.meta.url)],
  ["listen-1042", new URL("./heads/listen_1042.models", import.meta.url)],
  ["listen-1052", new URL("./heads/listen_1052.models", import.meta.url)],
  ["listen-1053", new URL("./heads/listen_1053.models", import.meta.url)],
]);
const TRAINER = new URL("./trainer.wasm", import.meta.url);

/** The names of the built-in heads. */
export const HEADS: readonly string[] = ["kemar", ...PEOPLE.keys()];

/** A name from {@link HEADS}, or a SOFA file or `.auricle` model: by URL, as a file, or as bytes. */
export type HeadSource = string | URL | Blob | ArrayBuffer | ArrayBufferView;

export interface LoadOptions {
  /** Called with a number from 0 to 1 while it trains. */
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

/** Its texts are the file's own, so show them as text and never as HTML. */
export interface Head {
  readonly name: string;
  readonly title: string;
  readonly licence: string;
  /** What was corrected or left out. */
  readonly notices: readonly string[];
  /** If it had to be trained, the `.auricle` model. That loads at once next time. */
  readonly model?: ArrayBuffer;
}

export async function fetchBytes(url: string | URL, signal?: AbortSignal): Promise<ArrayBuffer> {
  const response = await fetch(url, { signal }).catch((cause: unknown) => {
    throw signal?.aborted ? cause : new Error(`${url}: it could not be fetched.`, { cause });
  });
  if (!response.ok) throw new Error(`${url}: it could not be fetched (${response.status}).`);
  return response.arrayBuffer();
}

type HeadFile = Pick<Job, "name" | "file" | "isFamily">;

async function read(source: HeadSource, sampleRate: number, signal?: AbortSignal): Promise<HeadFile> {
  if (typeof source === "string" || source instanceof URL) {
    const text = String(source);
    const kemar = sampleRate % 44100 === 0 ? KEMAR_44100 : KEMAR_48000;
    const file = await fetchBytes(text === "kemar" ? kemar : (PEOPLE.get(text) ?? source), signal);
    const last = text.replace(/[?#].*/s, "").split("/").pop();
    return { name: last?.slice(0, 200) || "The head", file, isFamily: PEOPLE.has(text) };
  }
  if (!(source instanceof Blob || source instanceof ArrayBuffer || ArrayBuffer.isView(source))) {
    throw new TypeError("A head is a name, a URL, a File or bytes.");
  }
  const file = await new Blob([source as BlobPart]).arrayBuffer();
  return { name: source instanceof File ? source.name : "The head", file, isFamily: false };
}

export async function prepare(
  source: HeadSource,
  setting: Pick<Job, "player" | "sampleRate" | "sources">,
  { onProgress, signal }: LoadOptions,
): Promise<Loaded> {
  const file = await read(source, setting.sampleRate, signal);
  const job: Job = { ...setting, ...file, trainerUrl: TRAINER.href };
  signal?.throwIfAborted();
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  return new Promise<Loaded>((resolve, reject) => {
    signal?.addEventListener("abort", () => reject(signal.reason));
    worker.onerror = (): void => reject(new Error("Auricle's Worker could not be started."));
    worker.onmessage = ({ data: report }: MessageEvent<Report>): void => {
      if ("progress" in report) onProgress?.(report.progress);
      else if ("error" in report) reject(new Error(report.error));
      else resolve(report);
    };
    worker.postMessage(job, [job.file]);
  }).finally(() => worker.terminate());
}

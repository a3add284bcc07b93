// The list of heads, the user's own among them, and what is shown of the one that plays.

import { HEADS } from "auricle";
import type { Auricle, Head, HeadSource } from "auricle";
import { attempt, find, onClick, say, setText } from "./elements.js";

export async function isHead(file: File): Promise<boolean> {
  return /\.(sofa|auricle)$/i.test(file.name) || /^(.HDF|AURICLE)/.test(await file.slice(0, 8).text());
}

export class Chooser {
  readonly #list = find("#head", HTMLSelectElement);
  /** For each entry of the list, what loads it soonest. */
  readonly #sources: HeadSource[] = [...HEADS];
  readonly #engine: () => Promise<Auricle>;
  readonly #changed: (source: HeadSource) => void;
  #playing = 0;
  #loading?: AbortController;

  constructor(engine: () => Promise<Auricle>, changed: (source: HeadSource) => void) {
    [this.#engine, this.#changed] = [engine, changed];
    HEADS.forEach((name) => this.#list.add(new Option(name.toUpperCase().replace("-", " "))));
    this.#list.addEventListener("change", () => this.load(this.#sources[this.#list.selectedIndex] ?? ""));
    onClick("#cancel", () => this.#loading?.abort());
  }

  show(head: Head): void {
    setText("#credit", [head.title, head.licence].filter(Boolean).join("\n").slice(0, 600));
    setText("#notices", head.notices.join("\n"));
  }

  load(source: HeadSource): void {
    this.#loading?.abort();
    const loading = (this.#loading = new AbortController());
    const training = find("#training", HTMLElement);
    find("progress", HTMLProgressElement).removeAttribute("value");
    training.hidden = false;
    const tidy = (): void => {
      if (this.#loading !== loading) return;
      training.hidden = true;
      this.#list.selectedIndex = this.#playing;
    };
    attempt(this.#play(source, loading.signal).finally(tidy));
  }

  async #play(source: HeadSource, signal: AbortSignal): Promise<void> {
    const onProgress = (fraction: number): void => void (find("progress", HTMLProgressElement).value = fraction);
    const head = await (await this.#engine()).loadHead(source, { onProgress, signal });
    if (!this.#sources.includes(source)) {
      this.#sources.push(source);
      this.#list.add(new Option(head.name));
    }
    this.#playing = this.#sources.indexOf(source);
    this.#sources[this.#playing] = head.model ?? source;
    this.show(head);
    say(`The head is now ${head.name}.`);
    this.#changed(head.model ?? source);
  }
}

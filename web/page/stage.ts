// The sources from above, and the controls of the one that is selected.

import { find, onClick, setText } from "./elements.js";
import { azimuthAt, circleFrom, metresAt, radians, shareOf, standAt } from "./track.js";
import type { Track } from "./track.js";

const COLOURS = ["#58d1c1", "#ff9d76", "#74b3ff", "#d08be6", "#9ccb5f", "#f0c26b"];
/** The share of the stage's radius at which the nearest source stands. */
const INNER = 0.18;
/** Each key's step in degrees and in the share of distance. */
const KEYS = new Map([["ArrowLeft", [5, 0]], ["ArrowRight", [-5, 0]], ["ArrowUp", [0, 0.04]], ["ArrowDown", [0, -0.04]]]);

function radiusOf(metres: number): number {
  return INNER + (1 - INNER) * shareOf(metres);
}

function drawRings(): void {
  for (const metres of [0.5, 1, 2, 5, 10]) {
    const radius = 100 * radiusOf(metres);
    const ring = `<circle class="ring" r="${radius}"/><text x="-2" y="${radius - 2}">${metres} m</text>`;
    find("#rings", SVGGElement).insertAdjacentHTML("beforeend", ring);
  }
}

export class Stage {
  readonly #stage = find("#stage", HTMLElement);
  readonly #list = find("#track", HTMLSelectElement);
  readonly #dots = new Map<Track, HTMLButtonElement>();
  readonly #tracks: Track[];
  readonly #now: () => number;
  readonly #changed: () => void;
  #added = 0;

  /** It edits `tracks`. `now` gives the time of the mix in seconds. */
  constructor(tracks: Track[], now: () => number, changed: () => void) {
    [this.#tracks, this.#now, this.#changed] = [tracks, now, changed];
    drawRings();
    this.#list.addEventListener("change", () => this.draw());
    this.#onInput("#azimuth", (track, input) => standAt(track, input.valueAsNumber));
    this.#onInput("#elevation", (track, input) => (track.elevation = input.valueAsNumber));
    this.#onInput("#distance", (track, input) => (track.metres = metresAt(input.valueAsNumber)));
    this.#onInput("#circles", (track, { checked }) =>
      checked ? circleFrom(track, now()) : standAt(track, azimuthAt(track, now())));
    onClick("#remove", () => this.#edit((track) => this.#remove(track)));
  }

  get #selected(): Track | undefined {
    return this.#tracks[this.#list.selectedIndex];
  }

  #edit(change: (track: Track) => void): void {
    if (this.#selected) change(this.#selected);
    this.draw();
    this.#changed();
  }

  #onInput(selector: string, change: (track: Track, input: HTMLInputElement) => void): void {
    const input = find(selector, HTMLInputElement);
    input.addEventListener("input", () => this.#edit((track) => change(track, input)));
  }

  #select(track: Track): void {
    this.#list.selectedIndex = this.#tracks.indexOf(track);
    this.draw();
  }

  add(track: Track): void {
    const dot = Object.assign(document.createElement("button"), { className: "dot" });
    dot.append(Object.assign(document.createElement("span"), { textContent: track.name }));
    dot.style.setProperty("--colour", COLOURS[this.#added++ % COLOURS.length] ?? "");
    dot.addEventListener("focus", () => this.#select(track));
    dot.addEventListener("pointerdown", ({ pointerId }) => {
      dot.setPointerCapture(pointerId);
      this.#select(track);
    });
    dot.addEventListener("pointermove", (event) => {
      if (dot.hasPointerCapture(event.pointerId)) this.#edit(() => this.#drag(track, event));
    });
    dot.addEventListener("keydown", (event) => this.#press(event));
    this.#stage.append(dot);
    this.#list.add(new Option(track.name));
    this.#dots.set(track, dot);
    this.#tracks.push(track);
    this.#select(track);
    this.#changed();
  }

  #remove(track: Track): void {
    const index = this.#tracks.indexOf(track);
    this.#dots.get(track)?.remove();
    this.#dots.delete(track);
    this.#tracks.splice(index, 1);
    this.#list.remove(index);
  }

  #drag(track: Track, { clientX, clientY }: PointerEvent): void {
    const { x, y, width } = this.#stage.getBoundingClientRect();
    const [left, front] = [1 - (2 * (clientX - x)) / width, 1 - (2 * (clientY - y)) / width];
    standAt(track, (Math.atan2(left, front) * 180) / Math.PI);
    track.metres = metresAt((Math.hypot(left, front) - INNER) / (1 - INNER));
  }

  #press(event: KeyboardEvent): void {
    const [turn, outwards] = KEYS.get(event.key) ?? [];
    if (turn === undefined || outwards === undefined) return;
    event.preventDefault();
    this.#edit((track) => {
      if (turn !== 0) standAt(track, 5 * Math.round(azimuthAt(track, this.#now()) / 5) + turn);
      track.metres = metresAt(shareOf(track.metres) + outwards);
    });
  }

  draw(): void {
    const [selected, now] = [this.#selected, this.#now()];
    for (const [track, dot] of this.#dots) {
      const [angle, percent] = [radians(azimuthAt(track, now)), 50 * radiusOf(track.metres)];
      dot.style.left = `${50 - percent * Math.sin(angle)}%`;
      dot.style.top = `${50 - percent * Math.cos(angle)}%`;
      dot.setAttribute("aria-pressed", String(track === selected));
    }
    find("#place", HTMLFieldSetElement).disabled = !selected;
    if (!selected) return;
    const azimuth = Math.round(azimuthAt(selected, now));
    const side = azimuth % 180 === 0 ? "" : azimuth > 0 ? " L" : " R";
    for (const [id, value, text] of [
      ["azimuth", azimuth, `${Math.abs(azimuth)}°${side}`],
      ["elevation", selected.elevation, `${selected.elevation}°`],
      ["distance", shareOf(selected.metres), `${selected.metres.toFixed(1)} m`],
    ] as const) {
      Object.assign(find(`#${id}`, HTMLInputElement), { valueAsNumber: value, ariaValueText: text });
      setText(`output[for=${id}]`, text);
    }
    find("#circles", HTMLInputElement).checked = selected.circles;
  }
}

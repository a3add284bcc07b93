// The page: joins its controls to the mix.

import { ROOMS } from "auricle";
import { bounce, matchingGain } from "./bounce.js";
import type { Mix } from "./bounce.js";
import { Chooser, isHead } from "./chooser.js";
import { attempt, find, onClick, onDrop, onFiles, say, setText } from "./elements.js";
import { groove } from "./groove.js";
import { Live, MOST_TRACKS } from "./live.js";
import { Stage } from "./stage.js";
import { wavFile } from "./wav.js";

/** Every built-in head is ready at this rate. The browser converts it for the device. */
const RATE = 48000;
/** How long the mix must rest before its loudness is measured again, in milliseconds. */
const REST = 250;

const mix: Mix = { tracks: [], head: "kemar", room: "studio", panner: "auricle" };
let context: AudioContext | undefined;
let starting: Promise<Live> | undefined;
let live: Live | undefined;
let isPlaying = false;
let measuring: number | undefined;

const now = (): number => context?.currentTime ?? 0;
const stage = new Stage(mix.tracks, now, changed);
const chooser = new Chooser(
  async () => (await start()).auricle,
  (head) => {
    mix.head = head;
    changed();
  },
);

/** A browser lets sound start only in answer to the user, so nothing is made before. */
function start(): Promise<Live> {
  context ??= new AudioContext({ sampleRate: RATE });
  if (!isPlaying) attempt(context.suspend());
  starting ??= Live.create(context).then((made) => {
    live = made;
    chooser.show(made.auricle.head);
    changed();
    return made;
  });
  starting.catch(() => (starting = undefined));
  return starting;
}

async function setPlaying(isWanted: boolean): Promise<void> {
  isPlaying = isWanted;
  setText("#play", isPlaying ? "Pause" : "Play");
  await Promise.all([start(), isPlaying && context?.resume()]);
}

function changed(): void {
  if (live) live.auricle.room = mix.room;
  live?.follow(mix.tracks, now());
  find("#save", HTMLButtonElement).disabled = mix.tracks.length === 0;
  clearTimeout(measuring);
  measuring = undefined;
  if (mix.panner === "browser") {
    measuring = window.setTimeout(() => attempt(compare()), REST);
  } else {
    live?.hear("auricle", 1);
    setText("#comparison", "");
  }
}

async function compare(): Promise<void> {
  const turn = measuring;
  const gain = await matchingGain(mix, RATE);
  if (turn !== measuring) return;
  live?.hear("browser", gain);
  const change = `${gain < 1 ? "down" : "up"} by ${Math.abs(20 * Math.log10(gain)).toFixed(1)} dB`;
  setText("#comparison", `Its one head, with no room. It is turned ${change}, to be as loud as Auricle.`);
}

async function addAudio(file: File): Promise<void> {
  const decoding = new OfflineAudioContext(1, 1, RATE).decodeAudioData(await file.arrayBuffer());
  const sound = await decoding.catch(() => {
    throw new Error(`${file.name}: this browser cannot read it as audio.`);
  });
  if (mix.tracks.length >= MOST_TRACKS) throw new Error(`${file.name}: the page plays ${MOST_TRACKS} sources. Remove one.`);
  // Each new one stands a little farther round, to the left and the right in turn.
  const count = mix.tracks.length;
  const azimuth = (count % 2 === 1 ? 1 : -1) * 40 * Math.ceil(count / 2);
  stage.add({ name: file.name, sound, azimuth, elevation: 0, metres: 1.5, circles: false });
  say(`Added ${file.name}. Drag it round the head.`);
}

function take(files: File[]): void {
  const open = async (file: File): Promise<void> => ((await isHead(file)) ? chooser.load(file) : addAudio(file));
  files.forEach((file) => attempt(open(file)));
}

async function save(): Promise<void> {
  say("Rendering…");
  const href = URL.createObjectURL(wavFile(await bounce(mix, RATE), RATE));
  const download = mix.panner === "auricle" ? "auricle.wav" : "browser.wav";
  Object.assign(document.createElement("a"), { href, download }).click();
  window.setTimeout(() => URL.revokeObjectURL(href), 60000);
  say(`Saved ${download}.`);
}

for (const room of ROOMS) {
  const [label, input] = [document.createElement("label"), document.createElement("input")];
  Object.assign(input, { type: "radio", name: "room", value: room, checked: room === mix.room });
  label.append(input, room.replace("-", " ").replace(/^./, (first) => first.toUpperCase()));
  find("#rooms", HTMLElement).append(label);
}
for (const input of document.querySelectorAll<HTMLInputElement>("[type=radio]")) {
  input.addEventListener("change", () => {
    Object.assign(mix, { [input.name]: input.value });
    changed();
  });
}
onClick("#play", () => attempt(setPlaying(!isPlaying)));
onClick("#save", () => attempt(save()));
onFiles("#add", "#audio-files", take);
onFiles("#open-head", "#head-file", (files) => files.forEach((file) => chooser.load(file)));
onDrop(take);
// Unlike animation frames, this goes on in a hidden tab that makes sound.
window.setInterval(() => {
  if (!isPlaying) return;
  live?.follow(mix.tracks, now());
  stage.draw();
}, 16);

stage.add({ name: "Guitar", sound: groove(), azimuth: 0, elevation: 0, metres: 1.2, circles: true });
say("Put on headphones and press Play. Drop audio or a SOFA file here: nothing is uploaded.");

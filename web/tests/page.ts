// Uses the page as a visitor would. It leaves the saved files for `tests/tests/web.rs`, and pictures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { BUILT, PICTURES, SCRATCH, withPage } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";

/** In the page: `heard()` gives the energy that has just reached each ear. */
function beforeLoad() {
  const connect = AudioNode.prototype.connect;
  let splitter;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode && this.context instanceof AudioContext) {
      splitter ??= new ChannelSplitterNode(this.context);
      const meters = [0, 1].map((ear) => connect.call(splitter, new AnalyserNode(this.context, { fftSize: 16384 }), ear));
      connect.call(this, splitter);
      window.heard = () => meters.map((meter) => {
        const samples = new Float32Array(meter.fftSize);
        meter.getFloatTimeDomainData(samples);
        return samples.reduce((sum, sample) => sum + sample * sample, 0);
      });
    }
    return connect.call(this, target, ...rest);
  };
}

/** Waits until that ear is clearly the louder one. */
function louder(page, ear) {
  return page.waitForFunction((ear) => window.heard?.()[ear] > 0.1 + 2 * window.heard?.()[1 - ear], ear);
}

async function save(page, name, press = () => page.click("#save")) {
  const [download] = await Promise.all([page.waitForEvent("download"), press()]);
  await download.saveAs(join(SCRATCH, `${name}.wav`));
}

function drop(page, name, file) {
  return page.evaluate(([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, [name, readFileSync(join(SCRATCH, file), "base64")]);
}

const says = (page, hasText) => page.locator("#status", { hasText }).waitFor();
const picture = (page, name) => page.screenshot({ path: join(PICTURES, `${name}.png`) });

async function spot(page, right, down) {
  const { x, y, width } = await page.locator("#stage").boundingBox();
  return { x: x + (width * (1 + right)) / 2, y: y + (width * (1 + down)) / 2 };
}

await withPage(BUILT, "", async (page, requests) => {
  await page.click("#play");
  await louder(page, 0);
  const fetched = [...new Set(requests)].map((request) => request.slice(5) || "index.html");
  const bytes = fetched.reduce((sum, name) => sum + gzipSync(readFileSync(join(BUILT, name))).length, 0);
  console.log(`${Math.round(bytes / 1000)} KB, compressed, before the first sound`);
  assert.ok(bytes < 1e6);
  await louder(page, 1);
  await save(page, "orbit");

  await page.getByLabel("Circle the head").uncheck();
  await page.setInputFiles("#audio-files", { name: "Voice.wav", mimeType: "audio/wav", buffer: readFileSync(join(SCRATCH, "pink.wav")) });
  await page.getByRole("button", { name: "Voice.wav" }).hover();
  const right = await spot(page, 0.55, -0.2);
  await page.mouse.down();
  await page.mouse.move(right.x, right.y, { steps: 4 });
  await page.mouse.up();
  assert.equal(await page.textContent("output[for=azimuth]"), "70° R");
  await page.selectOption("#head", "LISTEN 1040");
  await says(page, "now LISTEN 1040");
  await picture(page, "web");
  await page.selectOption("#track", "Guitar");
  await page.click("#remove");
  await louder(page, 1);
  await save(page, "dragged");

  await page.locator(".dot").focus();
  for (let step = 0; step < 32; step++) await page.keyboard.press("ArrowLeft");
  assert.equal(await page.textContent("output[for=azimuth]"), "90° L");
  await louder(page, 0);
  await save(page, "keyboard", async () => {
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Enter");
  });

  await drop(page, `${MARKUP}.sofa`, "toy.sofa");
  await says(page, `now ${MARKUP}.sofa`);
  await drop(page, "half.sofa", "half.sofa");
  await says(page, /half.sofa.*cut off/);
  await drop(page, `${MARKUP}.mp3`, "noise");
  await says(page, `${MARKUP}.mp3: this browser cannot read it`);
  assert.deepEqual([await page.inputValue("#head"), await page.locator("img").count()], [`${MARKUP}.sofa`, 0]);
  assert.ok((await page.textContent("#credit")).includes(MARKUP));
  await louder(page, 0);
  await picture(page, "web-bad-file");

  for (const room of ["Hall", "Dry"]) {
    await page.getByLabel(room).check();
    await page.getByLabel("This browser").check();
    await page.locator("#comparison", { hasText: "as loud as Auricle" }).waitFor();
    await save(page, `${room.toLowerCase()}-browser`);
    await louder(page, 0);
    await page.getByLabel("Auricle", { exact: true }).check();
    await save(page, room.toLowerCase());
  }
  assert.ok(requests.every((request) => request.startsWith("GET ") && !request.includes("?")));
}, { viewport: { width: 960, height: 680 }, beforeLoad });

await withPage(BUILT, "", async (page) => {
  const [dot, left] = [await page.locator(".dot").boundingBox(), await spot(page, -0.4, 0)];
  const finger = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => finger.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", { x: dot.x + dot.width / 2, y: dot.y + dot.height / 2 });
  await touch("touchMove", left);
  // A finger that is lifted in mid-move flings, and the next tap would only stop that.
  await page.waitForTimeout(300);
  await touch("touchMove", left);
  await touch("touchEnd");
  await page.waitForTimeout(500);
  await page.tap("#play");
  await louder(page, 0);
  await save(page, "touched", () => page.tap("#save"));
  assert.equal(await page.textContent("output[for=azimuth]"), "90° L");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await picture(page, "web-phone");
}, { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true, beforeLoad });

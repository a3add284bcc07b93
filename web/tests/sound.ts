// Uses the module as a program would, and leaves what it renders for `tests/tests/web.rs`.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT, SCRATCH, keepEars, withPage } from "./browser.js";

/** In the page. `passing` gives a second of noise from two sources, of which one moves. */
function defineHelpers() {
  window.file = async (name) => new File([await (await fetch(`/scratch/${name}`)).blob()], name);
  window.finish = async (context) => {
    const rendered = await context.startRendering();
    return [0, 1].map((ear) => [...rendered.getChannelData(ear)]);
  };
  window.passing = async (prepare) => {
    const context = new OfflineAudioContext(2, 48000, 48000);
    const auricle = await module.Auricle.create(context);
    auricle.connect(context.destination);
    await prepare(auricle);
    const buffer = new AudioBuffer({ length: 48000, sampleRate: 48000 });
    buffer.copyToChannel(new Float32Array(await (await file("noise")).arrayBuffer()), 0);
    const player = new AudioBufferSourceNode(context, { buffer });
    const [moving, wide, released] = [0, 1, 2].map(() => player.connect(auricle.createSource()));
    moving.positionX.setValueAtTime(2, 0).linearRampToValueAtTime(-2, 1);
    moving.positionZ.value = -1;
    [wide.positionY.value, wide.positionZ.value, wide.spread.value] = [2, 2, 90];
    released.release();
    player.start();
    return finish(context);
  };
}

await withPage(BUILT, "blank", async (page, requests) => {
  await page.route("**/scratch/*", (route) => route.fulfill({ path: join(SCRATCH, route.request().url().split("/").pop()) }));
  await page.evaluate(defineHelpers);
  keepEars("dry", await page.evaluate(() => passing(() => {})));
  assert.ok(!requests.some((request) => /trainer|listen_/.test(request)));

  keepEars("turned-in-a-room", await page.evaluate(() => passing((auricle) => {
    auricle.room = "chamber";
    [auricle.listener.forwardX.value, auricle.listener.forwardZ.value] = [1, 0];
  })));

  keepEars("trained", await page.evaluate(() => passing(async (auricle) => {
    window.fractions = [];
    window.head = await auricle.loadHead(await file("toy.sofa"), { onProgress: (done) => fractions.push(done) });
  })));
  const [fractions, name, model] = await page.evaluate(() => [fractions, head.name, [...new Uint8Array(head.model)]]);
  assert.ok(fractions.length > 3 && fractions.every((done, at) => done <= 1 && !(done <= fractions[at - 1])));
  assert.equal(name, "toy.sofa");
  writeFileSync(join(SCRATCH, "toy.auricle"), Uint8Array.from(model));

  const damaged = readFileSync(join(SCRATCH, "toy.auricle")).fill(7, 100, 110);
  writeFileSync(join(SCRATCH, "damaged.auricle"), damaged);
  keepEars("after-bad-files", await page.evaluate(() => passing(async (auricle) => {
    const why = (promise) => promise.then(() => "loaded", (error) => `${error.name}: ${error.message}`);
    window.causes = [];
    for (const bad of [await file("half.sofa"), await file("damaged.auricle"), new File([], "none.sofa"), "/gone.sofa", 7]) {
      causes.push(await why(auricle.loadHead(bad)));
    }
    const stop = new AbortController();
    causes.push(await why(auricle.loadHead(await file("kemar.sofa"), { signal: stop.signal, onProgress: () => stop.abort() })));
    causes.push(await why((async () => (auricle.room = "cave"))()), auricle.head.name);
  })));
  const wanted = [/half.sofa.*cut off/, /damaged.auricle.*damaged/, /none.sofa.*empty/, /gone.sofa.*404/, /^TypeError/, /^AbortError/, /rooms are dry/, /KEMAR/];
  const causes = await page.evaluate(() => window.causes);
  wanted.forEach((words, index) => assert.match(causes[index], words));

  keepEars("change-of-head", await page.evaluate(async () => {
    const context = new OfflineAudioContext(2, 48000, 48000);
    const auricle = await module.Auricle.create(context, { maxSources: 1 });
    auricle.connect(context.destination);
    // A released source makes room for another.
    auricle.createSource().release();
    const tone = new OscillatorNode(context, { frequency: 200 });
    tone.connect(auricle.createSource()).positionX.value = 1;
    tone.start();
    context.suspend(0.4).then(async () => {
      await auricle.loadHead("listen-1005");
      window.last = auricle.head.name;
      context.resume();
    });
    return finish(context);
  }));
  assert.equal(await page.evaluate(() => window.last), "LISTEN 1005");
});

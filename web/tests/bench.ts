// 64 moving sources in Auricle and in PannerNodes, in turns, in one Chromium.

import { BUILT, withPage } from "./browser.js";

const [SOURCES, SECONDS, ROUNDS] = [64, 10, 5];

async function time({ kind, sources, seconds }) {
  const context = new OfflineAudioContext(2, seconds * 48000, 48000);
  const noise = new AudioBuffer({ length: 48000, sampleRate: 48000 });
  noise.getChannelData(0).forEach((_, at, all) => (all[at] = 0.01 * (Math.random() - 0.5)));
  const auricle = kind.startsWith("Auricle") ? await module.Auricle.create(context) : null;
  auricle?.connect(context.destination);
  if (kind.includes("Studio")) auricle.room = "studio";
  for (let index = 0; index < sources; index++) {
    const panner = auricle?.createSource() ?? new PannerNode(context, { panningModel: "HRTF" });
    if (!auricle) panner.connect(context.destination);
    const angles = Array.from({ length: 30 * seconds }, (_, step) => index + (step / 30) * (Math.PI / 2));
    const paths = { positionX: Math.sin, positionY: () => (index % 8) / 8, positionZ: Math.cos };
    for (const [name, path] of Object.entries(paths)) {
      // Auricle reads a place once in each block, so the peer need not read it more often.
      panner[name].automationRate = "k-rate";
      panner[name].setValueCurveAtTime(angles.map(path), 0, seconds);
    }
    const player = new AudioBufferSourceNode(context, { buffer: noise, loop: true });
    player.connect(panner);
    player.start();
  }
  // The browser loads its own head in the background.
  await new Promise((resolve) => setTimeout(resolve, 300));
  const start = performance.now();
  const rendered = await context.startRendering();
  const elapsed = performance.now() - start;
  if (!rendered.getChannelData(0).some((sample) => sample !== 0)) throw new Error(`${kind} is silent`);
  return (1e6 * elapsed) / (seconds * 48000 * sources);
}

await withPage(BUILT, "blank", async (page) => {
  const best = { Auricle: Infinity, "Auricle, in the Studio": Infinity, PannerNode: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    for (const kind of Object.keys(best)) {
      const job = { kind, sources: SOURCES, seconds: SECONDS };
      best[kind] = Math.min(best[kind], await page.evaluate(time, job));
    }
  }
  console.log(`\n### ${SOURCES} moving sources in Chromium ${page.context().browser().version()}\n`);
  console.log("| | Nanoseconds per frame and source | Times as fast as PannerNode |\n|---|---|---|");
  for (const [kind, ns] of Object.entries(best)) {
    console.log(`| ${kind} | ${ns.toFixed(1)} | ${(best.PannerNode / ns).toFixed(1)} |`);
  }
});

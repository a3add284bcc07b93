// Installs the packed module outside the checkout, and uses it with and without a bundler.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, createServer } from "vite";
import { BUILT, SCRATCH, keepEars, launch, withPage } from "./browser.js";

const project = join(SCRATCH, "project");
const run = (program, ...words) => execFileSync(program, words, { cwd: project, encoding: "utf8", stdio: "pipe" }).trim();

/** It is both TypeScript and JavaScript, and needs every file of the package. */
const program = (module) => `
  import { Auricle } from "${module}";
  async function render() {
    const context = new OfflineAudioContext(2, 12000, 48000);
    const auricle = await Auricle.create(context);
    auricle.connect(context.destination);
    await auricle.loadHead("listen-1005");
    await auricle.loadHead("toy.sofa");
    const [player, source] = [new OscillatorNode(context, { frequency: 3000 }), auricle.createSource()];
    player.connect(source);
    source.positionX.value = -2;
    player.start();
    const rendered = await context.startRendering();
    return [0, 1].map((ear) => [...rendered.getChannelData(ear)]);
  }
  Object.assign(window, { ears: render() });`;
const earsOf = async (page) => (await page.waitForFunction(() => window.ears)).jsonValue();

mkdirSync(join(project, "public"), { recursive: true });
for (const [name, text] of Object.entries({
  "package.json": "{}",
  "main.ts": program("auricle"),
  "index.html": `<script type="module" src="main.ts"></script>`,
  "plain.html": `<script type="module">${program("./node_modules/auricle/auricle.js")}</script>`,
})) writeFileSync(join(project, name), text);
for (const folder of [".", "public"]) copyFileSync(join(SCRATCH, "toy.sofa"), join(project, folder, "toy.sofa"));
run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${run("npm", "pack", BUILT)}`);
run("node", fileURLToPath(import.meta.resolve("typescript/bin/tsc")), "--strict", "--noEmit", "main.ts");

keepEars("script-tag", await withPage(project, "plain.html", earsOf));

const options = { root: project, configFile: false, logLevel: "error" };
await build(options);
keepEars("vite-build", await withPage(join(project, "dist"), "", earsOf));

const [server, browser] = [await createServer({ ...options, server: { host: "127.0.0.1", port: 0 } }), await launch()];
try {
  const page = await browser.newPage();
  await page.goto((await server.listen()).resolvedUrls.local[0]);
  keepEars("vite-dev", await earsOf(page));
} finally {
  await Promise.all([browser.close(), server.close()]);
}

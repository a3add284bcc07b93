// Chromium, with a page from a folder that is served on loopback.

import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { serve } from "../tools/server.js";

/** What `cargo xtask web` has built, a folder for inputs and results, and one for pictures. */
export const [BUILT, SCRATCH, PICTURES] = process.argv.slice(2);

export function launch() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({ executablePath: process.env.AURICLE_CHROMIUM ?? onPath.find(existsSync) });
}

/** As floats, left and right in turn. */
export function keepEars(name, [left, right]) {
  writeFileSync(join(SCRATCH, name), Float32Array.from(left.flatMap((sample, at) => [sample, right[at]])));
}

/** Gives `work` a page. `/blank` has only the module, as `module`. No error may go uncaught. */
export async function withPage(folder, path, work, options = {}) {
  const [{ server, url }, browser] = await Promise.all([serve(folder, 0), launch()]);
  try {
    const page = await browser.newPage(options);
    const [errors, requests] = [[], []];
    page.on("pageerror", (error) => errors.push(error));
    page.on("dialog", (dialog) => errors.push(new Error(`A dialog: ${dialog.message()}`)));
    server.on("request", (request) => requests.push(`${request.method} ${request.url}`));
    const body = `<script type="module">import * as all from "./auricle.js"; window.module = all;</script>`;
    await page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body }));
    if (options.beforeLoad) await page.addInitScript(options.beforeLoad);
    await page.goto(url + path);
    const result = await work(page, requests);
    if (errors.length > 0) throw errors[0];
    return result;
  } finally {
    await browser.close();
    server.close();
  }
}

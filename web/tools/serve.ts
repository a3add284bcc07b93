// Serves the folder that its argument names, until it is interrupted.

import { serve } from "./server.js";

const folder = process.argv[2] ?? ".";
const { url } = await serve(folder, 8000).catch(() => serve(folder, 0));
console.log(`Put on headphones, and open ${url}`);

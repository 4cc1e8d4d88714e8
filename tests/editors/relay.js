// Usage: relay.js GATE PROGRAM ARGUMENT...
// Runs the server, and makes a check last as long as a test wants: once one has begun, the server's
// messages are held back while the file GATE exists.

import { spawn } from "node:child_process";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const [gate, program, ...args] = process.argv.slice(2);
const server = spawn(program, args, { stdio: ["inherit", "pipe", "inherit"] });
let unsent = Buffer.alloc(0);

for await (const chunk of server.stdout) {
  unsent = Buffer.concat([unsent, chunk]);
  for (let header; (header = /^Content-Length: (\d+).*?\r\n\r\n/s.exec(unsent.toString("latin1", 0, 200))); ) {
    const end = header[0].length + Number(header[1]);
    if (unsent.length < end) break;
    const { method, params } = JSON.parse(unsent.subarray(header[0].length, end));
    process.stdout.write(unsent.subarray(0, end));
    unsent = unsent.subarray(end);
    while (method === "temperino/fileProgress" && params.processing.length > 0 && fs.existsSync(gate)) await sleep(50);
  }
}

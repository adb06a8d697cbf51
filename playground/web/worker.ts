// Carries out one request at a time, away from the page's own thread.

import init, { execute, lint } from "../generated/nucleus.js";
import type { Reply, Request } from "./messages.js";
import { loadZ3 } from "./z3.js";

function send(reply: Reply): void {
  postMessage(reply);
}

/** The functions that `src/host.rs` calls. Those of the solver join them on first use. */
const host = {
  print: (text: string) => send({ kind: "print", text }),
  report: (html: string) => send({ kind: "report", html }),
  rewrite: (program: string) => send({ kind: "rewrite", program }),
};
Object.assign(globalThis, { host });

const ready = init({ module_or_path: "nucleus_bg.wasm" });

async function serve({ command, program, deck }: Request): Promise<void> {
  await ready;
  if (command === "lint") {
    return send({ kind: "marks", marks: JSON.parse(lint(program)) });
  }
  if ((command === "prove" || command === "infer") && !("solve" in host)) {
    send({ kind: "status", text: "Loading Z3…" });
    Object.assign(host, await loadZ3());
    send({ kind: "status", text: "Working…" });
  }
  execute(command, program, deck);
}

onmessage = ({ data }: MessageEvent<Request>) => {
  serve(data).then(
    () => send({ kind: "done" }),
    (error: unknown) => send({ kind: "done", error: String(error) }),
  );
};

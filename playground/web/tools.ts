// The page's end of a worker.

import type { Reply, Request } from "./messages.js";

/** Starts its worker when it is first asked, and again after a stop or a crash. */
export class Tools {
  private worker: Worker | undefined;
  private finish: ((error?: string) => void) | undefined;

  /** Gives the error that ended the request, if any. A request that is still busy is stopped. */
  ask(request: Request, hear: (reply: Reply) => void): Promise<string | undefined> {
    this.stop();
    const worker = (this.worker ??= new Worker("worker.js"));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => (data.kind === "done" ? this.end(data.error) : hear(data));
    worker.onerror = () => this.end("The tools could not be loaded.");
    worker.postMessage(request);
    return new Promise((resolve) => (this.finish = resolve));
  }

  stop(): void {
    if (this.finish) this.end("Stopped.");
  }

  private end(error?: string): void {
    if (error !== undefined && this.worker) {
      this.worker.onmessage = null;
      this.worker.terminate();
      this.worker = undefined;
    }
    this.finish?.(error);
    this.finish = undefined;
  }
}

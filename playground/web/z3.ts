// Z3's own WebAssembly build, called on the worker's own thread.
//
// The package's bindings run each query on another thread, which needs headers that a plain web
// server does not send. So this calls the C functions directly, and no thread is ever started.

interface Module {
  HEAPU8: Uint8Array;
  UTF8ToString(address: number): string;
  _malloc(bytes: number): number;
  _free(address: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, commands: number): number;
}

declare function importScripts(url: string): void;
declare function initZ3(options: { locateFile(name: string): string }): Promise<Module>;

export interface Solver {
  open(): number;
  solve(context: number, commands: string): string;
  close(context: number): void;
}

export async function loadZ3(): Promise<Solver> {
  importScripts("z3-built.js");
  const z3 = await initZ3({ locateFile: (name) => name });
  return {
    open() {
      const config = z3._Z3_mk_config();
      const context = z3._Z3_mk_context(config);
      z3._Z3_del_config(config);
      z3._set_noop_error_handler(context);
      return context;
    },
    solve(context, commands) {
      const bytes = new TextEncoder().encode(commands + "\0");
      const address = z3._malloc(bytes.length);
      z3.HEAPU8.set(bytes, address);
      const reply = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, address));
      z3._free(address);
      return reply;
    },
    close: (context) => z3._Z3_del_context(context),
  };
}

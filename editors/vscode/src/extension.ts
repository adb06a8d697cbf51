// Starts `nucleus lsp` for Nucleus files, and starts it again when its settings change.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** Restarts take turns, so that no two servers run at once. */
let restarted = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const outputChannel = vscode.window.createOutputChannel("Nucleus");
  const restart = (): Promise<void> => {
    restarted = restarted.then(stop).then(() => start(outputChannel));
    return restarted;
  };
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("nucleus.restart", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("nucleus")) await restart();
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return restarted.then(stop);
}

async function start(outputChannel: vscode.OutputChannel): Promise<void> {
  const settings = vscode.workspace.getConfiguration("nucleus");
  const command = settings.get("path", "nucleus");
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "nucleus", scheme }));
  client = new LanguageClient("nucleus", "Nucleus", { command, args }, { documentSelector, outputChannel });
  try {
    await client.start();
  } catch {
    void offerSettings(`Cannot run "${command} ${args.join(" ")}". Install nucleus, or give its path.`);
  }
}

async function stop(): Promise<void> {
  // A server that never started, or that does not answer, has nothing more to lose.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "nucleus.");
  }
}

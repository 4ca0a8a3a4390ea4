import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  // Restarts wait for each other, so that only one server runs.
  let latest = start();
  context.subscriptions.push(
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("bscheck")) {
        latest = latest.then(deactivate).then(start, start);
      }
    }),
  );
  await latest;
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose();
}

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("bscheck");
  const command = settings.get("path", "bscheck");
  const starting = new LanguageClient(
    "bscheck",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "bscheck", scheme: "file" },
        { language: "bscheck", scheme: "untitled" },
      ],
      initializationOptions: {
        timeout: settings.get<number>("timeout"),
        memory: settings.get<number>("memory"),
      },
    },
  );
  try {
    await starting.start();
    client = starting;
  } catch {
    void window.showErrorMessage(`Cannot run "${command} lsp". Install bscheck, or set bscheck.path.`);
  }
}

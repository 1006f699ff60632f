// Starts `tropic lsp` for the open scripts.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function activate() {
  const command = vscode.workspace.getConfiguration("tropic").get("path");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "tropic" }));
  client = new LanguageClient("tropic", "tropic", { command, args: ["lsp", "--stdio"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(`Cannot start ${command}. Install tropic or set tropic.path, then reload the window.`);
  }
}

function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };

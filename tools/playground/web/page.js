// Joins the page's controls to the editor, the files, the interpreter and the output.
import { element } from "./dom.js";
import { Editor } from "./editor.js";
import { acceptDrops, Files } from "./files.js";
import { download, Interpreter } from "./interpreter.js";
import { fragmentFor, scriptIn } from "./link.js";
import { Output } from "./output.js";

const byId = (id) => document.getElementById(id);
const say = (text) => (byId("status").textContent = text);
const output = new Output(byId("output"));

// A script is checked once typing has paused for this many milliseconds.
const pause = 400;

function cannotLoad(error) {
  say("Could not load.");
  output.fail(`The playground could not be loaded: ${error.message}\nhint: reload the page, which must come from a web server and needs a recent browser`);
  throw error;
}

const loading = download().then((program) => new Interpreter(program), cannotLoad);
const catalogue = await fetch("catalogue.json").then((response) => response.json()).catch(cannotLoad);
const files = new Files(byId("files"), catalogue.files, { onPick: insertReading, onChange: checkSoon });
const editor = new Editor(byId("editor"), { catalogue, fileNames: () => files.names, onChange: changed });

let checkTimer;
let latestRun = 0;

async function run() {
  const thisRun = ++latestRun;
  const interpreter = await loading;
  if (thisRun !== latestRun) return;
  const script = editor.script;
  clearTimeout(checkTimer);
  remember();
  editor.closeCompletion();
  output.clear();
  say("Running…");
  byId("stop").disabled = false;
  const start = performance.now();
  const outcome = await interpreter.ask("run", script, files.entries, show);
  if (thisRun !== latestRun) return;
  if (document.activeElement === byId("stop")) byId("run").focus();
  byId("stop").disabled = true;
  conclude(outcome, (performance.now() - start) / 1000);
  if (outcome.kind === "done" && script === editor.script) editor.mark(outcome.mistakes);
}

function show(event) {
  if (event.kind === "print") output.print(event.text);
  else if (event.kind === "warning") output.warn(event.text);
  else if (event.kind === "file") output.offer(event.name, event.contents);
  else say(event.text || "Running…");
}

function conclude({ kind, mistakes: [mistake] = [], text }, seconds) {
  output.flush();
  if (kind === "stopped") {
    say("Stopped.");
  } else if (kind === "crash") {
    say("Failed.");
    output.fail(`The browser ended the interpreter: ${text}\nhint: it may have run out of memory or stack; try a smaller problem, or install tropic`);
  } else if (mistake) {
    say(mistake.line ? `Failed at line ${mistake.line}.` : "Failed.");
    output.fail(mistake.report);
  } else {
    say(`Finished in ${seconds.toFixed(2)} s.`);
  }
}

function changed() {
  byId("examples").value = exampleShown() ?? "";
  checkSoon();
}

function exampleShown() {
  const script = editor.script;
  return catalogue.examples.find((example) => example.script === script)?.name;
}

function checkSoon() {
  clearTimeout(checkTimer);
  checkTimer = setTimeout(check, pause);
}

async function check() {
  remember();
  const interpreter = await loading;
  if (interpreter.isBusy) return checkSoon();
  const script = editor.script;
  const outcome = await interpreter.ask("check", script, files.entries);
  if (outcome.kind === "done" && script === editor.script) editor.mark(outcome.mistakes);
}

// remember keeps the script in the address, so that a reload loses nothing.
function remember() {
  const isFirstExample = exampleShown() === catalogue.examples[0].name;
  const fragment = isFirstExample ? "" : fragmentFor(editor.script);
  if (fragment !== location.hash) history.replaceState(null, "", location.pathname + location.search + fragment);
}

async function share() {
  history.replaceState(null, "", fragmentFor(editor.script));
  try {
    await navigator.clipboard.writeText(location.href);
    say("Copied a link to the script, without your files.");
  } catch {
    say("Copy the link from the address bar.");
  }
}

function open(script) {
  editor.script = script;
  clearTimeout(checkTimer);
  run();
}

function openAddress() {
  try {
    open(scriptIn(location.hash) ?? catalogue.examples[0].script);
  } catch {
    say("The link is damaged.");
    output.clear();
    output.fail("The script in this link cannot be read.\nhint: the link may have been cut short; ask for it again, or choose an example");
  }
}

function insertReading(name) {
  const quoted = JSON.stringify(name);
  editor.insert(name.endsWith(".trop") ? `include ${quoted}` : `read(${quoted})`);
}

async function addFiles(list) {
  for (const file of list) {
    try {
      await files.add(file);
      say(`Added ${file.name}.`);
    } catch (error) {
      output.fail(`cannot add ${file.name}: ${error.message}`);
    }
  }
}

byId("examples").append(...catalogue.examples.map(({ name }) => element("option", { value: name }, name)));
byId("examples").onchange = ({ target }) => open(catalogue.examples.find(({ name }) => name === target.value).script);
byId("run").onclick = run;
byId("stop").onclick = async () => (await loading).stop();
byId("share").onclick = share;
byId("add").onclick = () => byId("picker").click();
byId("picker").onchange = ({ target }) => {
  addFiles([...target.files]);
  target.value = ""; // so that the same file can be chosen again
};
acceptDrops(addFiles);
addEventListener("hashchange", openAddress);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
});
openAddress();

// Uses the playground in headless Chromium. SITE is the folder that -out wrote.
// CHROMIUM names the browser if it is not on the PATH, and SCREENSHOTS a folder for pictures of the page.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { fragmentFor } from "./link.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const root = join(here, "..", "..", "..");
let server, address, browser, context, page;
const requests = new Set();
const faults = [];

// serve is a plain static host, with the site in a folder below its root.
async function serve(site) {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };
  server = createServer((request, response) => {
    const name = request.url.replace("/tropic/", "") || "index.html";
    if (!readdirSync(site).includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": types[extname(name)] ?? "application/octet-stream" }).end(readFileSync(join(site, name)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}/tropic/`;
}

function findChromium() {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return process.env.CHROMIUM ?? paths.find(existsSync) ?? assert.fail("chromium is not on the PATH; set CHROMIUM");
}

before(async () => {
  address = await serve(process.env.SITE ?? assert.fail("set SITE to the folder that -out wrote"));
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  context = await browser.newContext({ viewport: { width: 1280, height: 800 }, permissions: ["clipboard-read", "clipboard-write"] });
  context.setDefaultTimeout(120_000);
  context.on("request", (request) => requests.add(request.url()));
  context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page = await context.newPage();
  await page.goto(address);
  await ended();
});

afterEach(() => assert.deepEqual(faults.splice(0), []));

after(async () => {
  await browser?.close();
  server?.close();
});

const status = (pattern, on = page) => on.locator("#status", { hasText: pattern }).waitFor();
const ended = (on = page) => status(/^(Finished|Failed|Stopped)/, on);
const shown = (on = page) => on.locator("#output").textContent();
const script = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel || document.activeElement.textContent);

async function screenshot(name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

async function enter(text) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Delete");
  await page.keyboard.insertText(text);
}

async function run(text) {
  if (text !== undefined) await enter(text);
  await page.keyboard.press("ControlOrMeta+Enter");
  await ended();
  return shown();
}

async function drop(name, contents) {
  const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, [name, [...Buffer.from(contents)]]);
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await status(`Added ${name}`);
}

async function download(name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
  assert.equal(file.suggestedFilename(), name);
  return readFileSync(await file.path());
}

const pictureWidths = () => page.locator("#output img").evaluateAll((all) => Promise.all(all.map((img) => img.decode().then(() => img.naturalWidth))));

test("the first example runs on arrival, highlighted and with its plot", async () => {
  assert.match(await shown(), /status +optimal\nvalue +12\n/);
  assert.ok((await pictureWidths())[0] > 400);
  assert.deepEqual(await page.locator(".tok-keyword").allTextContents(), ["minimize", "over", "with", "subject to", "end"]);
  await screenshot("arrival");
});

test("each example shows what the command does", async () => {
  const { examples } = await (await fetch(`${address}catalogue.json`)).json();
  assert.ok(examples.length > 10);
  for (const { name } of examples.slice(1)) {
    await page.selectOption("#examples", name);
    await ended();
    assert.match(await page.textContent("#status"), /^Finished/, name);
    const expected = readFileSync(join(root, "examples", "output", `${name}.txt`), "utf8");
    const passages = await page.locator("#output pre").allTextContents();
    if (await page.getByRole("link", { name: "plot-1.svg" }).count()) {
      // The command draws in text where the page has a picture.
      for (const passage of passages) assert.ok(expected.includes(passage), `${name}: ${passage}`);
    } else {
      assert.equal(passages.join(""), expected, name);
    }
  }
});

test("Tab completes symbols, built-ins and the script's names", async () => {
  await enter("distance = 3\n");
  await page.keyboard.type("1 \\oplus");
  await page.keyboard.press("Tab");
  for (const [typed, label] of [[" dista", "distance"], [" \\oti", "\\otimes"], [" rectil", "rectilinear"]]) {
    await page.keyboard.type(typed);
    await page.locator("[aria-selected] .cm-completionLabel", { hasText: label }).waitFor();
    await screenshot("completion");
    // The editor takes nothing from a list that it is renewing, as it may still be for the last letters.
    await page.waitForTimeout(500);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.type("([0, 0], [1, 1])");
  assert.equal(await script(), "distance = 3\n1 ⊕ distance ⊗ rectilinear([0, 0], [1, 1])");
  assert.equal(await run(), "5\n");
});

test("blocks are indented as they are typed", async () => {
  await enter("");
  await page.keyboard.type("for k in 1:2\nif k > 1\nprint(k)\nend\nend\n");
  assert.equal(await script(), "for k in 1:2\n  if k > 1\n    print(k)\n  end\nend\n");
});

test("mistakes are marked in place, as one types and after a run", async () => {
  await enter("speed = 1\n𝟘 ⊕ 𝟙 ⊕ sped ⊕ other");
  await page.locator(".cm-lintRange-error", { hasText: "other" }).waitFor();
  assert.deepEqual(await page.locator(".cm-lintRange-error").allTextContents(), ["sped", "other"]);
  await page.keyboard.press("F8");
  assert.match(await page.locator(".cm-diagnostic").textContent(), /hint: .*speed/);
  assert.match(await run('print("before")\nread("absent.csv")'), /^before\nscript.trop:2:1: /);
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), "read");
  await screenshot("mistake");
  await run("1");
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
});

test("dropped and chosen files can be read, until they are removed", async () => {
  const point = { type: "Feature", properties: { name: "Mill" }, geometry: { type: "Point", coordinates: [4.5, 52] } };
  await drop("my shops.csv", "name,sales\nA,2\nB,5\n");
  await drop("mill.geojson", JSON.stringify({ type: "FeatureCollection", features: [point] }));
  await page.setInputFiles("#picker", join(here, "testdata", "loads.xlsx"));
  await status("Added loads.xlsx");
  const reading = 'print(sum(read("my shops.csv").sales), read("mill.geojson").lon[1], sum(where(read("loads.xlsx"), "load > 1").load))';
  assert.equal(await run(reading), "7 4.5 50\n");
  await screenshot("files");
  await page.getByRole("button", { name: "Remove my shops.csv" }).click();
  assert.match(await run(reading), /cannot read my shops.csv/);
});

test("what a script writes can be downloaded", async () => {
  await run('b = minimize max(chebyshev(x, [0 0; 8 2])) over x[2] end; write("a.csv", [1 2; 3 4]); plot(b, "b.png"); plot(b, "c.pdf")');
  assert.equal(String(await download("a.csv")), "1,2\n3,4\n");
  assert.match(String(await download("c.pdf")), /^%PDF/);
  assert.deepEqual(await pictureWidths(), [1650]);
});

test("text from scripts and files stays text", async () => {
  const markup = "<b id=x>bold</b>";
  await drop("<i id=x>.csv", `name\n${markup}\n`);
  const text = await run(`name = read("<i id=x>.csv").name[1]; print(name)
b = minimize max(chebyshev(x, [0 0; 8 2])) over x[2] end; plot(b, "<u id=x>.svg", title = name); read(name)`);
  assert.ok(text.startsWith(`${markup}\nDownload <u id=x>.svg`) && text.includes(`cannot read ${markup}`), text);
  assert.equal((await pictureWidths()).length, 1);
  assert.equal(await page.locator("#x").count(), 0);
});

test("Stop ends a loop, and the next run still has the files", async () => {
  await drop("kept.csv", "a\n42\n");
  await enter('print("started"); while true end');
  await page.click("#run");
  await page.locator("#output", { hasText: "started" }).waitFor();
  await page.click("#stop");
  await status("Stopped");
  assert.equal(await run('read("kept.csv").a[1]'), "42\n");
});

test("limits end a run with an error", async () => {
  assert.match(await run("kept = [fill(0, 2000, 2000) for k in 1:100]"), /memory limit of 256/);
  assert.match(await run("while true print(1) end"), /10,000 lines/);
  assert.match(await run("function f(n) return 1 + f(n + 1) end; f(1)"), /call depth limit/);
  assert.equal(await run("function f(n) return n == 0 ? 0 : 1 + sum([f(k) for k in [n - 1]]) end; f(9000)"), "9000\n");
  assert.equal(await run(`${"(".repeat(450)}1${")".repeat(450)}`), "1\n");
});

test("a search keeps to its seconds", async () => {
  const search = "P = rand(3000, 2); minimize max(nearest(euclidean(X, P))) over X[60, 2] with seconds = 1 end";
  assert.match(await run(search), /status +(feasible|unknown)/);
});

test("a link carries the script", async () => {
  await enter('print("𝟘 ⊕ é?>>>")');
  await page.click("#share");
  await status("Copied");
  const other = await context.newPage();
  await other.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await ended(other);
  assert.equal(await shown(other), "𝟘 ⊕ é?>>>\n");
  await other.goto(`${address}#script=%`);
  await status("damaged", other);
  await other.goto(address + fragmentFor("6 * 7"));
  await ended(other);
  assert.equal(await shown(other), "42\n");
  await other.close();
});

test("Tab reaches each control, and leaves the editor", async () => {
  await enter("");
  await page.focus("#examples");
  const order = [];
  while (order.at(-1) !== "output" && order.length < 30) {
    await page.keyboard.press("Tab");
    order.push(await focused());
  }
  assert.deepEqual([...order.slice(0, 4), order.at(-1)], ["run", "add", "share", "Script", "output"]);
});

test("the page fits a phone", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.selectOption("#examples", "welcome");
  await ended();
  await pictureWidths();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await screenshot("phone");
});

test("the site asks no other host, and is under 7 MB compressed", async (t) => {
  const fetched = new Set([...requests].filter((url) => !/^(blob|data):/.test(url)).map((url) => url.split("#")[0]));
  assert.deepEqual([...fetched].filter((url) => !url.startsWith(address)), []);
  assert.ok(fetched.has(`${address}tropic.wasm.br`));
  let total = 0;
  for (const url of fetched) {
    const bytes = Buffer.from(await (await fetch(url)).arrayBuffer());
    total += Math.min(bytes.length, gzipSync(bytes).length);
  }
  t.diagnostic(`${total} bytes`);
  assert.ok(total < 7e6, `${total} bytes`);
});

// What a run shows: text, pictures and files to download.
import { element } from "./dom.js";

const pictureTypes = new Map([["svg", "image/svg+xml"], ["png", "image/png"]]);

// Text is gathered for this many milliseconds, so that a quick loop does not lay the page out for each line.
const gathering = 50;

export class Output {
  #pane;
  #waiting = "";
  #offers = new Map();

  constructor(pane) {
    this.#pane = pane;
  }

  clear() {
    this.#waiting = "";
    for (const name of this.#offers.keys()) this.#withdraw(name);
    this.#pane.replaceChildren();
  }

  print(text) {
    if (this.#waiting === "") setTimeout(() => this.flush(), gathering);
    this.#waiting += text;
  }

  flush() {
    if (this.#waiting === "") return;
    if (this.#pane.lastChild?.className !== "text") this.#pane.append(element("pre", { className: "text" }));
    this.#pane.lastChild.append(this.#waiting);
    this.#waiting = "";
  }

  warn(text) {
    this.#append(element("pre", { className: "warning" }, text));
  }

  fail(text) {
    const report = element("pre", { className: "error", role: "alert" }, text);
    this.#append(report);
    this.#pane.scrollTop = this.#pane.scrollHeight;
  }

  // offer shows a file in place of any other of its name. A picture is an image, in which no script can run.
  offer(name, contents) {
    this.#withdraw(name);
    const type = pictureTypes.get(name.split(".").pop().toLowerCase());
    const url = URL.createObjectURL(new Blob([contents], { type: type ?? "application/octet-stream" }));
    const link = element("a", { href: url, download: name.split("/").pop() }, `Download ${name}`);
    const figure = element("figure", {}, element("figcaption", {}, link));
    if (type) figure.prepend(element("img", { src: url, alt: `The plot ${name}` }));
    this.#offers.set(name, { url, figure });
    this.#append(figure);
  }

  #withdraw(name) {
    const offer = this.#offers.get(name);
    if (!offer) return;
    offer.figure.remove();
    URL.revokeObjectURL(offer.url);
    this.#offers.delete(name);
  }

  #append(node) {
    this.flush();
    this.#pane.append(node);
  }
}

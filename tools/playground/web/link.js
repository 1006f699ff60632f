// A link carries its script after the #, which a browser sends to no server.
const prefix = "#script=";

export function fragmentFor(script) {
  const binary = Array.from(new TextEncoder().encode(script), (byte) => String.fromCharCode(byte)).join("");
  return prefix + btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

// scriptIn returns undefined for a fragment with no script, and throws for a damaged one.
export function scriptIn(fragment) {
  if (!fragment.startsWith(prefix)) return undefined;
  const bytes = fromBase64(fragment.slice(prefix.length).replaceAll("-", "+").replaceAll("_", "/"));
  return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
}

export function fromBase64(text) {
  return Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
}

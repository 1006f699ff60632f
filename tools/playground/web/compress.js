// Given a file and a quality from 0 to 11, writes FILE.br.
// With gzip, the only format that every browser can unpack by itself, the interpreter is too large.
import { readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, constants } from "node:zlib";

const [path, quality] = process.argv.slice(2);
const contents = readFileSync(path);
const params = {
  [constants.BROTLI_PARAM_QUALITY]: Number(quality),
  [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS,
  [constants.BROTLI_PARAM_SIZE_HINT]: contents.length,
};
writeFileSync(`${path}.br`, brotliCompressSync(contents, { params }));

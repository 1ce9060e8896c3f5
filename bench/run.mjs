// npm run bench [-- part…] prints Markdown tables. docs/benchmarks.md explains them.
import { cpus } from 'node:os';

const PARTS = ['generate', 'scale', 'seed', 'relations', 'http', 'mutation'];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = wanted.find((part) => !PARTS.includes(part));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${PARTS.join(', ')}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const part of wanted) await (await import(`./${part}.mjs`)).default();

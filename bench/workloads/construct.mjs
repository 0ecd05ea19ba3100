// Construction-heavy: builds N three.js meshes (default 200,000). Prints the loop's milliseconds.
import { BoxGeometry, Mesh, MeshStandardMaterial } from 'three';

const count = Number(process.argv[2] ?? 200_000);
const geometry = new BoxGeometry();
const material = new MeshStandardMaterial();
const recent = new Array(1024);
const start = performance.now();
for (let index = 0; index < count; index++)
  recent[index % recent.length] = new Mesh(geometry, material);
console.log(
  JSON.stringify({
    ms: performance.now() - start,
    maxRssMiB: process.resourceUsage().maxRSS / 1024,
  }),
);

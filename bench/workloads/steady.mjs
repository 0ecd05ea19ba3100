// No construction in the timed loop: animates a three.js scene graph. Prints the loop's milliseconds.
import { Group, Scene } from 'three';

const scene = new Scene();
for (let index = 0; index < 2000; index++) (scene.children[index % 50] ?? scene).add(new Group());
let turn = 0;
const start = performance.now();
for (let frame = 0; frame < 2000; frame++) {
  scene.traverse((node) => node.rotation.set(turn, (turn += 1e-6), 0));
  scene.updateMatrixWorld();
}
console.log(
  JSON.stringify({
    ms: performance.now() - start,
    maxRssMiB: process.resourceUsage().maxRSS / 1024,
  }),
);

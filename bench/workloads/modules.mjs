// Loads the ES modules of PixiJS, each with a source map, and builds a small scene.
globalThis.navigator ??= { userAgent: '' };
const { Container, Graphics, Sprite, Texture } = await import('pixi.js');

const stage = new Container();
for (let n = 0; n < 100; n++) {
  stage.addChild(new Sprite(Texture.WHITE), new Graphics().rect(n, n, 10, 10).fill(0xff0000));
}
console.log(stage.children.length, stage.getBounds().width);

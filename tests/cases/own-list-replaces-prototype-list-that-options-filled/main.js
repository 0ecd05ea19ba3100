// A setter adds to the prototype's shared list, and the constructor then hides it.
class Layer {
  constructor(options) {
    Object.assign(this, options);
    this.passes = []; // finding: write-clobbered passes
  }
  set blur(radius) {
    this.passes.push({ radius }); // may warn
  }
}
Object.assign(Layer.prototype, { passes: [] });
console.log(new Layer({ blur: 2 }).passes.length, Layer.prototype.passes.length);

// The base starts the listener before the subclass binds it.
const listeners = new Set();
class Plugin {
  constructor() {
    this.start();
  }
}
class Alarm extends Plugin {
  constructor() {
    super();
    this.ring = this.ring.bind(this);
  }
  start() {
    listeners.add(this.ring); // finding: stale-read ring
  }
  stop() {
    listeners.delete(this.ring);
  }
  ring() {
    return this.sound;
  }
}
new Alarm().stop();
console.log('listeners left:', listeners.size);

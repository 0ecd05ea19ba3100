class Playlist {
  title = 'Untitled';
  private queue: string[] = [];

  static parse(json: string): Playlist {
    return Object.setPrototypeOf(JSON.parse(json), Playlist.prototype);
  }

  play(song: string): number {
    return this.queue.push(song);
  }
}

const playlist = Playlist.parse('{ "title": "Road trip" }');
console.log(`${playlist.title}: ${playlist.play('Highway')} queued`);

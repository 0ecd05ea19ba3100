const fetchWords = async (): Promise<Record<string, string>> => ({ hola: 'hello' });

class Dictionary {
  private words!: Record<string, string>;

  constructor() {
    void this.load();
  }

  private async load(): Promise<void> {
    this.words = await fetchWords();
  }

  translate(word: string): string {
    return this.words[word];
  }
}

console.log(new Dictionary().translate('hola'));

const fetchWords = async (): Promise<Record<string, string>> => ({ hola: 'hello' });

class Dictionary {
  private constructor(private words: Record<string, string>) {}

  static async load(): Promise<Dictionary> {
    return new Dictionary(await fetchWords());
  }

  translate(word: string): string {
    return this.words[word];
  }
}

const dictionary = await Dictionary.load();
console.log(dictionary.translate('hola'));

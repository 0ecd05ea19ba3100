/** Tells a recorder which test is running. Outside a test, or among concurrent ones, it names the file. */
export class TestLabel<Test> {
  readonly #recorder: { test: string | undefined };
  readonly #running = new Map<Test, string[]>();
  #file = '';

  constructor(recorder: { test: string | undefined }) {
    this.#recorder = recorder;
  }

  enterFile(file: string): void {
    this.#file = file;
    this.#running.clear();
    this.#update();
  }

  /** `names`: the test's suites, outermost first, and then the test. */
  startTest(test: Test, names: string[]): void {
    this.#running.set(test, names);
    this.#update();
  }

  endTest(test: Test): void {
    this.#running.delete(test);
    this.#update();
  }

  #update(): void {
    const [names = []] = this.#running.size === 1 ? this.#running.values() : [];
    this.#recorder.test = [this.#file, ...names].join(' > ');
  }
}

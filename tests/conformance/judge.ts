/** Runs one test plain and instrumented, and says whether instrumenting broke it. */
import { InputError } from '../../tracer/trace/input-error.ts';
import { instrument } from '../../tracer/transform/instrument.ts';
import { runScript, type Mode, type Outcome } from './realm.ts';
import { readTest, variantsOf, type Test } from './suite.ts';

export interface Settings {
  checkout: string;
  modes: Mode[];
  /** Runs only the first of a test's sloppy and strict variants. */
  quick: boolean;
}

export interface Verdict {
  name: string;
  /** `refused`: `instrument()` rejected a valid script, which a host then runs as it is. */
  status: 'module' | 'fails-plain' | 'holds' | 'refused' | 'broken';
  detail?: string;
}

/** Why the outcome is not the one that the test asks for, if it is not. */
function failure({ negative, flags }: Test, { error, printed }: Outcome): string | undefined {
  const thrown = error && `${error.type} (${error.phase}): ${error.message}`;
  if (negative) {
    if (error?.phase === negative.phase && error.type === negative.type) return undefined;
    return `expected ${negative.type} (${negative.phase}), got ${thrown ?? 'no error'}`;
  }
  if (thrown) return thrown;
  if (flags.includes('async') && !printed.includes('Test262:AsyncTestComplete')) {
    return printed.at(-1) ?? 'never called $DONE';
  }
  return undefined;
}

export async function judge(name: string, { checkout, modes, quick }: Settings): Promise<Verdict> {
  const test = readTest(checkout, name);
  if (test.flags.includes('module')) return { name, status: 'module' };

  let verdict: Verdict = { name, status: 'fails-plain' };
  for (const source of variantsOf(test).slice(0, quick ? 1 : undefined)) {
    const plain = await runScript(checkout, test, source, 'plain');
    if (failure(test, plain)) continue;
    if (verdict.status === 'fails-plain') verdict = { name, status: 'holds' };

    let code: string;
    try {
      code = instrument(source, { filename: name }).code;
    } catch (error) {
      const detail = (error as Error).message;
      if (!(error instanceof InputError)) {
        return { name, status: 'broken', detail: `instrument() crashed: ${detail}` };
      }
      if (test.negative?.phase !== 'parse') verdict = { name, status: 'refused', detail };
      continue;
    }

    for (const mode of modes) {
      const traced = await runScript(checkout, test, code, mode);
      const sameOutput = traced.printed.join('\n') === plain.printed.join('\n');
      const detail = failure(test, traced) ?? (sameOutput ? undefined : 'printed something else');
      if (detail) return { name, status: 'broken', detail: `[${mode}] ${detail}` };
    }
  }
  return verdict;
}

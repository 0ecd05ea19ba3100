/** The compiler's thread. It only translates text, and never runs the program. */
import type { Program } from '../program.ts';
import type { Compilation } from './compilation.ts';
import { compile } from './compile.ts';

addEventListener('message', ({ data, ports: [reply] }: MessageEvent<Program>) => {
  let compilation: Compilation;
  try {
    compilation = compile(data);
  } catch (error) {
    compilation = { modules: [], problems: [{ message: (error as Error).message }] };
  }
  reply!.postMessage(compilation);
});

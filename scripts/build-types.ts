/** Writes the declarations that the package's exports lead to. All of them would take several times as long. */
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { writeOutput } from './build/output.ts';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  exports: Record<string, { types?: string }>;
};
const wanted = new Set(
  Object.values(exports).flatMap(({ types }) =>
    types ? resolve(types.replace(/^\.\/dist\/(.*)\.d\.ts$/, '$1.ts')) : [],
  ),
);
const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
const program = ts.createProgram([...wanted], {
  ...options,
  noEmit: false,
  emitDeclarationOnly: true,
  noCheck: true,
});

for (const file of wanted) {
  const { diagnostics } = program.emit(program.getSourceFile(file)!, (path, text) => {
    writeOutput(path, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      if (fileName.startsWith('.'))
        wanted.add(resolve(dirname(file), fileName.replace(/\.js$/, '.ts')));
  });
  if (diagnostics[0])
    throw new Error(
      `${file}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`,
    );
}

/** Predicts a program of texts in this process. */
import { analyze, parseTrace } from '../../tracer/index.ts';
import { type FileSettings, memoryHost } from '../../tracer/predict/host.ts';
import { Predictor } from '../../tracer/predict/predictor.ts';
import { filesIn } from '../findings/run-files.ts';

export function predictorOf(program: string, settings: Partial<FileSettings> = {}) {
  const files = filesIn(program);
  const isTraced = (path: string) => !path.startsWith('node_modules/');
  const host = memoryHost(files, settings);
  const resolve = (specifier: string, from: string) =>
    host.resolve(specifier, from) ?? host.resolve(`./node_modules/${specifier}`, 'main.ts');
  const project = { files: Object.keys(files).filter(isTraced), entries: [] };
  return new Predictor({ ...host, isTraced, resolve }, project);
}

export function predict(program: string, settings: Partial<FileSettings> = {}) {
  const trace = parseTrace(JSON.stringify(predictorOf(program, settings).predict()));
  return { trace, ...analyze(trace) };
}

/** Everything that needs TypeScript. cache.ts loads it, bundled as compiler.cjs, on a miss. */
import { instrument } from '../../transform/instrument.ts';

export { instrument };
export { maskSource } from '../../transform/secrets/mask-source.ts';
export { compileModule } from './compile-module.ts';
export { missingName } from '../../syntax/missing-value.ts';
export { planCoverage } from '../coverage/plan.ts';

export type InstrumentOptions = Parameters<typeof instrument>[1];
export type InstrumentResult = ReturnType<typeof instrument>;

/** Judges the tests that the parent process sends, one at a time. */
import { judge, type Settings } from './judge.ts';

// Tests leave promises rejected on purpose.
process.on('unhandledRejection', () => {});

process.on('message', ({ name, settings }: { name: string; settings: Settings }) => {
  judge(name, settings).then(
    (verdict) => process.send!(verdict),
    (error) => process.send!({ name, status: 'broken', detail: `runner: ${error}` }),
  );
});

const RUN_ID = /^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)-(\d{3})-[0-9a-f]+$/;

let lastTime = 0;

/** Such as `20240131-235959-123-9f3a61c2` (UTC), so that runs can be ordered by name alone. */
export function newRunId(): string {
  lastTime = Math.max(Date.now(), lastTime + 1);
  const time = new Date(lastTime).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
  const [random = 0] = crypto.getRandomValues(new Uint32Array(1));
  return `${time}-${random.toString(16).padStart(8, '0')}`;
}

/** Milliseconds since 1970, if `newRunId` made this id. */
export function timeOfRunId(id: string): number | undefined {
  const time = RUN_ID.test(id) ? Date.parse(id.replace(RUN_ID, '$1-$2-$3T$4:$5:$6.$7Z')) : NaN;
  return Number.isNaN(time) ? undefined : time;
}

/** Where `initrace serve` listens and keeps runs, unless told otherwise. */
export const DEFAULT_PORT = 4680;
export const DEFAULT_DIR = '.initrace';

export const TIME_LIMIT_SECONDS = 5;
/** Of console output. */
export const MAX_LINES = 500;
export const MAX_LINE_LENGTH = 2000;

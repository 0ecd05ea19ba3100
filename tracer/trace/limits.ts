/** What a reader accepts. Each is far above what the recorder writes. */

/** Arrays and objects inside each other. A trace needs six levels. */
export const MAX_JSON_DEPTH = 64;

/** Constructions inside each other. */
export const MAX_CONSTRUCTION_DEPTH = 1000;

/** What a reader accepts. Each is far above what the recorder writes. */

/** Arrays and objects inside each other. A trace needs six levels. */
export const MAX_JSON_DEPTH = 64;

/** The bytes of an upload. One thread's recorder stops at about half of this. */
export const MAX_UPLOAD_BYTES = 64 * 2 ** 20;

/**
 * `[{},{},…]` takes twenty times its size to parse. A run of many processes has no fixed size, so
 * past `floor` the limits grow with the text, at a density that no recorded trace reaches.
 */
export const MAX_JSON_RECORDS = { floor: 2_000_000, charactersEach: 20 };
export const MAX_JSON_VALUES = { floor: 4_000_000, charactersEach: 7 };

/** Constructions inside each other. */
export const MAX_CONSTRUCTION_DEPTH = 1000;

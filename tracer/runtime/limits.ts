/** The stated caps. Past them, only what could hold a new finding is kept. */
export const MAX_DEPTH = 64;
export const MAX_STEPS_PER_ROOT = 20_000;
export const MAX_STEPS_IN_TRACE = 300_000;

/** How often one place is recorded in one phase of a construction before its repeats are folded. */
export const STEP_REPEATS = 16;
export const CONSTRUCTION_REPEATS = 3;

/** A class's first constructions are recorded whole, with what each object held at that very step. */
export const DETAILED_CONSTRUCTIONS = 32;

/** How many objects one write is followed on, before its member counts as cleared on all. */
export const CLEARS_PER_SITE = 1000;

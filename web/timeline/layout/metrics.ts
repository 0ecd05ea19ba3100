/** Sizes in pixels that the layout and the drawing share. */

export const AXIS_HEIGHT = 26;
export const BAR_HEIGHT = 22;
export const BAR_GAP = 3;
/** Between a bar's edge and its label. */
export const BAR_PADDING = 7;
export const FOLD_WIDTH = 14;
export const FIELDS_HEADING = 14;
export const LIFELINE_PITCH = 28;
/** From a change to the text of its value. */
export const VALUE_OFFSET = 11;
export const VALUE_SIZE = 11.5;
export const NOTE_SIZE = 11;
export const CALLOUT_LINE = 17;
export const CALLOUT_PADDING = 9;
export const MARK_RADIUS = 9;

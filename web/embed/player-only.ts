/** The element for an exported page, whose data is analysed already. */
import { defineElement } from './element.ts';

defineElement();

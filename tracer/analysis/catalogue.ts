/** Every kind of finding, in the order of the reference page. */
import type { FindingKind } from './finding.ts';
import { accessorShadowed } from './kinds/accessor-shadowed.ts';
import { classBeforeInit } from './kinds/class-before-init.ts';
import { constructorBypassed } from './kinds/constructor-bypassed.ts';
import { leakedThis } from './kinds/leaked-this.ts';
import { missingSuper } from './kinds/missing-super.ts';
import { prototypeReplaced } from './kinds/prototype-replaced.ts';
import { readBeforeInit } from './kinds/read-before-init.ts';
import { readBeforeReady } from './kinds/read-before-ready.ts';
import { readNeverSet } from './kinds/read-never-set.ts';
import { recursiveConstruction } from './kinds/recursive-construction.ts';
import { staleRead } from './kinds/stale-read.ts';
import { thisBeforeSuper } from './kinds/this-before-super.ts';
import { variableBeforeInit } from './kinds/variable-before-init.ts';
import { writeClobbered } from './kinds/write-clobbered.ts';
import type { CatalogueEntry, Kind } from './rule.ts';

export type { CatalogueEntry };

export const kinds: Record<FindingKind, Kind> = {
  'read-before-init': readBeforeInit,
  'stale-read': staleRead,
  'read-never-set': readNeverSet,
  'write-clobbered': writeClobbered,
  'accessor-shadowed': accessorShadowed,
  'this-before-super': thisBeforeSuper,
  'missing-super': missingSuper,
  'class-before-init': classBeforeInit,
  'recursive-construction': recursiveConstruction,
  'leaked-this': leakedThis,
  'prototype-replaced': prototypeReplaced,
  'read-before-ready': readBeforeReady,
  'constructor-bypassed': constructorBypassed,
  'variable-before-init': variableBeforeInit,
};

export const catalogue = Object.fromEntries(
  Object.entries(kinds).map(([name, { entry }]) => [name, entry]),
) as Record<FindingKind, CatalogueEntry>;

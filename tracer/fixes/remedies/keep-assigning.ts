/**
 * Makes a field do under define semantics what it did under assign semantics, which stays as it was.
 *
 *     url = this.host + '/';                     url: string;
 *     constructor(private host: string) {}   →   constructor(private host: string) { this.url = this.host + '/'; }
 */
import * as ts from 'typescript';
import { isStatic, isTypeScript, membersNamed, nameOf } from '../../syntax/class-members.ts';
import { hasModifier } from '../../syntax/nodes.ts';
import type { Finding } from '../../analysis/finding.ts';
import { refuse, type Change, type MovedInitializer } from '../change.ts';
import { isInert } from '../proof/same-output.ts';
import { effectsOf, intersects } from '../source/effects.ts';
import type { Project } from '../source/project.ts';
import { adviceToSilence, declareField, howToSilence, riskOfSilencing } from './declare.ts';
import { positionAfterFields, requireSameNames } from './into-constructor.ts';

/** The later fields keep their order with it, apart from those whose place cannot matter. */
function fieldsToMove(
  field: ts.PropertyDeclaration,
  runsSetter: boolean,
  project: Project,
): ts.PropertyDeclaration[] {
  const owner = field.parent;
  const moving = [field];
  const effects = [effectsOf(field, project, owner)];
  for (const later of owner.members.filter(ts.isPropertyDeclaration)) {
    if (later.pos <= field.pos || isStatic(later) || !later.initializer) continue;
    const own = effectsOf(later, project, owner);
    const isUsed = effects.some(({ uses, escapes }) => escapes || intersects(uses, own.declares));
    if (!runsSetter && !isUsed && isInert(later.initializer)) continue;
    moving.push(later);
    effects.push(own);
  }
  return moving;
}

export function keepAssigning(
  field: ts.PropertyDeclaration,
  finding: Finding,
  project: Project,
): Change {
  if (!field.initializer) return declareField(field, finding, project);
  if (isStatic(field)) refuse('a static field cannot be set in the constructor');
  const runsSetter = finding.kind === 'accessor-shadowed';
  const position = positionAfterFields(field.parent);
  const initializers = fieldsToMove(field, runsSetter, project).map((each): MovedInitializer => {
    const name = nameOf(each)!;
    if (hasModifier(each, ts.SyntaxKind.AccessorKeyword)) {
      refuse(`\`${name}\` would have to move, and it is declared with \`accessor\``);
    }
    requireSameNames(each, project);
    const overrides =
      !ts.isPrivateIdentifier(each.name) &&
      project.basesOf(field.parent).some((base) => membersNamed(base, name).length > 0);
    const mayRun = !overrides && !(runsSetter && each === field);
    const leaves = mayRun ? 'field' : howToSilence(each, finding, project);
    return { field: each, position, operator: '=', leaves };
  });
  const { leaves } = initializers[0]!;
  const others = initializers.length > 1 ? ', followed by the initializers below it' : '';
  const assign = `assign \`${nameOf(field)}\` at the start of the constructor's body${others}`;
  const isSilenced = leaves !== 'field' && (runsSetter || !isTypeScript(field));
  return {
    initializers,
    advice:
      leaves === 'field' ? assign : `${adviceToSilence(nameOf(field)!, leaves)}, and ${assign}`,
    unsafe: isSilenced ? riskOfSilencing(field, leaves, finding, project) : undefined,
  };
}

import type { DefineStep, ReadStep, Site, WriteStep } from '../../trace/format.ts';
import { capitalize, code, type Words } from './words.ts';

/** In all of these, `actor` names the running code and `member` is the member as it is shown. */
export function readWords(step: ReadStep, site: Site, actor: string, member: string): Words {
  const isPrivate = step.member.startsWith('#');
  const verb = site.usage === 'assign' ? 'assigns to' : 'reads';
  const value = code(step.value ?? 'undefined');
  const result = {
    absent: isPrivate
      ? ', which is not on the object yet'
      : `, which is not on the object, and gets ${code('undefined')}`,
    undefined: `, which is declared but holds ${code('undefined')}`,
    set: ` and gets ${value}`,
    inherited: ` and gets ${step.value === undefined ? 'it' : value} from the prototype`,
    accessor: ' through its getter',
  }[step.state];
  const proxy = step.proxied ? ', unless the Proxy around the object answers otherwise' : '';
  return {
    label: `${site.usage === 'assign' ? 'write' : 'read'} ${member}`,
    sentence: `${capitalize(actor)} ${verb} ${code(member)}${result}${proxy}.`,
  };
}

export function writeWords(step: WriteStep, actor: string, member: string): Words {
  const [name, value] = [code(member), code(step.value)];
  if (step.untraced && step.accessor) {
    return {
      label: `accessor ${member}`,
      sentence: `Code that is not traced has put an accessor for ${name} on the object.`,
    };
  }
  let sentence = `${capitalize(actor)} sets ${name} to ${value}.`;
  if (step.untraced) sentence = `Code that is not traced has set ${name} to ${value}.`;
  else if (step.accessor)
    sentence = `${capitalize(actor)} gives ${value} to the setter of ${name}.`;
  return { label: `${member} = ${step.value}`, sentence };
}

export function defineWords(step: DefineStep, site: Site, owner: string, member: string): Words {
  const [name, value] = [code(member), code(step.value)];
  let effect = '';
  if (step.shadows) effect = ', which hides the accessor of that name';
  else if (step.replaced !== undefined) {
    effect = step.undefined
      ? `, which wipes ${code(step.replaced)}`
      : `, replacing ${code(step.replaced)}`;
  }
  if (site.bare) {
    return {
      label: `declare ${member}`,
      sentence: `${code(owner)} declares ${name} without a value, so it is now ${value}${effect}.`,
    };
  }
  const what =
    site.kind === 'parameter-property'
      ? 'copies its constructor’s parameter into'
      : `initializes its ${site.static ? 'static ' : ''}field`;
  const joint = site.kind === 'parameter-property' ? ', now' : ' to';
  return {
    label: `${member} = ${step.value}`,
    sentence: `${code(owner)} ${what} ${name}${joint} ${value}${effect}.`,
  };
}

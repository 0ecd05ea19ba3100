import type { DefineStep, ReadStep, Site, WriteStep } from '../trace/format.ts';
import { capitalized, code, valueWords, type Words } from './words.ts';

/** In all of these, `actor` names the running code and `member` is the member as it is shown. */
export function readWords(step: ReadStep, site: Site, actor: string, member: string): Words {
  const isPrivate = step.member.startsWith('#');
  const verb = site.usage === 'assign' ? 'assigns to' : 'reads';
  const value = valueWords(step.value ?? 'undefined');
  const result = {
    absent: isPrivate
      ? ', which does not exist yet'
      : `, which does not exist at this point, and gets ${code('undefined')}`,
    undefined: `, which still holds ${code('undefined')}`,
    set: ` and gets ${value}`,
    inherited: ` and gets ${step.value === undefined ? 'it' : value} from the prototype`,
    accessor: ' through its getter',
  }[step.state];
  const proxy = step.proxied ? ', unless the Proxy around the object answers otherwise' : '';
  return {
    label: `${site.usage === 'assign' ? 'write' : 'read'} ${member}`,
    sentence: `${capitalized(actor)} ${verb} ${code(member)}${result}${proxy}.`,
  };
}

/** `call` is the code of the call during which untraced code wrote, if that is known. */
export function writeWords(step: WriteStep, actor: string, member: string, call?: string): Words {
  const [name, value] = [code(member), valueWords(step.value)];
  if (step.untraced && step.accessor) {
    return {
      label: `accessor ${member}`,
      sentence: `Code that is not traced has put an accessor for ${name} on the object.`,
    };
  }
  let sentence = `${capitalized(actor)} sets ${name} to ${value}.`;
  if (step.untraced)
    sentence = `${call ? code(call) : 'Code that is not traced'} has set ${name} to ${value}.`;
  else if (step.accessor)
    sentence = `${capitalized(actor)} gives ${value} to the setter of ${name}.`;
  return { label: `${member} = ${step.value}`, sentence };
}

export function defineWords(step: DefineStep, site: Site, owner: string, member: string): Words {
  const [name, value] = [code(step.member), valueWords(step.value)];
  let effect = '';
  if (step.shadows) effect = ', which hides the accessor of that name';
  else if (step.replaced !== undefined) {
    effect = step.undefined
      ? `, which wipes ${code(step.replaced)}`
      : `, replacing ${code(step.replaced)}`;
  }
  if (site.bare) {
    return {
      label: `${member} declared`,
      sentence: `${code(owner)} declares ${name} without a value, and so sets it to ${value}${effect}.`,
    };
  }
  const what =
    site.kind === 'parameter-property'
      ? "copies its constructor's parameter into"
      : `initializes its ${site.static ? 'static ' : ''}field`;
  const joint = site.kind === 'parameter-property' ? ', now' : ' to';
  return {
    label: `${member} = ${step.value}`,
    sentence: `${code(owner)} ${what} ${name}${joint} ${value}${effect}.`,
  };
}

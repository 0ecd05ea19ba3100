/** Console output, close to Node's. It calls no getter, so printing adds no step to the trace. */
const MAX_DEPTH = 2;
const MAX_ITEMS = 50;

function listed<Item>(items: Item[], show: (item: Item) => string): string[] {
  const rest = items.length - MAX_ITEMS;
  return [...items.slice(0, MAX_ITEMS).map(show), ...(rest > 0 ? [`… ${rest} more`] : [])];
}

function inspectObject(object: object, parents: object[]): string {
  if (parents.includes(object)) return '[Circular]';
  if (object instanceof Error) return `${object.name}: ${object.message}`;
  if (object instanceof RegExp) return String(object);
  if (object instanceof Date) return object.toJSON() ?? 'Invalid Date';
  const name: string = Object.getPrototypeOf(object)?.constructor?.name ?? 'Object';
  if (parents.length > MAX_DEPTH) return `[${name}]`;

  const show = (value: unknown): string => inspect(value, [...parents, object]);
  const showProperty = (key: string): string => {
    const property = Object.getOwnPropertyDescriptor(object, key)!;
    return `${key}: ${'value' in property ? show(property.value) : '[Getter]'}`;
  };
  let parts: string[];
  if (Array.isArray(object) || object instanceof Set) parts = listed([...object], show);
  else if (object instanceof Map)
    parts = listed([...object], (pair) => pair.map(show).join(' => '));
  else parts = listed(Object.keys(object), showProperty);

  const [open, close] = Array.isArray(object) ? '[]' : '{}';
  const prefix = name === 'Object' || name === 'Array' ? '' : `${name} `;
  return `${prefix}${open}${parts.length > 0 ? ` ${parts.join(', ')} ` : ''}${close}`;
}

export function inspect(value: unknown, parents: object[] = []): string {
  if (typeof value === 'string') return parents.length > 0 ? `'${value}'` : value;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[Function: ${value.name || '(anonymous)'}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  try {
    return inspectObject(value, parents);
  } catch {
    return '[object]';
  }
}

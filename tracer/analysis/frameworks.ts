/** What frameworks call by name. This chooses words and advice, and never a verdict. */
import { code } from './wording.ts';

/** Each framework's hooks, in the order in which it calls them. */
const HOOKS: Record<string, string[]> = {
  Angular: ['ngOnChanges', 'ngOnInit', 'ngAfterContentInit', 'ngAfterViewInit'],
  Lit: ['willUpdate', 'firstUpdated', 'updated'],
  Nest: ['onModuleInit', 'onApplicationBootstrap'],
  React: ['componentDidMount'],
  Stencil: ['componentWillLoad', 'componentDidLoad'],
  'The browser': ['attributeChangedCallback', 'connectedCallback'],
};

/** By a field's decorator, the first hook in which the field is filled in. */
const FILLED_BY = new Map([
  ['Input', 'ngOnInit'],
  ['ContentChild', 'ngAfterContentInit'],
  ['ContentChildren', 'ngAfterContentInit'],
  ['ViewChild', 'ngAfterViewInit'],
  ['ViewChildren', 'ngAfterViewInit'],
]);

export interface Hook {
  framework: string;
  /** The hook that the framework calls after it. */
  next: string | undefined;
}

export function hookNamed(name: string | undefined): Hook | undefined {
  const found = Object.entries(HOOKS).find(([, hooks]) => hooks.includes(name!));
  return found && { framework: found[0], next: found[1][found[1].indexOf(name!) + 1] };
}

export function hookAfter(decorator: string): string {
  const hook = FILLED_BY.get(decorator);
  return hook ? code(`${hook}()`) : "the framework's initialization hook";
}

export const isFilledByFramework = (decorator = ''): boolean => FILLED_BY.has(decorator);

/** Whether a decorator's name says that a container fills in the member. */
export const injects = (decorator = ''): boolean => /inject|autowired/i.test(decorator);

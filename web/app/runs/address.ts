/** A run's page as the parameters of its address. Steps count from 1 there, as on the page. */
import { FACET_NAMES, type Filters } from '../findings/filters.ts';
import { numberParam, type RouteParams } from '../route.ts';
import { VIEWS } from '../selection.ts';
import type { ViewState } from '../trace-view.ts';

export function stateOf(params: URLSearchParams): ViewState {
  const text = (name: string): string | undefined => params.get(name) ?? undefined;
  const step = numberParam(params, 'step');
  return {
    finding: numberParam(params, 'finding') ?? text('finding'),
    construction: numberParam(params, 'construction'),
    step: step === undefined ? undefined : step - 1,
    member: text('member'),
    history: text('history'),
    nth: numberParam(params, 'nth'),
    view: VIEWS.find((view) => view === text('view')),
    filters: Object.fromEntries(FACET_NAMES.map((name) => [name, text(name)])) as Filters,
    search: text('search'),
  };
}

export function paramsOf(run: string, state: ViewState): RouteParams {
  const { finding, construction, step = 0, member, history, nth, view, filters, search } = state;
  const place = view === 'overview' ? {} : { member, step: step + 1 };
  return {
    run,
    finding,
    construction,
    history,
    nth: nth || undefined,
    ...place,
    view: view === 'timeline' ? undefined : view,
    ...filters,
    search: search || undefined,
  };
}

import { scaleLinear } from 'd3-scale';
import { create, pointer } from 'd3-selection';
import type { Layout } from '../../timeline/layout/types.ts';
import type { TimelineView } from '../../timeline/view.ts';

/** The minimap's own units; it is stretched to its box. */
const WIDTH = 1000;
const HEIGHT = 28;

export interface Minimap {
  element: SVGElement;
  update(step: number): void;
}

/** One path for each hue. Spans that fall on the same spot are drawn once, however many there are. */
function outlineOf(layout: Layout, x: (position: number) => number): [hue: number, path: string][] {
  const y = scaleLinear([layout.lanes[0]?.y ?? 0, layout.fieldsY], [2, HEIGHT - 2]);
  const bars = new Map<number, Set<string>>();
  for (const span of layout.spans) {
    const width = Math.max(1, Math.round(x(span.width)));
    const bar = `M${Math.round(x(span.x))},${Math.round(y(span.y + span.height / 2))}h${width}`;
    bars.set(span.hue, (bars.get(span.hue) ?? new Set<string>()).add(bar));
  }
  return [...bars].map(([hue, paths]) => [hue, [...paths].join('')]);
}

/** The whole construction in small, with the part in view framed. Dragging moves the frame. */
export function createMinimap(view: TimelineView): Minimap {
  const svg = create<SVGSVGElement>('svg:svg')
    .attr('class', 'minimap idle')
    .attr('viewBox', `0 0 ${WIDTH} ${HEIGHT}`)
    .attr('preserveAspectRatio', 'none')
    .attr('role', 'img')
    .attr('aria-label', 'Minimap of the whole construction');
  const frame = svg.append('rect').attr('class', 'minimap-frame').attr('height', HEIGHT);
  const bars = svg.append('g').attr('class', 'minimap-bars');
  const marks = svg.append('g').attr('class', 'minimap-marks');
  const cursor = svg.append('path').attr('class', 'minimap-cursor');
  const x = scaleLinear([0, WIDTH]);
  let drawn: Layout | undefined;

  svg.on('pointerdown pointermove', function (event: PointerEvent) {
    if (event.type === 'pointerdown') this.setPointerCapture(event.pointerId);
    if (this.hasPointerCapture(event.pointerId))
      view.scrollTo(x.invert(pointer(event)[0]) - view.viewport.width / 2);
  });

  function drawPicture(layout: Layout): void {
    drawn = layout;
    x.domain([0, layout.width]);
    bars
      .selectAll('path')
      .data(outlineOf(layout, x))
      .join('path')
      .style('stroke', ([hue]) => `var(--it-hue${hue})`)
      .attr('d', ([, path]) => path);
    marks
      .selectAll('path')
      .data(layout.marks)
      .join('path')
      .attr('class', (mark) => mark.severity)
      .attr('d', (mark) => `M${x(mark.x)},0v${HEIGHT}`);
  }

  return {
    element: svg.node()!,
    update(step) {
      const { layout, viewport } = view;
      if (!layout) return;
      if (layout !== drawn) drawPicture(layout);
      svg.classed('idle', viewport.width >= layout.width - 1);
      frame.attr('x', x(viewport.x)).attr('width', Math.max(3, x(viewport.width)));
      cursor.attr('d', `M${x(layout.stepX[step] ?? 0)},0v${HEIGHT}`);
    },
  };
}

import { pointer, select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import type { TimelineView } from '../../timeline/view.ts';

/** One notch of a wheel zooms by at most this power of two. */
const MAX_WHEEL_ZOOM = 0.4;

/** Dragging pans, and Ctrl with the wheel or a trackpad's pinch zooms. Plain scrolling stays native. */
export function addGestures(view: TimelineView): void {
  let previous = zoomIdentity;
  const behaviour = zoom<HTMLElement, unknown>()
    .touchable(false)
    .clickDistance(4)
    .wheelDelta(({ deltaY }: WheelEvent) =>
      Math.max(-MAX_WHEEL_ZOOM, Math.min(MAX_WHEEL_ZOOM, -deltaY / 100)),
    )
    .filter((event: MouseEvent) =>
      event.type === 'wheel'
        ? event.ctrlKey || event.metaKey
        : // A press on the scroller itself is on its scrollbar.
          event.type === 'mousedown' && event.button === 0 && event.target !== view.scroller,
    )
    .on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
      if (transform.k !== previous.k) {
        view.zoomBy(transform.k / previous.k, pointer(sourceEvent, view.scroller)[0]);
      } else {
        view.scrollTo(view.viewport.x - (transform.x - previous.x) / view.scale);
        view.scroller.scrollTop -= transform.y - previous.y;
      }
      previous = transform;
    });
  select<HTMLElement, unknown>(view.element).call(behaviour);
}

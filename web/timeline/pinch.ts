/** Calls `onPinch` as two fingers part or close, with the factor and the x midway between them. */
export function listenForPinch(
  target: HTMLElement,
  onPinch: (factor: number, clientX: number) => void,
): void {
  const fingers = new Map<number, PointerEvent>();
  const spread = (): number => {
    const [a, b] = [...fingers.values()];
    return a && b ? Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) : 0;
  };
  target.addEventListener('pointerdown', (event) => {
    if (event.pointerType !== 'touch') return;
    if (event.isPrimary) fingers.clear();
    fingers.set(event.pointerId, event);
    // Zooming replaces the shapes under the fingers, and their events would go with them.
    if (fingers.size === 2) for (const finger of fingers.keys()) target.setPointerCapture(finger);
  });
  target.addEventListener('pointermove', (event) => {
    if (!fingers.has(event.pointerId)) return;
    const before = spread();
    fingers.set(event.pointerId, event);
    const [a, b] = [...fingers.values()];
    if (before > 0 && spread() > 0) onPinch(spread() / before, (a!.clientX + b!.clientX) / 2);
  });
  for (const type of ['pointerup', 'pointercancel'] as const)
    target.addEventListener(type, ({ pointerId }) => fingers.delete(pointerId));
}

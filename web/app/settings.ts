/** What the page remembers. With storage blocked, a setting lasts as long as the page. */
const unsaved = new Map<string, string | undefined>();

export function setting(name: string): string | undefined {
  try {
    return unsaved.has(name)
      ? unsaved.get(name)
      : (localStorage.getItem(`initrace-${name}`) ?? undefined);
  } catch {
    return undefined;
  }
}

export function saveSetting(name: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(`initrace-${name}`);
    else localStorage.setItem(`initrace-${name}`, value);
  } catch {
    unsaved.set(name, value);
  }
}

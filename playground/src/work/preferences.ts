/** The result, or undefined where the browser refuses storage, or has no room in it. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** A small setting that is kept between visits, or for this visit if storage is refused. */
export function preference(name: string) {
  const key = `pentaglot.${name}`;
  let value = attempt(() => localStorage.getItem(key)) ?? "";
  return {
    get: () => value,
    set(next: string): void {
      value = next;
      attempt(() => localStorage.setItem(key, next));
    },
  };
}

/** A long list of moments, oldest first, fetched a page at a time. */

export interface Moment {
  step: number;
}

export type Fetch<T> = (start: number, count: number) => Promise<{ total: number; items: T[] }>;

const PAGE_SIZE = 200;

export class Pages<T extends Moment> {
  total = 0;
  private readonly requests = new Map<number, Promise<void>>();
  private readonly pages = new Map<number, T[]>();

  constructor(private readonly fetch: Fetch<T>) {}

  /** The item, if its page has come. */
  peek(index: number): T | undefined {
    return this.pages.get(Math.floor(index / PAGE_SIZE))?.[index % PAGE_SIZE];
  }

  async get(index: number): Promise<T | undefined> {
    const page = Math.floor(index / PAGE_SIZE);
    if (!this.requests.has(page)) this.requests.set(page, this.load(page));
    await this.requests.get(page);
    return this.peek(index);
  }

  /** The index of the last item at or before `step`, or -1. */
  async indexAt(step: number): Promise<number> {
    let [low, high] = [-1, this.total];
    // What is here already narrows the search, most often to one page.
    for (const [page, items] of this.pages) {
      const last = items.findLastIndex((item) => item.step <= step);
      if (last >= 0) low = Math.max(low, page * PAGE_SIZE + last);
      if (last + 1 < items.length) high = Math.min(high, page * PAGE_SIZE + last + 1);
    }
    // The present is usually the end of the run, so look there first.
    for (let probe = high - 1; high - low > 1; probe = Math.floor((low + high) / 2)) {
      const item = await this.get(probe);
      if (item && item.step <= step) low = probe;
      else high = probe;
    }
    return low;
  }

  private async load(page: number): Promise<void> {
    try {
      const { total, items } = await this.fetch(page * PAGE_SIZE, PAGE_SIZE);
      this.total = total;
      this.pages.set(page, items);
    } catch (error) {
      this.requests.delete(page);
      throw error;
    }
  }
}

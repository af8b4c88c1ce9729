import { writeCsv } from '../src/io/write';
import { button, html } from './dom';

type Row = (string | number)[];

/** The page gets a turn after so many milliseconds of writing. */
const SLICE = 20;
const LINK_LIFE = 60_000;

async function download(name: string, header: string[], rows: Iterable<Row>): Promise<void> {
  const parts: Blob[] = [];
  let due = performance.now() + SLICE;
  for (const piece of writeCsv(header, rows)) {
    parts.push(new Blob([piece]));
    if (performance.now() < due) continue;
    await new Promise((resume) => setTimeout(resume));
    due = performance.now() + SLICE;
  }
  const href = URL.createObjectURL(new Blob(parts, { type: 'text/csv' }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE);
}

/** A button that saves `size` rows as `name`.csv. */
export function csvButton(
  name: string,
  header: string[],
  size: number,
  rowAt: (index: number) => Row,
): HTMLButtonElement {
  function* rows(): Iterable<Row> {
    for (let i = 0; i < size; i++) yield rowAt(i);
  }
  const element = button('CSV', () => void download(`${name}.csv`, header, rows()));
  element.setAttribute('aria-label', `Download ${name}.csv`);
  return element;
}

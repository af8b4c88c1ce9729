// Builds elements. Strings become text nodes, so nothing from a file is ever parsed as markup.

type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number>;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, ...children);
  return element;
}

/** Replaces what an element holds. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const element = html('button', { type: 'button' }, label);
  element.addEventListener('click', onClick);
  return element;
}

export function table(header: string[], rows: Child[][]): HTMLTableElement {
  const line = ([first, ...rest]: Child[]): Node =>
    html(
      'tr',
      {},
      html('th', { scope: 'row' }, first),
      ...rest.map((cell) => html('td', {}, cell)),
    );
  const head = html('tr', {}, ...header.map((title) => html('th', { scope: 'col' }, title)));
  return html('table', {}, html('thead', {}, head), html('tbody', {}, ...rows.map(line)));
}

/** A bar that fills `share` of its track. */
export function bar(share: number): HTMLElement {
  return html('div', { class: 'bar' }, html('i', { style: `width: ${100 * share}%` }));
}

export function note(...children: Child[]): HTMLElement {
  return html('p', { class: 'note' }, ...children);
}

/** A message of the library, whose `names` become code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, k) => (k % 2 ? html('code', {}, part) : part));
}

/** Shows a card with a heading and its tools, and returns its empty body. */
export function openCard(id: string, title: string, ...tools: Child[]): HTMLElement {
  const [card, body] = [byId(id), html('div', { class: 'body' })];
  card.setAttribute('aria-label', title);
  fill(card, html('div', { class: 'head' }, html('h2', {}, title), ...tools), body);
  card.hidden = false;
  return body;
}

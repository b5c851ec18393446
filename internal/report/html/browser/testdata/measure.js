// What the expressions of tests may use. Only what is shown has text.
const $$ = q => [...document.querySelectorAll(q)];
const text = q => $$(q).filter(e => e.checkVisibility()).map(e => e.textContent.trim()).join('|');

// seen says whether an element is in the window, inside every box that scrolls, and not covered.
// Of one that is taller than such a box, the first line counts.
const seen = q => {
  const e = $$(q).find(e => e.checkVisibility());
  if (!e) return false;
  let {top, bottom, left, right} = e.getBoundingClientRect();
  for (let box = e.parentElement; box !== document.body; box = box.parentElement) {
    if (getComputedStyle(box).overflowY !== 'auto') continue;
    const frame = box.getBoundingClientRect();
    if (bottom - top > box.clientHeight) bottom = top + 16;
    [left, right] = [Math.max(left, frame.left), Math.min(right, frame.right)];
    if (top < frame.top - 1 || bottom > frame.bottom + 1 || left >= right) return false;
  }
  return top >= -1 && bottom <= innerHeight + 1 && e.contains(document.elementFromPoint((left + right) / 2, top + 4));
};

// lit is the tooltip of the element of the drawing that has the halo in a panel.
const lit = scope => {
  const halo = $$(scope + ' .glimpse .halo')[0], at = `${+halo.getAttribute('x') + 4} ${+halo.getAttribute('y') + 4} `;
  return $$('.drawing [data-box]').find(g => g.dataset.box.startsWith(at))?.firstElementChild.textContent;
};

// faint lists the shown texts whose contrast, as WCAG 2 defines it, is below 4.5 to 1.
const faint = () => {
  const parse = colour => colour.match(/[\d.]+/g)?.map(Number), opaque = colour => colour && (colour[3] ?? 1) > 0;
  const luminance = colour => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
    const c = colour[i] / 255;
    return sum + weight * (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
  }, 0);
  const paper = (e, pseudo) => {
    const colour = parse(getComputedStyle(e, pseudo).backgroundColor);
    return opaque(colour) ? colour : paper(pseudo ? e : e.parentElement);
  };
  // In a drawing, the background is the last filled shape below the middle of the text.
  const shapes = new Map($$('.drawing svg').map(svg => [svg, [...svg.querySelectorAll('rect, circle')]
    .map(shape => ({shape, box: shape.getBoundingClientRect(), fill: parse(getComputedStyle(shape).fill)})).filter(s => opaque(s.fill))]));
  const fillBelow = e => {
    const box = e.getBoundingClientRect(), x = box.left + box.width / 2, y = box.top + box.height / 2;
    return shapes.get(e.ownerSVGElement).findLast(s => s.box.left < x && x < s.box.right && s.box.top < y && y < s.box.bottom &&
      s.shape.compareDocumentPosition(e) & Node.DOCUMENT_POSITION_FOLLOWING)?.fill ?? paper(e);
  };
  const found = new Set();
  let measured = 0;
  const measure = (e, pseudo, ink, behind) => {
    const [dark, light] = [luminance(parse(ink)), luminance(behind)].sort((a, b) => a - b), ratio = (light + 0.05) / (dark + 0.05);
    if (measured++, ratio < 4.5) found.add(`${e.tagName}.${e.getAttribute('class')}${pseudo} ${ratio.toFixed(2)}`);
  };
  for (const e of $$('body *').filter(e => e.checkVisibility())) {
    if (e.matches('.drawing text')) {
      measure(e, '', getComputedStyle(e).fill, fillBelow(e));
    } else if (e instanceof HTMLElement) {
      const hasText = [...e.childNodes].some(n => n.nodeType === Node.TEXT_NODE && n.data.trim());
      if (hasText || e.matches('select, [type=search]')) measure(e, '', getComputedStyle(e).color, paper(e));
      for (const pseudo of ['::before', '::after', '::placeholder']) {
        const style = getComputedStyle(e, pseudo);
        if (pseudo === '::placeholder' ? e.placeholder : !['none', 'normal', '""'].includes(style.content)) measure(e, pseudo, style.color, paper(e, pseudo));
      }
    }
  }
  return measured < 5 ? 'nothing was measured' : [...found].join('|');
};

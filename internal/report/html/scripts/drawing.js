// A drawing starts as wide as the page, unless that makes it too small to read.
function addZoom(drawing) {
  const svg = drawing.firstElementChild, natural = svg.viewBox.baseVal.width;
  const fitting = () => Math.min(1, (drawing.clientWidth - 2) / natural);
  let scale = 1, lit = null;
  function centre(x, y) {
    drawing.scrollTo(x * scale - drawing.clientWidth / 2, y * scale - drawing.clientHeight / 2);
  }
  function zoom(to) {
    const x = (drawing.scrollLeft + drawing.clientWidth / 2) / scale, y = drawing.scrollTop && (drawing.scrollTop + drawing.clientHeight / 2) / scale;
    scale = Math.max(Math.min(fitting(), 0.25), Math.min(to, 2));
    svg.setAttribute('width', natural * scale);
    centre(x, y);
  }
  drawing.before(make('div', 'controls',
    button('Zoom in', () => zoom(scale * 1.3)), button('Zoom out', () => zoom(scale / 1.3)), button('Fit width', () => zoom(fitting()))));
  zoom(Math.max(fitting(), 0.8));
  centre(Number(drawing.dataset.axis), 0);
  for (const link of document.querySelectorAll(`a[href="#${drawing.parentElement.id}"]`)) {
    link.addEventListener('click', () => {
      const box = numbers(link.dataset.box);
      lit?.remove();
      svg.firstElementChild.after(lit = halo(box)); // below the marks of findings
      centre(box[0] + Math.min(box[2], 208) / 2, box[1]);
    });
  }
}


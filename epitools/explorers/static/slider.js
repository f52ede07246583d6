// Sliders and draggable points. A slider's own input is invisible, and serves the keyboard and
// screen readers: left to itself it would jump under a finger that only meant to scroll.

const PIXELS_A_STEP = 4;

// The nearest value that a control can be moved to.
function snap(rule, value, low = rule.low, high = rule.high) {
  const rounded = rule.log && value > 0 ? Number(value.toPrecision(3)) : value;
  return clamp(Number((Math.round(rounded / rule.step) * rule.step).toPrecision(15)), low, high);
}

function stepped(rule, value, steps) {
  // A value far below one step, such as the risk of polio, moves in its own second figure.
  if (value > 0 && value < rule.step / 10) {
    const step = 10 ** (Math.floor(Math.log10(value)) - 1);
    return snap({ ...rule, step }, value + steps * step);
  }
  const size = rule.log ? Math.max(rule.step, value / 20) : rule.step;
  return snap(rule, value + steps * size);
}

function makeSlider(track, rule, move) {
  const input = track.firstElementChild;
  const [warp, unwarp] = rule.log ? [Math.log, Math.exp] : [Number, Number];
  let [low, high, value, drag] = [rule.low, rule.high, rule.low, null];
  const share = (x) => (warp(x) - warp(low)) / (warp(high) - warp(low));
  const at = (part) => unwarp(warp(low) + part * (warp(high) - warp(low)));
  const length = () => track.getBoundingClientRect().width - 14;
  const slide = (x) => snap(rule, x, low, high) !== value && move(snap(rule, x, low, high));

  // A count's slider ends at a round number that leaves room to quadruple it.
  function show(x, refit) {
    value = x;
    if (rule.open && refit) {
      const wanted = Math.max(20 * rule.step, 4 * Math.abs(x));
      const unit = 10 ** Math.floor(Math.log10(wanted));
      high = Math.min(Math.ceil(wanted / unit) * unit, rule.high);
      low = Math.max(rule.low, x < 0 ? -high : 0);
    }
    Object.assign(input, { min: low, max: high, value: x });
    track.style.setProperty("--filled", share(x));
  }
  const settle = () => value >= high && show(value, true);

  function jump(x) {
    const part = (x - track.getBoundingClientRect().left - 7) / length();
    if (Math.abs(part - share(value)) * length() > 9) slide(at(part));
  }

  track.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    const mouse = event.pointerType === "mouse";
    if (mouse) {
      event.preventDefault();
      input.focus({ preventScroll: true, focusVisible: false });
      jump(event.clientX);
    }
    drag = { x: event.clientX, y: event.clientY, from: value, begun: mouse };
    track.setPointerCapture(event.pointerId);
  });
  track.addEventListener("pointermove", ({ clientX, clientY, isPrimary }) => {
    if (!drag || !isPrimary) return;
    if (!drag.begun) {
      if (Math.abs(clientX - drag.x) < Math.max(PIXELS_A_STEP, 1.5 * Math.abs(clientY - drag.y))) return;
      // A browser holds back a finger's first few pixels. They count as one step.
      drag.x = clientX - clamp(clientX - drag.x, -16, 16) + Math.sign(clientX - drag.x) * PIXELS_A_STEP;
      drag.begun = true;
    }
    // A drag starts step by step, and then the thumb catches up with the pointer.
    const pixels = clientX - drag.x;
    const coarse = at(share(drag.from) + pixels / length()) - drag.from;
    const fine = (rule.step * pixels) / PIXELS_A_STEP;
    const pace = Math.abs(fine) < Math.abs(coarse) ? Math.min(1, Math.abs(pixels / 48) ** 4) : 1;
    slide(drag.from + fine + (coarse - fine) * pace);
  });
  track.addEventListener("pointerup", ({ clientX, clientY }) => {
    if (drag && !drag.begun && Math.abs(clientY - drag.y) < 8) jump(clientX);
    drag = null;
    settle();
  });
  track.addEventListener("pointercancel", () => {
    if (drag && drag.from !== value) move(drag.from);
    drag = null;
  });
  input.addEventListener("input", () => move(input.valueAsNumber));
  input.addEventListener("change", settle);
  return show;
}

// Each point has a path: its place in the chart for evenly spaced values of its control.
function makeHandles(picture, { controls, values, path, move, width }) {
  const handles = [...picture.querySelectorAll("[data-handle]")];
  const nearest = (items, distance) => items.reduce((x, y) => (distance(y) <= distance(x) ? y : x));

  function placesOf({ dataset }) {
    const { low, high } = controls[dataset.handle];
    const places = path(dataset.path);
    return places.map(([x, y], k) => ({ x, y, value: low + (k * (high - low)) / (places.length - 1) }));
  }

  // A finger must set off sideways, and can then go any way. Up or down, it is scrolling the page.
  function drag(handle, start) {
    const name = handle.dataset.handle;
    const [offsetX, offsetY] = offset(handle, start);
    const from = values[name];
    let begun = false;
    function begin() {
      begun = true;
      handle.focus({ preventScroll: true, focusVisible: false });
    }
    if (start.pointerType === "mouse") begin();
    handle.setPointerCapture(start.pointerId);
    handle.onpointermove = ({ clientX, clientY, isPrimary }) => {
      if (!isPrimary) return;
      if (!begun) {
        const [across, down] = [Math.abs(clientX - start.clientX), Math.abs(clientY - start.clientY)];
        if (across < Math.max(PIXELS_A_STEP, down)) return;
        begin();
      }
      const frame = picture.getBoundingClientRect();
      const scale = width() / frame.width;
      const [x, y] = [(clientX - offsetX - frame.left) * scale, (clientY - offsetY - frame.top) * scale];
      const away = (p) => Math.hypot(p.x - x, p.y - y) + 1e-6 * Math.abs(p.value - values[name]);
      move(name, snap(controls[name], nearest(placesOf(handle), away).value));
    };
    // The browser has taken the gesture for a scroll or a pinch after all.
    handle.onpointercancel = () => values[name] !== from && move(name, from);
    handle.onlostpointercapture = () => (handle.onpointermove = handle.onpointercancel = null);
  }

  function offset(handle, { clientX, clientY }) {
    const { x, y, width, height } = handle.getBoundingClientRect();
    return [clientX - x - width / 2, clientY - y - height / 2];
  }

  for (const handle of handles) {
    const name = handle.dataset.handle;
    handle.addEventListener("pointerdown", (event) => {
      if (event.button || !event.isPrimary) return;
      event.preventDefault();
      drag(nearest(handles, (other) => Math.round(Math.hypot(...offset(other, event)))), event);
    });
    handle.addEventListener("keydown", (event) => {
      const [x, y] = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
      const end = { Home: controls[name].low, End: controls[name].high }[event.key];
      if ((x === undefined && end === undefined) || event.altKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      if (end !== undefined) return move(name, end);
      // The point goes the way that the arrow does, even if its value then falls.
      const places = placesOf(handle);
      const way = Math.round(x * (places.at(-1).x - places[0].x) + y * (places.at(-1).y - places[0].y));
      move(name, stepped(controls[name], values[name], Math.sign(way || x - y) * (event.shiftKey ? 10 : 1)));
    });
  }
}

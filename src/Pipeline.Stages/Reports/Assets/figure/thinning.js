// Makes many points quick to draw without leaving any out.

// Up to this many points are each drawn where they are.
const MOST_EXACT_POINTS = 3000;

/**
 * Where a plot's points fall, in pixels from its top left corner. Points that share a pixel become one, and a column's pixels that
 * touch become one stroke, so every point is within a pixel of a mark: a lone transit or flare cadence is always drawn.
 * @param frame { x, y, width, height }: the two axes, and the size in pixels.
 * @returns { strokes, above, below }: x, top and bottom of each stroke in turn; and the columns with points off the scale.
 */
function thin(xs, ys, frame) {
  const { width, height } = frame, left = frame.x.min, top = frame.y.max;
  const xScale = width / (frame.x.max - left), yScale = height / (top - frame.y.min);
  const rows = Math.floor(height) + 1, columns = Math.floor(width) + 1;
  const hit = new Uint8Array(rows * columns), above = new Set(), below = new Set(), exact = [];
  for (let i = 0; i < xs.length; i++) {
    const x = (xs[i] - left) * xScale, y = (top - ys[i]) * yScale;
    if (!(x >= 0 && x <= width)) continue;
    if (y >= 0 && y <= height) {
      hit[(x | 0) * rows + (y | 0)] = 1;
      if (exact.length <= 3 * MOST_EXACT_POINTS) exact.push(x, y, y);
    } else if (y < 0) above.add(x | 0);
    else if (y > height) below.add(x | 0);
  }
  return { strokes: exact.length <= 3 * MOST_EXACT_POINTS ? exact : strokesThrough(hit, rows), above: [...above], below: [...below] };
}

function strokesThrough(hit, rows) {
  const strokes = [];
  for (let start = hit.indexOf(1), end; start >= 0; start = hit.indexOf(1, end)) {
    const column = Math.floor(start / rows), limit = (column + 1) * rows;
    for (end = start + 1; end < limit && hit[end];) end++;
    strokes.push(column + 0.5, (start % rows) + 0.5, ((end - 1) % rows) + 0.5);
  }
  return strokes;
}

// Runs on each recording thread of recording.js.

/** Objects cross threads as handles. */
export function setup(device, { table, columns }) {
  return { table: device.get(table), columns };
}

/** A job is a row of the table, and takes one command for each cell. */
export function record(commands, row, { state: { table, columns }, frameData: frame }) {
  for (let column = 0; column < columns; column++) {
    commands.fillBuffer(table, frame * row, (row * columns + column) * 4, 4);
  }
}

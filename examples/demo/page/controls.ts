import type { PoolStrategy } from 'lapilli';
import { DEFAULT_OBJECTS } from '../scene/scene.ts';

export interface Settings {
  readonly example: string;
  readonly threads: number;
  readonly recorders: number;
  readonly objects: number;
  readonly strategy: PoolStrategy;
  readonly width: number;
}

const form = document.querySelector('form')!;
const field = (name: keyof Settings) => form.elements.namedItem(name) as HTMLInputElement;

function showValues(): void {
  for (const output of form.querySelectorAll('output')) {
    output.value = output.parentElement!.querySelector('input')!.valueAsNumber.toLocaleString('en-US');
  }
}

function readSettings(): Settings {
  const number = (name: keyof Settings) => Number(field(name).value);
  return {
    example: field('example').value,
    threads: number('threads'),
    recorders: number('recorders'),
    objects: number('objects'),
    strategy: field('strategy').value as PoolStrategy,
    width: number('width'),
  };
}

/** Starts from this machine's defaults and the query string, such as `?objects=2000`. Gives the current settings. */
export function setUpControls(onChange: () => void): () => Settings {
  const cores = Math.min(64, navigator.hardwareConcurrency);
  field('threads').max = field('recorders').max = String(Math.max(4, cores));
  const defaults = { threads: cores, recorders: Math.min(4, cores), objects: DEFAULT_OBJECTS };
  for (const [name, value] of [...Object.entries(defaults), ...new URLSearchParams(location.search)]) {
    const input = form.elements.namedItem(name);
    if (input && 'value' in input) input.value = String(value);
  }
  showValues();

  // Dragging a thread slider would start threads at every step, so all but the object count wait for its release.
  let settings = readSettings();
  form.addEventListener('input', () => {
    showValues();
    settings = { ...settings, objects: readSettings().objects };
  });
  form.addEventListener('change', () => {
    settings = readSettings();
    onChange();
  });
  return () => settings;
}

/** Greys out every control but the example's that is not in `names`. */
export function enableOnly(names: readonly (keyof Settings)[]): void {
  for (const name of ['threads', 'recorders', 'objects', 'strategy'] as const) {
    field(name).disabled = !names.includes(name);
  }
}

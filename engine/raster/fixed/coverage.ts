import type { ShaderOutputs } from '../../shader/interface.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';

/** The samples that the alpha of output 0 keeps, one bit each: the nearest whole number of them, lowest first. */
export function alphaToCoverage(b: Builder, outputs: Pick<ShaderOutputs, 'location'>, samples: number): Value {
  const alpha = outputs.location(0, 3)!;
  let mask = b.int(0);
  for (let sample = 0; sample < samples; sample++) {
    mask = b.or(mask, b.select(b.ge(alpha, (sample + 0.5) / samples), 1 << sample, 0));
  }
  return mask;
}

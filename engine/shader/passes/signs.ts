// x86 converts and compares only signed vectors in one instruction. This uses them, in place, where signs cannot matter.
import { forEachNode, type IrFunction } from '../ir/node.ts';
import { Ranges } from './ranges.ts';

export function preferSigned(fn: IrFunction): void {
  const ranges = new Ranges(fn.lanes, 'values');
  forEachNode(fn.body, (node) => {
    const signed = node.op === 'toFloatU' ? 'toFloat' : node.op === 'ltU' ? 'lt' : undefined;
    if (signed && node.args.every((argument) => ranges.of(argument)[0] >= 0)) node.op = signed;
  });
}

// TypeScript's grammar, and so the linter's, has no decorators on functions. Kernels ask for inlining with an
// `@inline` tag at the end of a function's doc comment, and this AssemblyScript transform adds the decorator.
import { Node, NodeKind } from 'assemblyscript';
import { Transform } from 'assemblyscript/transform';

export default class extends Transform {
  /** @param {import('assemblyscript').Parser} parser */
  afterParse(parser) {
    for (const source of parser.sources.filter((candidate) => !candidate.isLibrary)) {
      for (const statement of source.statements) {
        const { kind, range } = statement;
        const before = source.text.slice(Math.max(0, range.start - 40), range.start);
        if (kind !== NodeKind.FunctionDeclaration || !/@inline\s*\*\/\s*(export\s*)?$/.test(before)) continue;
        statement.decorators = [Node.createDecorator(Node.createIdentifierExpression('inline', range), null, range)];
      }
    }
  }
}

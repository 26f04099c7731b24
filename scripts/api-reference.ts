// Writes the API reference as one Markdown page, from API Extractor's models of the public declarations.
import { ApiDeclaredItem, type ApiItem, ApiItemKind, ApiPackage } from '@microsoft/api-extractor-model';

type DocNode = NonNullable<ApiDeclaredItem['tsdocComment']>['summarySection']['nodes'][number];

function textOf(node: DocNode): string {
  if ('code' in node) return `\`${node.code}\``;
  if ('decodedText' in node) return String(node.decodedText);
  if ('text' in node) return String(node.text);
  if (node.kind === 'SoftBreak') return '\n';
  if (node.kind === 'Excerpt' && 'content' in node) return String(node.content);
  const inner = node.getChildNodes().map(textOf).join('');
  if (node.kind === 'LinkTag') return link(inner.replace(/\{@link\s*|\}/g, ''));
  return node.kind === 'Paragraph' ? `${inner.trim()}\n\n` : inner;
}

const link = (name: string) => `[\`${name}\`](#${name.toLowerCase()})`;
const cell = (text: string) => text.replace(/\s+/g, ' ').replaceAll('|', '\\|');
// API Extractor makes up a comment for a constructor that has none.
const summaryOf = ({ kind, tsdocComment }: ApiDeclaredItem) =>
  tsdocComment && kind !== ApiItemKind.Constructor ? textOf(tsdocComment.summarySection).trim() : '';
const code = (text: string) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
const declared = (items: readonly ApiItem[]) => items.filter((item) => item instanceof ApiDeclaredItem);

function signatureOf(item: ApiDeclaredItem): string {
  const text = item.excerpt.text.replace(/^(export )?(declare )?/, '').replace(/;?\s*$/, '');
  return item.kind === ApiItemKind.Variable ? `const ${text}` : text;
}

function describe(item: ApiDeclaredItem): string[] {
  const rows = declared(item.members).map(
    (member) => `| ${cell(code(signatureOf(member).replace(/\/\*.*?\*\//gs, '')))} | ${cell(summaryOf(member))} |`,
  );
  const table = rows.length > 0 ? ['| Member | |', '| --- | --- |', ...rows].join('\n') : '';
  return [`### ${item.displayName}`, `\`\`\`ts\n${signatureOf(item)}\n\`\`\``, summaryOf(item), table];
}

const KIND_ORDER = [
  ApiItemKind.Function,
  ApiItemKind.Variable,
  ApiItemKind.Class,
  ApiItemKind.Interface,
  ApiItemKind.TypeAlias,
];

/** `models` gives the model file of each module, by the name that users import. */
export function writeReference(models: Record<string, string>): string {
  const sections = Object.entries(models).flatMap(([specifier, file]) => {
    const items = declared(ApiPackage.loadFromJsonFile(file).entryPoints[0]!.members).sort(
      (a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind),
    );
    return [`## ${specifier}`, items.map((item) => link(item.displayName)).join(' · '), ...items.flatMap(describe)];
  });
  const introduction =
    'Made from the declarations by `npm run api`. [The guide](guide.md) shows how the parts fit together.';
  return `${['# API reference', introduction, ...sections].filter(Boolean).join('\n\n')}\n`;
}

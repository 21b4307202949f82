import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });

/** Public classes implement or extend these, but no user holds one. */
const INTERNAL_TYPES = ['Pass', 'SyncPass', 'AsyncPass', 'CursorSource'];

/**
 * The declarations of the exports of a program's root files and of all our own types that they name, by name. Comments, private
 * members and the files that they are in are left out, since users depend on none of those.
 */
export function signaturesOf(program: ts.Program, constructible: string[]): string {
  const checker = program.getTypeChecker();
  const seen = new Set<ts.Symbol>();
  const texts: [string, string][] = [];

  function add(given: ts.Symbol | undefined) {
    const symbol = given && given.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
    if (!symbol || seen.has(symbol) || INTERNAL_TYPES.includes(symbol.name)) return;
    seen.add(symbol);
    const declarations = (symbol.declarations ?? []).filter(isOwnTopLevel);
    if (declarations.length > 0) texts.push([symbol.name, declarations.map(print).join('\n')]);
  }

  function print(declaration: ts.Declaration) {
    const visit = (node: ts.Node) => {
      if (isInternal(node, constructible)) return undefined;
      if (ts.isIdentifier(node)) add(checker.getSymbolAtLocation(node));
      return ts.visitEachChild(node, visit, undefined);
    };
    const text = printer.printNode(ts.EmitHint.Unspecified, visit(declaration)!, declaration.getSourceFile());
    return text.replace(/^(?:export )?(?:declare )?/, '').replace(/import\("[^"]*"\)\./g, '');
  }

  for (const entry of program.getRootFileNames()) {
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!).forEach(add);
  }
  return texts
    .sort(([a, one], [b, other]) => (a + one < b + other ? -1 : 1))
    .map(([, text]) => `${text}\n`)
    .join('');
}

function isOwnTopLevel(declaration: ts.Declaration) {
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return (
    !!statement.parent &&
    ts.isSourceFile(statement.parent) &&
    !statement.parent.fileName.match(/node_modules(?!.conformist)/)
  );
}

/** Private and protected members, those under a symbol of ours, and the constructor of a class that is only a type. */
function isInternal(node: ts.Node, constructible: string[]) {
  if (ts.isConstructorDeclaration(node) && !constructible.includes(node.parent.name!.text)) return true;
  if (!ts.isClassElement(node) && !ts.isTypeElement(node)) return false;
  const isHidden = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  const { name } = node;
  return isHidden !== 0 || (!!name && ts.isComputedPropertyName(name) && ts.isIdentifier(name.expression));
}

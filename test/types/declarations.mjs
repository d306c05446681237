import { fileURLToPath } from 'node:url'
import t from 'tap'
import ts from 'typescript'
import * as imported from 'fastify-spring-validation'

const RESOLUTIONS = {
  nodenext: { module: ts.ModuleKind.NodeNext },
  bundler: { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler }
}

for (const [name, options] of Object.entries(RESOLUTIONS)) {
  t.test(`under ${name} resolution the declarations compile, and each export has an example`, async (t) => {
    const entry = fileURLToPath(new URL('../../dist/index.d.mts', import.meta.url))
    const program = ts.createProgram([entry], { ...options, strict: true, target: ts.ScriptTarget.ES2022 })
    const problems = program
      .getSourceFiles()
      .filter(({ fileName }) => !fileName.includes('/node_modules/'))
      .flatMap((file) => program.getSemanticDiagnostics(file))
    t.strictSame(
      problems.map(({ messageText }) => messageText),
      []
    )

    const checker = program.getTypeChecker()
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    const hasExample = (symbol) =>
      checker
        .getAliasedSymbol(symbol)
        .getJsDocTags()
        .some((tag) => tag.name === 'example')
    t.ok(exported.length > Object.keys(imported).length, 'types are among them')
    t.strictSame(
      exported.filter((symbol) => !hasExample(symbol)).map(({ name }) => name),
      []
    )
  })
}

// Each `name.wat` in a package's source has a `name.wasm.ts` beside it, so that users' bundlers need no setting for it.
import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import loadWabt from 'wabt'
import { root } from '../testing/paths.ts'

function textFiles(): string[] {
  const under = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name))
  return under(join(root, 'packages'))
    .flatMap(under)
    .flatMap((folder) =>
      readdirSync(join(folder, 'src'), { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.wat'))
        .map((name) => join(folder, 'src', name)),
    )
}

/** The path and the text of each generated file. */
export async function assembleAll(): Promise<[string, string][]> {
  const wabt = await loadWabt()
  return textFiles().map((path) => {
    const parsed = wabt.parseWat(path, readFileSync(path, 'utf8'), { simd: true })
    parsed.validate()
    const base64 = Buffer.from(parsed.toBinary({}).buffer).toString('base64')
    const text = `// Made from ${basename(path)} by \`npm run wasm\`.\nexport const WASM_BASE64: string =\n  '${base64}'\n`
    return [path.replace(/\.wat$/, '.wasm.ts'), text]
  })
}

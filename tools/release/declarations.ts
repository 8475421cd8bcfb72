import { isAbsolute } from 'node:path'
import { rolldown } from 'rolldown'
import { dts } from 'rolldown-plugin-dts'

/**
 * The declarations that the source `file` exports, and those of its own package that they mention, as one module.
 * Members marked `@internal` are left out.
 */
export async function bundledDeclarations(file: string): Promise<string> {
  const bundle = await rolldown({
    input: file,
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    plugins: [dts({ oxc: { stripInternal: true }, emitDtsOnly: true, tsconfig: false })],
  })
  const { output } = await bundle.generate({})
  await bundle.close()
  return output[0].code
}

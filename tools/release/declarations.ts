import { isAbsolute, join } from 'node:path'
import { rolldown } from 'rolldown'
import { dts } from 'rolldown-plugin-dts'
import { type Package, publicEntryPoints } from '../checks/packages.ts'

export interface Declarations {
  /** The import path, such as `@hashloom/libp2p/browser`. */
  readonly specifier: string
  /** What it exports, and the declarations of its own package that those mention, as one module. */
  readonly text: string
  /** The package's folder, from which the libraries that the text imports are found. */
  readonly directory: string
}

async function bundledDeclarations(file: string): Promise<string> {
  const bundle = await rolldown({
    input: file,
    checks: { bundlerTimings: false },
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    plugins: [dts({ oxc: { stripInternal: true }, emitDtsOnly: true, tsconfig: false })],
  })
  const { output } = await bundle.generate({})
  await bundle.close()
  return output[0].code
}

/** The types of each public entry of a package. Members marked `@internal` are left out. */
export function publicDeclarations(own: Package): Promise<Declarations[]> {
  const { directory } = own
  return Promise.all(
    publicEntryPoints(own).map(async ({ specifier, source }) => ({
      specifier,
      directory,
      text: await bundledDeclarations(join(directory, source)),
    })),
  )
}

import { createHash } from 'node:crypto'
import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { root } from './paths.ts'

/** These find their binaries beside themselves, so they cannot move into a bundle. */
const NATIVE = /^(koffi|lmdb|secp256k1)($|\/)/
/** So do these, which only `import` can resolve. */
const NATIVE_MODULES = /^(@libp2p\/webrtc|@chainsafe\/libp2p-quic)$/

/**
 * Turns a TypeScript program and the workspace's source into one file, which plain `node` starts quickly. With another
 * `checkout`, such as the released one, the program gets that one's packages.
 */
export async function bundleScript(script: URL, checkout: string = root): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(script)],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    conditions: ['hashloom-source'],
    banner: {
      js: "import { createRequire as __require0 } from 'node:module'; const require = __require0(import.meta.url)",
    },
    plugins: [
      {
        name: 'checkout',
        setup: (bundler) =>
          bundler.onResolve({ filter: /^@hashloom\// }, ({ path, kind, resolveDir }) =>
            resolveDir === checkout || checkout === root
              ? undefined
              : bundler.resolve(path, { kind, resolveDir: checkout }),
          ),
      },
      {
        name: 'native modules',
        setup: (bundler) =>
          bundler.onResolve({ filter: NATIVE_MODULES }, async ({ path, kind, resolveDir, pluginData }) => {
            if (pluginData === 'resolving') return undefined
            const found = await bundler.resolve(path, { kind, resolveDir, pluginData: 'resolving' })
            return { path: pathToFileURL(found.path).href, external: true }
          }),
      },
      {
        name: 'native',
        setup: (bundler) =>
          bundler.onResolve({ filter: NATIVE }, ({ path, importer, kind }) => {
            const found = createRequire(importer).resolve(path)
            return { path: kind === 'require-call' ? found : pathToFileURL(found).href, external: true }
          }),
      },
    ],
  })
  const { contents } = outputFiles[0]!
  const directory = join(root, '.cache', 'scripts')
  const path = join(directory, `${createHash('sha256').update(contents).digest('hex').slice(0, 16)}.mjs`)
  mkdirSync(directory, { recursive: true })
  writeFileSync(`${path}.${process.pid}`, contents)
  renameSync(`${path}.${process.pid}`, path)
  return path
}

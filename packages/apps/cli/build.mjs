// Bundles the command line from the workspace's source. In a bundle, a module runs only when it is imported, but V8
// still spends time on every function at start. So beside the whole there is a small one for the file commands.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { buildPage } from '../console/build.mjs'

const here = fileURLToPath(new URL('.', import.meta.url))
const dist = join(here, 'dist')
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'))

const SETTINGS = {
  absWorkingDir: here,
  bundle: true,
  write: false,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  legalComments: 'eof',
  minifyWhitespace: !process.env.HASHLOOM_DEBUG,
  lineLimit: 200,
  logLevel: 'warning',
}

/** Native modules find their binaries from their own folders. They are this package's dependencies. */
const NATIVE = ['koffi', 'node-datachannel', 'secp256k1']

/**
 * LMDB's JavaScript takes longer to find and compile than all the rest, so it is bundled, and only its binary is loaded
 * from the installed package. If that has another version, it is used whole.
 */
function lmdbPlugin() {
  const folder = dirname(dirname(createRequire(import.meta.url).resolve('lmdb')))
  const { version } = readJson(join(folder, 'package.json'))
  const installed = `__require_here.resolve('lmdb')`
  const chooser = `
    const { version } = JSON.parse(require('node:fs').readFileSync(require('node:path').resolve(${installed}, '../../package.json')))
    module.exports = version === '${version}' ? require('./node-index.js') : __require_here('lmdb')`
  return {
    name: 'lmdb',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^(lmdb|msgpackr-extract)$/ }, ({ path }) => ({ path, namespace: 'lmdb' }))
      // Values are stored as bytes, so MessagePack's own binary is never needed.
      onLoad({ filter: /./, namespace: 'lmdb' }, ({ path }) => ({
        contents: path === 'lmdb' ? chooser : 'module.exports = undefined',
        resolveDir: folder,
      }))
      onLoad({ filter: /[\\/]lmdb[\\/]native\.js$/ }, ({ path }) => ({
        contents: readFileSync(path, 'utf8').replace('fileURLToPath(import.meta.url)', installed),
      }))
    },
  }
}

/** Leaves out the other commands, and what only they or a network need. The launcher never asks this bundle for them. */
function localPlugin() {
  const { local } = readJson(join(here, 'bin', 'bundles.json'))
  return {
    name: 'local',
    setup({ onResolve }) {
      onResolve({ filter: /^\.\/(groups\/[\w-]+|setup\/network|daemon\/command)\.ts$/ }, ({ path, kind }) => {
        const wanted = kind !== 'dynamic-import' || local.includes(/^\.\/groups\/([a-z]+)/.exec(path)?.[1])
        return wanted ? undefined : { path, external: true }
      })
    },
  }
}

/** These have only ES modules. */
const NETWORK_PARTS = /^(@libp2p\/(tls|upnp-nat|webrtc)|@chainsafe\/libp2p-quic)$/

/** Large libraries that few runs need. Each gets a file of its own, which no command reads at its start. */
function apartPlugin(written) {
  return {
    name: 'apart',
    setup({ onResolve }) {
      for (const filter of [/^(jschardet|pg|prom-client|yaml)$/, NETWORK_PARTS]) {
        onResolve({ filter }, async ({ path, resolveDir }) => {
          if (!written.has(path)) written.set(path, bundleLibrary(path, resolveDir))
          await written.get(path)
          return { path: `./${basename(path)}.cjs`, external: true }
        })
      }
    },
  }
}

async function bundleLibrary(name, resolveDir) {
  const contents = NETWORK_PARTS.test(name) ? `export * from '${name}'` : `module.exports = require('${name}')`
  // The driver looks for a native twin of itself only when it is asked to.
  const { outputFiles } = await build({
    ...SETTINGS,
    stdin: { contents, resolveDir },
    external: [...NATIVE, 'pg-native'],
    define: { 'import.meta.url': '__url' },
    banner: { js: "const __url = require('node:url').pathToFileURL(__filename).href;" },
  })
  writeWhole(`${basename(name)}.cjs`, outputFiles[0].text)
}

/** Returns whether the file changed. */
function writeWhole(name, text) {
  const path = join(dist, name)
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return false
  // Whole or not at all, since another process may be starting from it.
  writeFileSync(`${path}.${process.pid}`, text)
  renameSync(`${path}.${process.pid}`, path)
  return true
}

/** Returns whether the file changed. */
async function bundle(name, plugins) {
  const { outputFiles } = await build({
    ...SETTINGS,
    entryPoints: ['src/main.ts'],
    conditions: ['hashloom-source'],
    external: NATIVE,
    plugins,
    // A script that is run from a code cache cannot use import().
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__url', 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  })
  // The launcher reads Latin-1, which is fastest, and esbuild leaves other characters in regular expressions.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  const code = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped)
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 16)
  const prelude = `'use strict';const __url = require('node:url').pathToFileURL(__filename).href, __require_here = require;`
  const text = `// ${hash}\n(function (module, exports, require, __filename, __dirname) {${prelude}\n${code}\n})\n`
  return writeWhole(name, text)
}

mkdirSync(dist, { recursive: true })
const apart = apartPlugin(new Map())
const changed = await Promise.all([
  bundle('hashloom.cjs', [lmdbPlugin(), apart]),
  bundle('local.cjs', [lmdbPlugin(), localPlugin(), apart]),
])
writeWhole('console.html', await buildPage())
if (changed.includes(true)) rmSync(join(dist, 'cache'), { recursive: true, force: true })

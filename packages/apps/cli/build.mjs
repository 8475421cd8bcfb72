// Bundles the command line from the workspace's source into one file, in which a module runs only when it is imported.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const here = fileURLToPath(new URL('.', import.meta.url))
const dist = join(here, 'dist')

/** Native modules find their binaries from their own folders. They are this package's dependencies. */
const NATIVE = ['lmdb', 'secp256k1']

const shared = {
  absWorkingDir: here,
  bundle: true,
  write: false,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  conditions: ['hashloom-source'],
  external: NATIVE,
  // A script that is run from a code cache cannot use import().
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__url', 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  legalComments: 'eof',
  minifyWhitespace: !process.env.HASHLOOM_DEBUG,
  lineLimit: 200,
  logLevel: 'warning',
}
const PRELUDE = `'use strict';const __url = require('node:url').pathToFileURL(__filename).href;`

/** Whole or not at all, since another process may be starting from it. Returns whether the file changed. */
function save(name, text) {
  const path = join(dist, name)
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return false
  writeFileSync(`${path}.${process.pid}`, text)
  renameSync(`${path}.${process.pid}`, path)
  return true
}

mkdirSync(dist, { recursive: true })
const { outputFiles } = await build({ ...shared, entryPoints: ['src/main.ts'] })
// The launcher reads the file as Latin-1, which is fastest, and esbuild leaves other characters in regular expressions.
const code = outputFiles[0].text.replace(
  /[\u0080-\uffff]/g,
  (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
)
const hash = createHash('sha256').update(code).digest('hex').slice(0, 16)
const wrapped = `// ${hash}\n(function (module, exports, require, __filename, __dirname) {${PRELUDE}\n${code}\n})\n`
if (save('hashloom.cjs', wrapped)) rmSync(join(dist, 'cache'), { recursive: true, force: true })

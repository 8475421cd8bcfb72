// Makes the page: one file, with its script and style inside it. The command line's build makes its own copy.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const here = fileURLToPath(new URL('.', import.meta.url))
const read = (...path) => readFileSync(join(here, ...path), 'utf8')

/** The text of `console.html`. */
export async function buildPage() {
  const { outputFiles } = await build({
    absWorkingDir: here,
    entryPoints: { script: 'page/main.tsx', style: 'page/style.css' },
    outdir: 'dist',
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
    logLevel: 'warning',
  })
  const output = (extension) => outputFiles.find(({ path }) => path.endsWith(extension)).text
  const libraries = Object.keys(JSON.parse(read('package.json')).devDependencies)
  const parts = {
    licences: `<!--\n${libraries.map((name) => `${name}\n\n${read('node_modules', name, 'LICENSE')}`).join('\n')}-->`,
    style: `<style>${output('.css')}</style>`,
    script: `<script>${output('.js')}</script>`,
  }
  return read('page', 'index.html').replace(/<!-- (\w+) -->/g, (_, name) => parts[name])
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  mkdirSync(join(here, 'dist'), { recursive: true })
  writeFileSync(join(here, 'dist', 'console.html'), await buildPage())
}

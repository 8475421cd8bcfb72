// Runs the bundle with V8's compiled code from an earlier run of the same command, which saves most of the start-up.
const fs = require('node:fs')
const { createRequire } = require('node:module')
const path = require('node:path')
const { Script } = require('node:vm')

const argv = process.argv.slice(2)

/** The first word of the command. Undefined if an option before it makes that unsure, which costs only speed. */
function firstWord() {
  for (let index = 0; index < argv.length; index++) {
    if (/^--(repo-dir|config-file|durability|api|api-auth|enc|encoding|timeout)$/.test(argv[index])) index++
    else if (!/^--([\w-]+=|(json|offline)$)/.test(argv[index])) return /^[a-z]+$/.exec(argv[index])?.[0]
  }
}

const word = firstWord()
const isLocal = require('./bundles.json').local.includes(word)
const filename = path.join(__dirname, '..', 'dist', isLocal ? 'local.cjs' : 'hashloom.cjs')

/** The cache only saves time, so a failure to read or write it is not the user's concern. */
function attempt(step) {
  try {
    return step()
  } catch {
    return undefined
  }
}

const source = attempt(() => fs.readFileSync(filename, 'latin1'))
if (source === undefined) {
  console.error(`Error: cannot read ${filename}; 'npm run build' makes it`)
  process.exit(1)
}

// V8 checks only the length of the source, so the bundle's hash, on its first line, is part of the name.
const build = `${source.slice(3, 19)}-${process.version}-${process.arch}`
const home = process.env.XDG_CACHE_HOME || (process.env.HOME && path.join(process.env.HOME, '.cache'))
const folders = [path.join(__dirname, '..', 'dist', 'cache'), ...(home ? [path.join(home, 'hashloom')] : [])]
const cacheFile = (folder) => path.join(folder, `${build}-${word}.v8`)

let cachedData
for (const folder of folders) cachedData ??= attempt(() => fs.readFileSync(cacheFile(folder)))
const script = new Script(source, { filename, cachedData })
const stale = cachedData === undefined || script.cachedDataRejected
// In a long run V8 drops the code that only the start has needed, and the cache would lack it for good.
if (stale) require('node:v8').setFlagsFromString('--no-flush-bytecode')

const MONTH = 30 * 24 * 3600 * 1000

/** Also clears out old files, since each upgrade leaves its own behind. */
function saveCache(folder) {
  require('node:v8').setFlagsFromString('--flush-bytecode')
  // Not recursively, which never returns under /proc.
  for (const each of [path.dirname(folder), folder]) attempt(() => fs.mkdirSync(each))
  const temporary = `${cacheFile(folder)}.${process.pid}-${Math.random().toString(36).slice(2)}`
  try {
    fs.writeFileSync(temporary, script.createCachedData(), { flush: true })
    fs.renameSync(temporary, cacheFile(folder))
  } finally {
    fs.rmSync(temporary, { force: true })
  }
  for (const name of fs.readdirSync(folder).filter((each) => each.endsWith('.v8'))) {
    attempt(
      () => Date.now() - fs.statSync(path.join(folder, name)).mtimeMs > MONTH && fs.rmSync(path.join(folder, name)),
    )
  }
  return true
}

/**
 * Node resolves no symbolic link while the last thing that it took the status of is a pipe, and so misses the packages
 * of an install made of links. Taking that of a plain file first puts this right.
 */
function mended(load) {
  return (id) => {
    if (!id.startsWith('node:')) fs.statSync(filename)
    return load(id)
  }
}
const fromBundle = createRequire(filename)
const bundleRequire = Object.assign(mended(fromBundle), { resolve: mended(fromBundle.resolve) })

const bundle = { exports: {} }
script.runInThisContext()(bundle, bundle.exports, bundleRequire, filename, path.dirname(filename))
bundle.exports.main(argv).then(({ status, topic }) => {
  // Saved after the run, so that it holds the functions that the command compiled as it went.
  if (stale && topic !== undefined && topic === word) folders.some((folder) => attempt(() => saveCache(folder)))
  process.exit(status)
})

import { existsSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { fullDisk, makeFolder } from '../folder.ts'
import { type Config, type ConfigTree, configOver, isTree, overDefaults } from './config.ts'
import { defaultConfig } from './defaults.ts'
import { parseSettings } from './json.ts'

/** A JSON file that several processes may change. While there is none, the defaults hold. */
export function fileConfig(path: string): Config {
  function read(): ConfigTree {
    let tree: unknown
    try {
      tree = parseSettings(readFileSync(path))
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return defaultConfig()
      throw new HashloomError('ERR_CORRUPT', `cannot read the configuration ${path}: ${messageOf(error)}`)
    }
    if (!isTree(tree)) throw new HashloomError('ERR_CORRUPT', `the configuration ${path} is not a JSON object`)
    return overDefaults(defaultConfig(), tree)
  }

  return configOver({
    path,
    read,
    update: (change) =>
      update(change).catch((error: unknown) => {
        throw fullDisk(path, error) ?? error
      }),
  })

  async function update(change: Parameters<Config['update']>[0]): Promise<void> {
    const { lock } = await import('proper-lockfile')
    makeFolder(dirname(path))
    const unlock = await lock(path, { realpath: false, retries: { retries: 200, minTimeout: 5, maxTimeout: 100 } })
    try {
      const tree = read()
      await replaceFile(path, `${JSON.stringify(change(tree) ?? tree, null, 2)}\n`)
    } finally {
      await unlock()
    }
  }
}

/** Copies the file, if there is one, to a name beside it that ends in `label` and the time. */
export async function backUpConfig({ path }: Config, label: string): Promise<void> {
  if (path === undefined || !existsSync(path)) return
  await replaceFile(`${path}-${label}-${Date.now()}`, readFileSync(path)).catch((error: unknown) => {
    throw fullDisk(path, error) ?? error
  })
}

/** After a crash the file is the old one or the new one. Only its owner can read it, since it may hold secrets. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  const { open, rename, writeFile } = await import('node:fs/promises')
  await writeFile(`${path}.new`, content, { mode: 0o600, flush: true })
  await rename(`${path}.new`, path)
  if (process.platform === 'win32') return
  const folder = await open(dirname(path))
  await folder.sync().finally(() => folder.close())
}

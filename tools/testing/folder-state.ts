import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** For each path under a folder, its time of change and the hash of its content: to show that nothing touched it. */
export function folderState(folder: string): Record<string, string> {
  const names = ['.', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })]
  return Object.fromEntries(
    names.map((name) => {
      const path = join(folder, name)
      const stats = statSync(path)
      return [
        name,
        `${stats.ctimeMs} ${stats.isFile() ? createHash('sha256').update(readFileSync(path)).digest('hex') : ''}`,
      ]
    }),
  )
}

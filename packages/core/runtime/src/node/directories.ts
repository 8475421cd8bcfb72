import fs from 'node:fs'
import { dirname } from 'node:path'
import { hasCode } from '@hashloom/interface'

/**
 * Makes a directory and its missing parents. Node's own recursive mkdir never returns where a parent exists and still
 * gives ENOENT, as under /proc.
 */
export function makeDirectories(path: string, mode = 0o777): void {
  if (fs.existsSync(path)) return
  if (dirname(path) !== path) makeDirectories(dirname(path), mode)
  try {
    fs.mkdirSync(path, mode)
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error
  }
}

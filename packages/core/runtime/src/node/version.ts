import { HashloomError } from '@hashloom/interface'

/**
 * Throws ERR_UNSUPPORTED on a Node that is too old. Modules are linked before any of them runs, so no module that loads
 * with the caller may import by name what an old Node lacks, such as `hash` or `crc32`.
 */
export function checkNodeVersion(): void {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)
  if (major > 20 || (major === 20 && minor >= 19)) return
  const message = `hashloom needs Node 20.19 or later, and this is Node ${process.versions.node}`
  throw new HashloomError('ERR_UNSUPPORTED', message)
}

import type { NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'

/** The node's profile, from the `Import` section. */
export function importOptions(_config: Config): NodeOptions {
  return {}
}

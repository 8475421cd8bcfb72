import type { NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import { importOptions } from './import.ts'
import { nameOptions } from './names.ts'

/** What the configuration says about a node, its storage and network apart. */
export function nodeOptions(config: Config): NodeOptions {
  return { ...importOptions(config), ...nameOptions(config), passphrase: process.env.HASHLOOM_PASSPHRASE || undefined }
}

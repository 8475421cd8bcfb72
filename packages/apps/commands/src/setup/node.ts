import type { NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'
import { importOptions } from './import.ts'
import { nameOptions } from './names.ts'

/** What the configuration says about a node, its storage and network apart. */
export function nodeOptions(config: Config, log?: Log): NodeOptions {
  return {
    ...importOptions(config),
    ...nameOptions(config, log),
    passphrase: process.env.HASHLOOM_PASSPHRASE || undefined,
  }
}

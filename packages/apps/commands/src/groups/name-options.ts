import type { ResolveNameOptions } from '@hashloom/interface'
import type { OptionsOf } from '../definition.ts'
import { parseDuration } from '../duration.ts'

export const SEARCH_OPTIONS = {
  'dht-record-count': { type: 'integer', alias: 'dhtrc', default: 16, help: 'Take the best of this many records' },
  'dht-timeout': {
    type: 'string',
    alias: 'dhtt',
    default: '1m0s',
    help: 'Or of those found in this time; 0 is no limit',
  },
} as const

export function searchOptions(options: OptionsOf<typeof SEARCH_OPTIONS> & { recursive: boolean }): ResolveNameOptions {
  return {
    recursive: options.recursive,
    recordCount: options['dht-record-count'],
    timeout: parseDuration(options['dht-timeout'], 'option "dht-timeout"'),
  }
}

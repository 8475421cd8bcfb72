import { hash } from 'node:crypto'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { seededBytes } from '../../../../tools/testing/random.ts'

export function block(label, size = 100) {
  const bytes = seededBytes(size, label)
  return { cid: CID.createV1(0x55, create(0x12, new Uint8Array(hash('sha256', bytes, 'buffer')))), bytes }
}

export const text = (value) => new TextEncoder().encode(String(value))
export const packPaths = (directory) =>
  readdirSync(join(directory, 'packs')).map((name) => join(directory, 'packs', name))
export const packBytes = (directory) => packPaths(directory).reduce((sum, path) => sum + statSync(path).size, 0)
export const journalPath = (directory) =>
  join(
    directory,
    readdirSync(directory).find((name) => name.startsWith('journal-')),
  )

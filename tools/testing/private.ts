import { type Dirent, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createNode, type HashloomNode, type NodeOptions } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import { onTestFinished } from 'vitest'
import { collect } from './streams.ts'

/** A node that is closed when the running test ends. */
export async function temporaryNode(options?: NodeOptions): Promise<HashloomNode> {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}

/** Every block that a node stores. */
export function storedCids(node: HashloomNode): Promise<CID[]> {
  return collect(node.repository.blocks.cids())
}

/** The bytes of every file under a directory. */
export function bytesUnder(directory: string): Buffer {
  const files: Dirent[] = readdirSync(directory, { recursive: true, withFileTypes: true })
  return Buffer.concat(
    files.filter((file) => file.isFile()).map((file) => readFileSync(join(file.parentPath, file.name))),
  )
}

/** The secrets that occur in `bytes`, as they are or written in hex. */
export function found(bytes: Buffer, secrets: Record<string, string | Uint8Array>): string[] {
  const occurs = (secret: Buffer): boolean => bytes.includes(secret) || bytes.includes(secret.toString('hex'))
  return Object.keys(secrets).filter((name) => occurs(Buffer.from(secrets[name]!)))
}

import { parseContentPath } from '@hashloom/dag/paths'
import type { AbortOptions } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import { BASES } from '../bases.ts'

/** The block that a path ends in. */
export async function blockAt(node: HashloomNode, text: string, options: AbortOptions): Promise<CID> {
  const path = parseContentPath(text)
  if (path.namespace !== 'ipns' && path.segments.length === 0) return path.cid
  return (await node.dag.resolve(path, options)).cid
}

/** `cid` in the version and base of the CID that `text` starts with, as Kubo prints what it has resolved. */
export function formatLike(text: string, cid: CID): string {
  const path = parseContentPath(text)
  if (path.namespace === 'ipns' || path.cid.version === 0) return cid.toString()
  const root = path.cid
  const base = BASES.find(({ name, encoder }) => name !== 'identity' && text.includes(encoder.encode(root.bytes)))
  return cid.toV1().toString(base?.encoder)
}

import { parseCid } from '@hashloom/dag/paths'
import type { BlockReader, Denylist } from '@hashloom/interface'
import { domainOfLabel, keyOf } from './labels.ts'
import type { Route } from './route.ts'

/** Rejects if the path of the request is denied, before anything is looked up for it. */
export async function checkRoute(denylist: Denylist, { namespace, root, names }: Route): Promise<void> {
  const start = namespace === 'ipfs' ? parseCid(root) : root.includes('.') || keyOf(root) ? root : domainOfLabel(root)
  await denylist.check(start)
  if (names.length > 0) await denylist.check(start, names)
}

export function checkedReader(denylist: Denylist | undefined, reader: BlockReader): BlockReader {
  if (denylist === undefined) return reader
  return {
    async get(cid, options) {
      await denylist.check(cid)
      return reader.get(cid, options)
    },
    recycle: reader.recycle?.bind(reader),
  }
}

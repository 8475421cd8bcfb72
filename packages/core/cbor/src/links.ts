import { CID } from 'multiformats/cid'

/**
 * The CID that `value` is, from any copy of `multiformats`, or else undefined. `CID.asCID` would also take some
 * ordinary maps for one, such as `{ "/": 1, "bytes": 1 }`.
 */
export function asLink(value: unknown): CID | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  const { bytes, asCID, '/': slash } = value as { bytes?: unknown; asCID?: unknown; '/'?: unknown }
  if (!(bytes instanceof Uint8Array) || !('multihash' in value)) return undefined
  return slash === bytes || asCID === value ? (CID.asCID(value) ?? undefined) : undefined
}

/** The CIDs at any depth of a decoded value, depth first. */
export function valueLinks(value: unknown): CID[] {
  const links: CID[] = []
  for (const stack = [value]; stack.length > 0; ) {
    const item = stack.pop()
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item)) continue
    const link = asLink(item)
    if (link) links.push(link)
    else
      for (const member of (item instanceof Map ? [...item.values()] : Object.values(item)).reverse())
        if (typeof member === 'object') stack.push(member)
  }
  return links
}

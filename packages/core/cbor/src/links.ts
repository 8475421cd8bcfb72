import type { CID } from 'multiformats/cid'
import { asLink } from './encode.ts'

/** The CIDs at any depth of a decoded value. */
export function valueLinks(value: unknown): CID[] {
  const links: CID[] = []
  const visit = (item: unknown): void => {
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item)) return
    const link = asLink(item)
    if (link) links.push(link)
    else for (const member of Object.values(item)) visit(member)
  }
  visit(value)
  return links
}

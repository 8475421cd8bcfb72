// `@ipld/dag-pb` puts U+FFFD in a link's name for whatever is not UTF-8, and drops a byte order mark at its start.
import { decodeName } from '@hashloom/filenames'
import { isWellFormed } from '@hashloom/text'
import * as dagPb from '@ipld/dag-pb'
import { reader } from 'protons-runtime'

/** A node's links, and a link's name, are both field 2 of their message. */
const FIELD_2 = 0x12

/** Names come as a listing of the directory gives them, with every byte kept. */
export function decodePb(bytes: Uint8Array): dagPb.PBNode {
  const node = dagPb.decode(bytes)
  secondFields(bytes).forEach((link, index) => {
    for (const name of secondFields(link)) node.Links[index]!.Name = decodeName(name)
  })
  return node
}

function secondFields(message: Uint8Array): Uint8Array[] {
  const found: Uint8Array[] = []
  for (const fields = reader(message); fields.pos < fields.len; ) {
    const tag = fields.uint32()
    if (tag === FIELD_2) found.push(fields.bytes())
    else fields.skipType(tag & 7)
  }
  return found
}

export function encodePb(value: unknown): Uint8Array {
  const bytes = dagPb.encode(value as dagPb.PBNode)
  const broken = (value as dagPb.PBNode).Links.find(({ Name = '' }) => !isWellFormed(Name))
  if (broken === undefined) return bytes
  throw new Error(`the name ${JSON.stringify(broken.Name)} has half a surrogate pair, or a byte that is not UTF-8`)
}

import { words } from '@hashloom/words'
import { CID } from 'multiformats/cid'

/** The field of an element that is not an object, such as a line of text. */
const TEXT = 'text'

/** Calls `visit` with the words of each string, number and boolean in a decoded element, and its dotted path. */
export function visitFields(value: unknown, visit: (field: string, words: string[]) => void, path?: string): void {
  if (typeof value !== 'object') visit(path ?? TEXT, words(String(value)))
  else if (Array.isArray(value)) for (const item of value) visitFields(item, visit, path)
  else if (value !== null && !(value instanceof Uint8Array) && !(value instanceof CID)) {
    for (const [key, item] of Object.entries(value))
      visitFields(item, visit, path === undefined ? key : `${path}.${key}`)
  }
}

/** So many fields get a filter of their own, in the order in which they appear. All others share the last slot. */
export const OWN_SLOTS = 31
const MAX_NAME_LENGTH = 256

/** The slot of a field's filter, or -1 if no filter has its words. */
export function slotOf(fields: readonly string[], field: string): number {
  const slot = fields.indexOf(field)
  return slot < 0 && (fields.length === OWN_SLOTS || field.length > MAX_NAME_LENGTH) ? OWN_SLOTS : slot
}

/** As `slotOf`, but adds a new field to `fields` while there is room. */
export function claimSlot(fields: string[], field: string): number {
  const slot = slotOf(fields, field)
  return slot < 0 ? fields.push(field) - 1 : slot
}

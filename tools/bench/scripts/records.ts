// The records of the compaction workloads, and what a new device does with them. It runs in Node and in a browser.
import type { HashloomNode } from '@hashloom/node'
import type { Documents } from '@hashloom/stores'

export const INDEXES = { status: 'status', updated: 'updated' } as const
export const EDITS = 3
const STATES = ['open', 'blocked', 'closed', 'done']

/** About 500 bytes, of which little would compress. */
export function record(number: number, edit: number): { _id: string; status: string; updated: number; text: string } {
  const text = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(336))))
  return { _id: `record-${number}`, status: STATES[(number + edit) % STATES.length]!, updated: 4 * number + edit, text }
}

/** Joins, and resolves once both indexes answer. The result is the same on every device that has the same state. */
export async function joinAndAsk(node: HashloomNode, invitation: string): Promise<{ seconds: number; result: string }> {
  const start = performance.now()
  const db = await node.join<Documents>(invitation, { indexes: INDEXES } as never)
  const answers = [await db.count('status', { eq: 'open' }), await db.count('updated', { gte: 400 })]
  return { seconds: (performance.now() - start) / 1000, result: answers.join() }
}

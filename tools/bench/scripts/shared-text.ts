import type { Durability } from '@hashloom/interface'
import { type CID, createNode } from '@hashloom/node'
import { YjsProvider } from '@hashloom/yjs'
import * as Y from 'yjs'
import { seededBytes } from '../../testing/random.ts'

// <directory> <durability> <keystrokes>: types a text, compacts, and prints one sample as JSON with the sizes as its note.
const [directory, durability, count] = process.argv.slice(2) as [string, Durability, string]
/** What a fast typist gets done in the provider's half second. */
const KEYS_PER_ENTRY = 5

const node = await createNode({ directory, durability })
const db = await node.collection('bench', { access: 'members' })
await db.put({ _id: 'text' })
const provider = new YjsProvider(db, 'text')
await provider.loaded
const plain = new Y.Doc()

const start = performance.now()
let cursor = 0
for (const [at, roll] of seededBytes(Number(count)).entries()) {
  // One key in 16 is a backspace, and one in 64 comes after a click elsewhere.
  if (roll % 64 === 1) cursor = Math.floor(((at * 0.6180339887) % 1) * plain.getText().length)
  const erases = roll % 16 === 0 && cursor > 0
  for (const doc of [provider.doc, plain]) {
    if (erases) doc.getText().delete(cursor - 1, 1)
    else doc.getText().insert(cursor, 'etaoin shrdlu'[roll % 13]!)
  }
  cursor += erases ? -1 : 1
  if (at % KEYS_PER_ENTRY === KEYS_PER_ENTRY - 1) await provider.flush()
}
await provider.destroy()
await db.compact()
const seconds = (performance.now() - start) / 1000

const reader = new YjsProvider(db, 'text')
await reader.loaded
if (reader.doc.getText().toString() !== plain.getText().toString()) throw new Error('the text has changed')
// The tree has all that survives, with its stamps and encrypted. The rows of dropped entries are in another.
const { tree } = (await node.dag.get((await db.compaction()).snapshots[0]!)).value as { tree: CID }
let bytes = 0
for await (const piece of node.dag.export(tree)) bytes += piece.length
const own = Y.encodeStateAsUpdate(plain).length
const note = `${bytes} bytes after compact, ${(bytes / own).toFixed(2)} times Yjs's own ${own} (target 2)`
await node.close()
console.log(JSON.stringify({ seconds, note }))

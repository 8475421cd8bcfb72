/**
 * Keeps a Yjs document in a record of a collection, so that several people can type in one text. It batches typing,
 * merges the updates at compaction, and shares cursors between members without storing them.
 *
 * @example
 * ```js
 * import { createNode } from '@hashloom/node'
 * import { YjsProvider } from '@hashloom/yjs'
 *
 * const node = await createNode()
 * const notes = await node.collection('notes')
 * await notes.put({ _id: 'plan' })
 * const provider = new YjsProvider(notes, 'plan')
 * provider.doc.getText().insert(0, 'Ship on Friday')
 * await provider.destroy()
 *
 * const again = new YjsProvider(notes, 'plan')
 * await again.loaded
 * console.log(again.doc.getText().toString()) // => Ship on Friday
 * await node.close()
 * ```
 *
 * @module
 */

export { yjsFormat } from './format.ts'
export { type TextDatabase, type YjsEvents, type YjsOptions, YjsProvider } from './provider.ts'

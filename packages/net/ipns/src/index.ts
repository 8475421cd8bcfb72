/**
 * IPNS and DNSLink: publish, resolve and republish names locally, through a network's routing and over its pubsub.
 * Installing it beside `@hashloom/node` makes `node.names` work.
 *
 * @example
 * ```js
 * import { createNames } from '@hashloom/ipns'
 * import { memoryDatastore } from '@hashloom/blockstore'
 * import { generateKey } from '@hashloom/keys'
 *
 * const key = await generateKey()
 * const names = createNames({ datastore: memoryDatastore(), keys: { get: async () => key } })
 *
 * const { name } = await names.publish('/ipfs/bafkqaatine')
 * console.log((await names.resolve(name)).path) // => /ipfs/bafkqaatine
 * await names.close()
 * ```
 *
 * @module
 */

export { type CreateNamesOptions, createNames } from './names.ts'

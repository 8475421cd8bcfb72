import { collection } from '@hashloom/collection'
import { send, testPeer } from '#testing/databases.ts'

export const peerOf = (name: string, options = {}) => testPeer(name, { storeTypes: [collection], ...options })

/** One collection that anyone may write to, on a replica for each of `options`. */
export function replicas(...options: object[]) {
  return Promise.all(
    options.map(async (own, at) => (await peerOf(`peer ${at}`)).open(collection, 'db', { write: ['*'], ...own })),
  )
}

export async function exchange(a, b) {
  await send(a, b)
  await send(b, a)
}

/** A Standard Schema from a function that names what is wrong. */
export const schemaOf = (fault: (record) => string | false) => ({
  '~standard': { version: 1, validate: (record) => (fault(record) ? { issues: [{ message: fault(record) }] } : {}) },
})

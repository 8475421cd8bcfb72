import { memoryDatastore } from '@hashloom/blockstore'
import { createNames } from '@hashloom/ipns'
import { createKeystore, openVault } from '@hashloom/keys'
import { onTestFinished } from 'vitest'

export const [A, B, C] = ['bafkqaalb', 'bafkqaalc', 'bafkqaald'].map((cid) => `/ipfs/${cid}`)

export async function openNames({ network = undefined, keys = undefined, ...options } = {}) {
  const datastore = memoryDatastore()
  const keystore = keys ?? createKeystore(await openVault(datastore))
  const names = createNames({ datastore, keys: keystore, network, ...options })
  onTestFinished(() => names.close())
  return { names, keys: keystore, datastore }
}

/** A router that keeps whatever it is given, and hands it all back, oldest last. */
export function trustingRouter() {
  const records = new Map()
  const router = {
    lookups: 0,
    failure: undefined,
    async *getRecords(key) {
      router.lookups++
      if (router.failure) throw router.failure
      yield* records.get(key.join()) ?? []
    },
    async putRecord(key, record) {
      if (router.failure) throw router.failure
      records.set(key.join(), [record, ...(records.get(key.join()) ?? [])])
    },
    records,
  }
  return router
}

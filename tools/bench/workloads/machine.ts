// What the machine can do at best, to read the other figures against.
import { hash } from 'node:crypto'
import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { loadSecp256k1, messageDigest, type Secp256k1 } from '@hashloom/keys/secp256k1'
import { seededBytes } from '../../testing/random.ts'
import type { Sample, Workload } from '../workload.ts'

function time(count: number, step: () => void, end?: () => void): Sample {
  const start = performance.now()
  for (let done = 0; done < count; done++) step()
  end?.()
  return { seconds: (performance.now() - start) / 1000 }
}

async function signing(): Promise<{ curve: Secp256k1; key: Uint8Array; digest: Uint8Array }> {
  return { curve: await loadSecp256k1(), key: seededBytes(32), digest: messageDigest(seededBytes(1000)) }
}

export const workloads: Workload[] = [
  {
    name: 'limit: native SHA-256 on one core',
    async prepare() {
      const bytes = seededBytes(1 << 20)
      return { amount: 512, unit: 'MiB', run: async () => time(512, () => hash('sha256', bytes)) }
    },
  },
  {
    name: 'limit: signatures made on one core',
    async prepare() {
      const { curve, key, digest } = await signing()
      return { amount: 5000, unit: 'signatures', run: async () => time(5000, () => curve.sign(digest, key)) }
    },
  },
  {
    name: 'limit: signatures checked on one core',
    async prepare() {
      const { curve, key, digest } = await signing()
      const check = { publicKey: curve.publicKey(key), digest, signature: curve.sign(digest, key) }
      if (!curve.verify(check)) throw new Error('the signature does not verify')
      return { amount: 5000, unit: 'signatures', run: async () => time(5000, () => curve.verify(check)) }
    },
  },
  {
    name: 'limit: plain writes to a file',
    async prepare(bench) {
      const bytes = seededBytes(1 << 20)
      return {
        amount: 512,
        unit: 'MiB',
        writes: true,
        async run(durability) {
          const fd = openSync(join(bench.directory(), 'file'), 'w')
          bench.defer(() => closeSync(fd))
          return time(
            512,
            () => writeSync(fd, bytes),
            () => durability === 'disk' && fdatasyncSync(fd),
          )
        },
      }
    },
  },
  {
    name: 'limit: appends of 600 bytes to a file',
    async prepare(bench) {
      const bytes = seededBytes(600)
      return {
        amount: 2000,
        unit: 'writes',
        writes: true,
        async run(durability) {
          const fd = openSync(join(bench.directory(), 'file'), 'w')
          bench.defer(() => closeSync(fd))
          return time(2000, () => {
            writeSync(fd, bytes)
            if (durability === 'disk') fdatasyncSync(fd)
          })
        },
      }
    },
  },
]

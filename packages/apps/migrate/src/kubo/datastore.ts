// The datastore of a stopped Kubo: blocks in flatfs, and all else in LevelDB.
import { join, resolve } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { readLevelDb } from '@hashloom/leveldb'
import { decode } from '@ipld/dag-cbor'
import { base32upper } from 'multiformats/bases/base32'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { fileBlocks } from '../block-stores.ts'
import { decoding, textAt } from '../disk.ts'
import type { KuboData, KuboPin } from './source.ts'

/** Before it, blocks were named by CID, and before version 11 pins were kept in blocks. */
const OLDEST_VERSION = 12
const RECORDS = '/ipns/'
const [RECURSIVE, DIRECT] = [0, 1]

interface Spec {
  readonly type: string
  readonly mountpoint?: string
  readonly path: string
  readonly mounts?: readonly Spec[]
}

export function storedData(directory: string): KuboData {
  const paths = storePaths(directory)
  const db = readLevelDb(paths.rest)
  return {
    blocks: fileBlocks(paths.blocks, 'kubo'),
    *pins() {
      // The indexes beside these are derived from them, and may be out of date after a crash.
      for (const [key, value] of db.entries('/pins/pin/')) yield decoding(`Kubo's ${key}`, () => decodePin(value))
    },
    async filesRoot() {
      const bytes = db.get('/local/filesroot')
      return bytes && decoding("the root of Kubo's files", () => CID.decode(bytes))
    },
    records: async () =>
      Array.from(db.entries(RECORDS), ([key, bytes]) => ({
        id: decoding(`Kubo's ${key}`, () => base58btc.baseEncode(base32upper.baseDecode(key.slice(RECORDS.length)))),
        read: async () => bytes,
      })),
    reportMissed(move) {
      let outside = 0
      for (const _ of db.entries('/filestore/')) outside++
      if (outside > 0) {
        const advice = 'start its daemon and run this again, which copies them'
        move.leave('filestore', `Kubo keeps ${outside} of its blocks in other files (add --nocopy); ${advice}`)
      }
      if (db.hasChanged()) move.leave('later changes', 'Kubo has run meanwhile; stop it, and run this again')
    },
  }
}

function decodePin(bytes: Uint8Array): KuboPin {
  // A name need not be UTF-8. It then reads with U+FFFD, as it does through Kubo's RPC.
  const { cid, mode, name = '' } = decode<{ cid: Uint8Array; mode: number; name?: string }>(bytes)
  if (mode !== RECURSIVE && mode !== DIRECT) throw new RangeError(`unknown mode ${mode}`)
  return { cid: CID.decode(cid), recursive: mode === RECURSIVE, name }
}

function storePaths(directory: string): { blocks: string; rest: string } {
  const version = Number(textAt(join(directory, 'version')))
  if (!(version >= OLDEST_VERSION)) {
    const message = `${directory} is from before Kubo 0.12; let a newer Kubo migrate it, with 'ipfs daemon --migrate'`
    throw new HashloomError('ERR_UNSUPPORTED', message)
  }
  const path = join(directory, 'datastore_spec')
  const mounts = decoding(path, () => {
    const spec: Spec = JSON.parse(textAt(path) ?? '')
    return [...(spec.mounts ?? [spec])]
  })
  const find = (mountpoint: string, type: string): Spec | undefined =>
    mounts.find((mount) => mount.mountpoint === mountpoint && mount.type === type)
  const [blocks, rest] = [find('/blocks', 'flatfs'), find('/', 'levelds')]
  if (blocks && rest && mounts.length === 2) {
    return { blocks: resolve(directory, blocks.path), rest: resolve(directory, rest.path) }
  }
  const types = mounts.map(({ type }) => type).join(' and ')
  throw new HashloomError(
    'ERR_UNSUPPORTED',
    `${directory} keeps its data in ${types}, which only Kubo can read; start 'ipfs daemon', and run this again`,
  )
}

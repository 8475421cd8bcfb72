// Other programs' block stores. All of them name a block by its multihash in base32.
import { opendirSync } from 'node:fs'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import type { LevelDb } from '@hashloom/leveldb'
import { decodeCid, RAW } from '@hashloom/unixfs'
import { base32upper } from 'multiformats/bases/base32'
import type { CID } from 'multiformats/cid'
import { BlockFiles } from './block-files.ts'
import type { BlockSource } from './blocks.ts'
import { reading } from './disk.ts'

const RAW_PREFIX = Uint8Array.of(1, RAW)
const EXTENSION = '.data'
/** Not Kubo's `.temp`, nor the `lost+found` of a disk that is mounted there. */
const SHARD = /^\w+$/

/** Helia puts a multibase's prefix before the name, and Kubo does not. */
type Naming = 'kubo' | 'helia'

function cidOf(name: string, naming: Naming): CID {
  try {
    const multihash = naming === 'kubo' ? base32upper.baseDecode(name) : base32upper.decode(name as `B${string}`)
    // From Node's pool, where `CID.create` would allocate buffers for each name.
    const { buffer, byteOffset, length } = Buffer.concat([RAW_PREFIX, multihash])
    return decodeCid(new Uint8Array(buffer, byteOffset, length))
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', "its name is not a block's hash", { cause })
  }
}

/** One file for each block, in a folder or in the folders directly under it: Kubo's flatfs and `blockstore-fs`. */
export function fileBlocks(root: string, naming: Naming): BlockSource {
  const reader = new BlockFiles()

  function* files(folder: string): Generator<[folder: string, name: string]> {
    const listing = reading(folder, () => opendirSync(folder, { bufferSize: 256 }))
    try {
      for (let entry = listing.readSync(); entry !== null; entry = listing.readSync()) {
        if (entry.name.endsWith(EXTENSION)) yield [folder, entry.name]
        else if (folder === root && !entry.isFile() && SHARD.test(entry.name)) yield* files(join(folder, entry.name))
      }
    } finally {
      listing.closeSync()
    }
  }

  return {
    recycle: (bytes) => reader.recycle(bytes),
    count() {
      let count = 0
      for (const _ of files(root)) count++
      return count
    },
    *list() {
      for (const [folder, name] of files(root)) {
        const place = `${folder}/${name}`
        yield { place, cid: () => cidOf(name.slice(0, -EXTENSION.length), naming), read: () => reader.read(place) }
      }
    },
  }
}

/** Helia's `blockstore-level`. */
export function levelBlocks(db: LevelDb): BlockSource {
  return {
    *list() {
      for (const [key, bytes] of db.entries()) {
        yield { place: `block ${key}`, cid: () => cidOf(key.slice(1), 'helia'), read: () => bytes, held: bytes.length }
      }
    },
  }
}

/**
 * Encrypted content whose key travels with its CID, in a value that is itself kept secret. It has no age header, and so
 * loads no public-key code.
 *
 * @module
 */

import { openFile } from '@hashloom/exporter'
import { type Content, createProfile, type ImportOptions, importFile } from '@hashloom/importer'
import { type BlockReader, type BlockWriter, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes, randomBytes } from '@noble/hashes/utils.js'
import { CID } from 'multiformats/cid'
import { lend } from '#cipher'
import {
  checkRange,
  decryptPayload,
  encryptPayload,
  NONCE_SIZE,
  type PayloadKey,
  plainSize,
  type Range,
} from './payload.ts'

const KEY_SIZE = 16
/** Up to this size, content is imported in one piece: for a stream, the importer sets a whole block's buffer aside. */
const SMALL = 65_536

/** A plain value that names encrypted content. Whoever has it, and is given the blocks, can read that. */
export interface Attachment {
  /** The encrypted content, as a UnixFS file. */
  readonly cid: CID
  /** The secret that decrypts this content and no other. */
  readonly key: Uint8Array
  /** The bytes of the content before it was encrypted. */
  readonly size: number
}

/** What `addAttachment` takes. */
export interface AttachmentOptions extends Pick<ImportOptions, 'onProgress' | 'signal'> {}

/** Whether a value, which may come from anybody, has the shape of an attachment. */
export function isAttachment(value: unknown): value is Attachment {
  const { cid, key, size } = (value ?? {}) as Attachment
  return (
    CID.asCID(cid) !== null &&
    key instanceof Uint8Array &&
    key.length === KEY_SIZE &&
    Number.isSafeInteger(size) &&
    size >= 0
  )
}

/** A key encrypts one content, so its nonce can follow from it, and a range read has no need of the first block. */
function payloadKey(fileKey: Uint8Array): PayloadKey {
  return { fileKey, nonce: sha256(fileKey).subarray(0, NONCE_SIZE) }
}

async function joined(pieces: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const all: Uint8Array[] = []
  for await (const piece of pieces) all.push(piece)
  return concatBytes(...all)
}

async function store(
  blocks: BlockWriter,
  content: Content,
  key: Uint8Array,
  options: AttachmentOptions,
): Promise<Attachment> {
  checkProtection('adding an attachment', options)
  const { signal, onProgress } = options
  // The same for every node, so that any member can make the same blocks again.
  const profile = createProfile({ cidVersion: 1, rawLeaves: true })
  const pieces = encryptPayload(payloadKey(key), content, { signal })
  const isSmall = content instanceof Uint8Array && content.length <= SMALL
  const { cid, size } = await importFile(blocks, isSmall ? await joined(pieces) : lend(pieces), {
    profile,
    signal,
    onProgress:
      onProgress && (({ path, bytes }) => onProgress({ path, bytes: plainSize(bytes), total: plainSize(bytes) })),
  })
  return { cid, key, size: plainSize(size) }
}

/** Encrypts content under a fresh key, and imports it. */
export function addAttachment(
  blocks: BlockWriter,
  content: Content,
  options: AttachmentOptions = {},
): Promise<Attachment> {
  return store(blocks, content, randomBytes(KEY_SIZE), options)
}

/**
 * Makes the blocks of an attachment again from its content, and resolves to false if that turns out to be another. Make
 * sure of the content first, and pass on no block after a false: two contents under one key give each other away.
 */
export async function restoreAttachment(
  blocks: BlockWriter,
  { cid, key }: Attachment,
  content: Content,
  options: AttachmentOptions = {},
): Promise<boolean> {
  return (await store(blocks, content, key, options)).cid.equals(cid)
}

/** The content, or a range of it, for which only the blocks that hold its chunks are read. */
export async function* readAttachment(
  blocks: BlockReader,
  attachment: Attachment,
  range: Range = {},
): AsyncGenerator<Uint8Array, void> {
  if (!isAttachment(attachment)) {
    throw new HashloomError('ERR_INVALID', 'an attachment is the whole of what adding it gave: { cid, key, size }')
  }
  checkRange(range)
  const { cid, key, size } = attachment
  const file = await openFile(blocks, cid, { signal: range.signal })
  const held = plainSize(file.entry.size)
  if (held !== size)
    throw new HashloomError('ERR_CORRUPT', `the attachment ${cid} holds ${held} bytes, and its value says ${size}`)
  async function* read(part: Range): AsyncGenerator<Uint8Array> {
    for await (const piece of file.stream(part)) {
      yield piece
      // It has been decrypted or copied by the time that the next is asked for.
      blocks.recycle?.(piece)
    }
  }
  yield* decryptPayload(payloadKey(key), read, range)
}

import type { Content, ImportEntries, ImportEntry } from '@hashloom/importer'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { concatBytes, randomBytes } from '@noble/hashes/utils.js'
import { armor } from 'age-encryption'
import { type AgeKeys, headerMaker, headerOpener } from './header.ts'
import { checkRange, decryptPayload, encryptPayload, NONCE_SIZE, type Range, type ReadRange } from './payload.ts'

const FIRST_LINE = 'age-encryption.org/v1\n'
const ARMOR_LINE = '-----BEGIN AGE ENCRYPTED FILE-----'
const MAX_HEADER = 4 * 1024 * 1024
/** Armor is read whole, since its lines do not say where a chunk lies. */
const MAX_ARMORED = 64 * 1024 * 1024

/** Who can read an encrypted file. */
export interface EncryptOptions extends AbortOptions {
  /** Their public keys, such as `age1…`. */
  readonly encryptTo: AgeKeys
}

/** What `decryptFile` takes. */
export interface DecryptOptions extends Range {
  /** Secret keys, such as the text of the file that `age-keygen` writes. */
  readonly identity: AgeKeys
}

function encrypter(options: EncryptOptions): (content: Content) => AsyncGenerator<Uint8Array, void> {
  checkProtection('encrypting a file', options, ['encryptTo'])
  const makeHeader = headerMaker(options.encryptTo)
  return async function* (content) {
    const { header, fileKey } = await makeHeader()
    yield header
    yield* encryptPayload({ fileKey, nonce: randomBytes(NONCE_SIZE) }, content, options)
  }
}

/** The bytes of an age file that holds `content`, under a fresh key. A bad recipient is refused at once. */
export function encryptFile(content: Content, options: EncryptOptions): AsyncGenerator<Uint8Array, void> {
  return encrypter(options)(content)
}

/** The same entries, with the content of each file encrypted. Names and the targets of symlinks stay readable. */
export function encryptEntries(entries: ImportEntries, options: EncryptOptions): ImportEntries {
  const encrypt = encrypter(options)
  if (typeof entries !== 'object' || entries === null) return entries
  const encrypted = (entry: ImportEntry): ImportEntry =>
    entry?.content === undefined ? entry : { ...entry, content: encrypt(entry.content) }
  async function* each(source: Iterable<ImportEntry> | AsyncIterable<ImportEntry>): AsyncGenerator<ImportEntry> {
    for await (const entry of source) yield encrypted(entry)
  }
  const mapped =
    'getReader' in entries
      ? entries.pipeThrough(
          new TransformStream<ImportEntry, ImportEntry>({ transform: (entry, out) => out.enqueue(encrypted(entry)) }),
        )
      : each(entries)
  return Object.assign(mapped, { depthFirst: entries.depthFirst })
}

/** The content of an age file, or a range of it. It reads the header, and then only the chunks that the range touches. */
export async function* decryptFile(source: ReadRange, options: DecryptOptions): AsyncGenerator<Uint8Array, void> {
  checkRange(options)
  const openHeader = headerOpener(options.identity)
  const { read, header, nonce } = await readStart(source, options)
  const payload: ReadRange = (range) => read({ ...range, offset: header.length + range.offset })
  yield* decryptPayload({ fileKey: await openHeader(header), nonce }, payload, options)
}

async function firstBytes(read: ReadRange, length: number, { signal }: AbortOptions): Promise<Uint8Array> {
  const pieces: Uint8Array[] = []
  for await (const piece of read({ offset: 0, length, signal })) pieces.push(piece)
  return concatBytes(...pieces)
}

/** One character for each byte, so that a position in the text is one in the file. */
const asText = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes)

async function readStart(
  read: ReadRange,
  options: AbortOptions,
): Promise<{ read: ReadRange; header: Uint8Array; nonce: Uint8Array }> {
  for (let length = 4096; length <= MAX_HEADER; length *= 4) {
    const bytes = await firstBytes(read, length, options)
    const text = asText(bytes)
    if (text.trimStart().startsWith(ARMOR_LINE)) return readStart(await withoutArmor(read, options), options)
    if (!text.startsWith(FIRST_LINE)) throw new HashloomError('ERR_INVALID', 'the file is not in the age format')
    const last = /\n--- .*\n/.exec(text)
    const size = last ? last.index + last[0].length : length
    if (size + NONCE_SIZE <= bytes.length)
      return { read, header: bytes.subarray(0, size), nonce: bytes.subarray(size, size + NONCE_SIZE) }
    if (bytes.length < length) throw new HashloomError('ERR_DECRYPT', 'the encrypted file is cut short in its header')
  }
  throw new HashloomError('ERR_LIMIT', 'the header of the encrypted file is over 4 MiB')
}

async function withoutArmor(read: ReadRange, options: AbortOptions): Promise<ReadRange> {
  const text = asText(await firstBytes(read, MAX_ARMORED + 1, options))
  if (text.length > MAX_ARMORED) {
    throw new HashloomError('ERR_LIMIT', 'a file in ASCII armor is read only up to 64 MiB; pipe it through "age -d"')
  }
  let bytes: Uint8Array
  try {
    bytes = armor.decode(text)
  } catch (cause) {
    throw new HashloomError('ERR_DECRYPT', 'the armor of the encrypted file is damaged or cut short', { cause })
  }
  return async function* ({ offset, length = bytes.length }) {
    yield bytes.subarray(offset, offset + length)
  }
}

/**
 * Encrypts content in the [age](https://age-encryption.org/v1) format, to be stored as an ordinary UnixFS file. A range
 * of it is read without the rest.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { decryptFile, encryptFile, generateAgeKeys } from '@hashloom/encrypted-file'
 * import { cat } from '@hashloom/exporter'
 * import { importFile } from '@hashloom/importer'
 *
 * const blocks = memoryBlockstore()
 * const { identity, recipient } = await generateAgeKeys()
 * const { cid } = await importFile(blocks, encryptFile('meet at noon', { encryptTo: recipient }))
 *
 * for await (const bytes of decryptFile((range) => cat(blocks, cid, range), { identity, offset: 8 })) {
 *   console.log(new TextDecoder().decode(bytes)) // => noon
 * }
 * ```
 *
 * @module
 */

export { type DecryptOptions, decryptFile, type EncryptOptions, encryptEntries, encryptFile } from './file.ts'
export { type AgeKeys, generateAgeKeys } from './header.ts'
export type { Range, ReadRange } from './payload.ts'

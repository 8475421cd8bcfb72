import { readFile } from 'node:fs/promises'
import { decryptFile, type Range } from '@hashloom/encrypted-file'
import { HashloomError, messageOf } from '@hashloom/interface'

/** The content of the one age file that `read` gives ranges of. `identity` is the path of a file of secret keys. */
export async function* catDecrypted(
  paths: readonly string[],
  read: (range: Pick<Range, 'offset' | 'length'>) => AsyncIterable<Uint8Array>,
  options: Range & { readonly identity: string },
): AsyncGenerator<Uint8Array> {
  if (paths.length !== 1) throw new HashloomError('ERR_INVALID', 'with --identity, give one path')
  if (/^AGE-SECRET-KEY-/i.test(options.identity)) {
    throw new HashloomError('ERR_INVALID', '--identity takes the name of a file that holds the key, and not the key')
  }
  const bytes = await readFile(options.identity).catch((cause) => {
    throw new HashloomError('ERR_IO', `cannot read the identity: ${messageOf(cause)}`, { cause })
  })
  const identity = new TextDecoder().decode(bytes)
  yield* decryptFile(({ offset, length }) => read({ offset, length }), { ...options, identity })
}

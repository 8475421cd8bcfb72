import { decodeName, encodeName } from '@hashloom/filenames'
import { HashloomError, messageOf } from '@hashloom/interface'
import { BASES, findBase } from '../bases.ts'
import { command, type Group } from '../definition.ts'
import { readBytes } from '../input.ts'
import { listBases } from './cid-tables.ts'

const MAX_INPUT = 64 * 1024 * 1024
/** These convert the whole input as one number, in quadratic time. */
const MAX_NUMERIC_INPUT = 64 * 1024

const encodedFile = { name: 'encoded_file', help: 'Multibase text' }
const target = { b: { type: 'string', default: 'base64url', help: 'The multibase to write' } } as const

export const commands: Group = {
  'multibase list': listBases,

  'multibase encode': command({
    summary: 'Encode data as multibase text',
    files: { name: 'file', help: 'The data' },
    options: target,
    run: async ({ options, file }) => encode(await readBytes(file(), MAX_INPUT, 'the input'), options.b),
  }),

  'multibase decode': command({
    summary: 'Decode multibase text',
    files: encodedFile,
    run: ({ file }) => decode(file()),
  }),

  'multibase transcode': command({
    summary: 'Rewrite multibase text in another base',
    files: encodedFile,
    options: target,
    run: async ({ options, file }) => encode(await decode(file()), options.b),
  }),
}

function checkSize(base: string, size: number): void {
  if (/^base(10|36|58)/.test(base) && size > MAX_NUMERIC_INPUT) {
    throw new HashloomError(
      'ERR_LIMIT',
      `${base} takes at most ${MAX_NUMERIC_INPUT} bytes; base32 and base64 take more`,
    )
  }
}

function encode(bytes: Uint8Array, name: string): Uint8Array {
  const base = findBase(name)
  checkSize(base.name, bytes.length)
  return encodeName(base.encoder.encode(bytes))
}

async function decode(source: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const text = decodeName(await readBytes(source, MAX_INPUT, 'the input')).replace(/^\ufeff|\r?\n$/g, '')
  const base = BASES.find(({ prefix }) => text.startsWith(prefix))
  if (base === undefined)
    throw new HashloomError('ERR_INVALID', 'failed to decode multibase: selected encoding not supported')
  checkSize(base.name, text.length / 2.5)
  try {
    return base.decoder.decode(text)
  } catch (error) {
    throw new HashloomError('ERR_INVALID', `failed to decode multibase: ${messageOf(error)}`)
  }
}

import { type Cipher, HashloomError } from '@hashloom/interface'
import type { OpenOptions } from './types.ts'

const MAX_REFS = 1024

export function checkOptions({ validate, encryption, referencesCount = 0 }: OpenOptions): void {
  if (validate !== undefined && typeof validate?.['~standard']?.validate !== 'function') {
    throw new HashloomError('ERR_INVALID', 'validate takes a Standard Schema, such as one of zod or valibot')
  }
  // A cipher in the wrong place would be ignored, and the data written in the clear.
  if (encryption !== undefined && encryption !== false && !isEncryption(encryption)) {
    const expected = '{ data, replication }, each a cipher such as passwordCipher() gives'
    throw new HashloomError('ERR_INVALID', `encryption is ${expected}`)
  }
  if (!Number.isInteger(referencesCount) || referencesCount < 0 || referencesCount > MAX_REFS) {
    throw new HashloomError('ERR_INVALID', `referencesCount is a whole number up to ${MAX_REFS}`)
  }
}

function isEncryption(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || 'encrypt' in value || 'then' in value) return false
  return Object.entries(value as Record<string, Cipher | undefined>).every(
    ([hook, cipher]) =>
      (hook === 'data' || hook === 'replication') &&
      (cipher === undefined || (typeof cipher?.encrypt === 'function' && typeof cipher.decrypt === 'function')),
  )
}

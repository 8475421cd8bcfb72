import { type Cipher, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { OpenOptions } from './types.ts'

const MAX_REFS = 1024

/** The options that protect a database. */
export const PROTECTIONS: readonly string[] = ['encryption', 'write', 'access']

export function checkOptions(options: OpenOptions): void {
  const { validate, encryption, referencesCount = 0 } = options
  checkProtection('a database', options, PROTECTIONS)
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

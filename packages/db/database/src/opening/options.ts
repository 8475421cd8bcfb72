import { HashloomError } from '@hashloom/interface'
import { checkEncryption, checkProtection } from '@hashloom/protection'
import type { OpenOptions } from '../open-options.ts'

const MAX_REFS = 1024

/** The options that protect a database. */
export const PROTECTIONS: readonly string[] = ['encryption', 'write', 'access']

export function checkOptions(options: OpenOptions): void {
  const { validate, encryption, referencesCount = 0 } = options
  checkProtection('a database', options, PROTECTIONS)
  if (validate !== undefined && typeof validate?.['~standard']?.validate !== 'function') {
    throw new HashloomError('ERR_INVALID', 'validate takes a Standard Schema, such as one of zod or valibot')
  }
  checkEncryption(encryption)
  if (!Number.isInteger(referencesCount) || referencesCount < 0 || referencesCount > MAX_REFS) {
    throw new HashloomError('ERR_INVALID', `referencesCount is a whole number up to ${MAX_REFS}`)
  }
}

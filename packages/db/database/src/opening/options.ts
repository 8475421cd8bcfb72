import { HashloomError, type StoreType, type UniqueControllerType } from '@hashloom/interface'
import { checkEncryption, checkProtection } from '@hashloom/protection'
import type { OpenOptions } from '../open-options.ts'

const MAX_REFS = 1024

/** The options that protect a database. */
const PROTECTIONS: readonly string[] = ['encryption', 'write', 'access']
/** Slips for those, which no store type may take for its own. */
const SLIPS = ['encrypt', 'AccessController']

/** Refuses an option that asks for protection which neither the database nor its store type gives. */
export function checkProtections(options: object | undefined, type: StoreType | undefined): void {
  const own =
    (type === undefined ? [] : type.protections) ?? Object.keys(options ?? {}).filter((name) => !SLIPS.includes(name))
  checkProtection('a database', options, [...PROTECTIONS, ...own])
}

/** Refuses what a database with members would ignore, and members for a database that was made without. */
export function checkUnique(
  address: string,
  access: UniqueControllerType,
  asked: UniqueControllerType,
  { write, encryption, autoCompact }: OpenOptions,
): void {
  if (asked.locate && asked.type !== access.type) {
    throw new HashloomError('ERR_INVALID', `${address} was made with access: '${access.type}', not '${asked.type}'`)
  }
  if (autoCompact && !access.locate) throw new HashloomError('ERR_UNSUPPORTED', "autoCompact needs access: 'members'")
  if (access.locate && (write || (encryption && (encryption.data || encryption.replication)))) {
    const own = `with access: '${access.type}', ${address} keeps its own list and keys`
    throw new HashloomError('ERR_INVALID', `${own}; leave out ${write ? 'write' : 'encryption'}`)
  }
}

export function checkOptions(options: OpenOptions): void {
  const { validate, encryption, referencesCount = 0 } = options
  if (validate !== undefined && typeof validate?.['~standard']?.validate !== 'function') {
    throw new HashloomError('ERR_INVALID', 'validate takes a Standard Schema, such as one of zod or valibot')
  }
  checkEncryption(encryption)
  if (!Number.isInteger(referencesCount) || referencesCount < 0 || referencesCount > MAX_REFS) {
    throw new HashloomError('ERR_INVALID', `referencesCount is a whole number up to ${MAX_REFS}`)
  }
}

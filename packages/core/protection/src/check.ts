import { type Cipher, HashloomError } from '@hashloom/interface'

const ENCRYPTION = /^(encr[iy]pt.*|.*encryption|.*password|pass[-_]?phrase|c[iy]pher|secret([-_]?key)?)$/i
const ACCESS = /^(access([-_]?control(ler)?)?|acl|write(rs)?|readers|private|read[-_]?only)$/i

/**
 * Throws ERR_INVALID if `options` ask for encryption or access control under a name that is not among the `honoured`
 * ones. `call` is what the error calls the function. Other unknown options pass.
 */
export function checkProtection(call: string, options: unknown, honoured: readonly string[] = []): void {
  if (typeof options !== 'object' || options === null) return
  for (const name of Object.keys(options)) {
    const value = (options as Record<string, unknown>)[name]
    if (value === undefined || value === null || value === false || honoured.includes(name)) continue
    const encrypts = ENCRYPTION.test(name) || holdsCipher(name, value)
    if (!encrypts && !ACCESS.test(name)) continue
    const outcome = encrypts
      ? `encrypt for it; ${toEncrypt(honoured)}`
      : `restrict anyone for it; ${toRestrict(honoured)}`
    throw new HashloomError('ERR_INVALID', `${call} has no option ${JSON.stringify(name)}, and would not ${outcome}`)
  }
}

function toEncrypt(honoured: readonly string[]): string {
  if (honoured.includes('encryption')) return 'use encryption: { data: passwordCipher(password) }'
  const data = 'data is encrypted by opening a database with the option encryption, or by you beforehand'
  return honoured.includes('passphrase') ? `the option passphrase encrypts private keys, and ${data}` : data
}

function toRestrict(honoured: readonly string[]): string {
  if (!honoured.includes('access')) return 'who may write to a database is set by write and access, when it is created'
  return `say who may write with ${honoured.filter((name) => ACCESS.test(name)).join(' and ')}`
}

/** The value of `encryption` under a misspelt name, or one of its members a level too high. */
function holdsCipher(name: string, value: { data?: unknown; replication?: unknown }): boolean {
  const candidates = ['data', 'replication', 'key'].includes(name) ? [value] : [value.data, value.replication]
  return candidates.some((cipher) => typeof (cipher as { encrypt?: unknown } | undefined)?.encrypt === 'function')
}

/**
 * Throws ERR_INVALID unless the value of an `encryption` option is absent, false, or `{ data, replication }` with a
 * cipher in each member that it has. A cipher in the wrong place would be ignored, and the data written in the clear.
 */
export function checkEncryption(encryption: unknown): void {
  if (encryption === undefined || encryption === false || isEncryption(encryption)) return
  const expected = '{ data, replication }, each a cipher such as passwordCipher() gives'
  throw new HashloomError('ERR_INVALID', `encryption is ${expected}`)
}

function isEncryption(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || 'encrypt' in value || 'then' in value) return false
  return Object.entries(value as Record<string, Cipher | undefined>).every(
    ([hook, cipher]) =>
      (hook === 'data' || hook === 'replication') &&
      (cipher === undefined || (typeof cipher?.encrypt === 'function' && typeof cipher.decrypt === 'function')),
  )
}

import { HashloomError } from '@hashloom/interface'

const ENCRYPTION = /^(encr[iy]pt.*|.*encryption|.*password|passphrase|c[iy]pher|secret(key)?)$/
const ACCESS = /^(access(control(ler)?)?|acl|write(rs)?|readers|private|readonly)$/

/**
 * Throws ERR_INVALID if `options` ask for encryption or access control under a name that is not among the `honoured`
 * ones. `call` is what the error calls the function. Other unknown options pass.
 */
export function checkProtection(call: string, options: unknown, honoured: readonly string[] = []): void {
  if (typeof options !== 'object' || options === null) return
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || value === null || value === false || honoured.includes(name)) continue
    const word = name.toLowerCase().replace(/[-_]/g, '')
    const refusal = `${call} has no option ${JSON.stringify(name)}`
    if (ENCRYPTION.test(word) || holdsCipher(name, value)) {
      const advice = honoured.includes('encryption')
        ? 'use encryption: { data: passwordCipher(password) }'
        : 'encrypt the data first, or open a database with the option encryption'
      throw new HashloomError('ERR_INVALID', `${refusal}, and would not encrypt anything for it; ${advice}`)
    }
    if (ACCESS.test(word)) {
      const ours = honoured.filter((other) => ACCESS.test(other))
      const advice =
        ours.length > 0
          ? `say who may write with ${ours.join(' and ')}`
          : 'who may write to a database is set by write and access, when it is created'
      throw new HashloomError('ERR_INVALID', `${refusal}, and would not restrict anyone for it; ${advice}`)
    }
  }
}

/** The value of `encryption` under a misspelt name, or one of its members a level too high. */
function holdsCipher(name: string, value: { data?: unknown; replication?: unknown }): boolean {
  const candidates = ['data', 'replication', 'key'].includes(name) ? [value] : [value.data, value.replication]
  return candidates.some((cipher) => typeof (cipher as { encrypt?: unknown } | undefined)?.encrypt === 'function')
}

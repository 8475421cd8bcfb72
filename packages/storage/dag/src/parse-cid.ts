import { HashloomError, messageOf } from '@hashloom/interface'
import { base2 } from 'multiformats/bases/base2'
import { base16, base16upper } from 'multiformats/bases/base16'
import { base32, base32upper } from 'multiformats/bases/base32'
import { base36, base36upper } from 'multiformats/bases/base36'
import { base58btc } from 'multiformats/bases/base58'
import { base64, base64pad, base64url, base64urlpad } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'

/** Base 36 and base 58 take quadratic time, so longer text is refused unread. */
const LONGEST_CID = 8192

/** The start of `text`, quoted, for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text)
}

/** A CID from its text in any common base. Throws ERR_INVALID. */
export function parseCid(input: string | CID): CID {
  if (typeof input !== 'string') {
    const cid = CID.asCID(input)
    if (cid === null) throw new HashloomError('ERR_INVALID', `invalid CID: expected a CID or text, got ${typeof input}`)
    return cid as CID
  }
  try {
    if (input.length > LONGEST_CID) throw new Error('it is too long')
    const bare = input.startsWith('Qm')
    if (bare && input.length !== 46) {
      const length = `one that starts with Qm has 46 characters, not ${input.length}`
      throw new Error(`it is ${input.length < 46 ? 'cut short' : 'too long'}: ${length}`)
    }
    const cid = bare ? CID.decode(base58btc.baseDecode(input)) : decodeMultibase(input)
    if (cid.version === 0 && !bare) throw new Error('version 0 is 46 characters that start with Qm')
    return cid
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `invalid CID ${quote(input)}: ${messageOf(cause)}`, { cause })
  }
}

function decodeMultibase(text: string): CID {
  const usual = [base32, base58btc, base36, base16, base64url, base64]
  const rare = [base32upper, base36upper, base16upper, base64urlpad, base64pad, base2]
  const base = [...usual, ...rare].find(({ prefix }) => prefix === text[0])
  if (base === undefined) throw new Error(text === '' ? 'it is empty' : 'it does not start with a known base')
  try {
    return CID.decode(base.baseDecode(text.slice(1)))
  } catch (cause) {
    throw new Error(`it is cut short or mistyped (${messageOf(cause)})`, { cause })
  }
}

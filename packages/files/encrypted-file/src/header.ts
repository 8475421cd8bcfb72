// The header of an age file: the file's key, wrapped for each recipient.
import { HashloomError, messageOf } from '@hashloom/interface'
import { Decrypter, Encrypter, generateX25519Identity, identityToRecipient } from 'age-encryption'
import { NONCE_SIZE, TAG_SIZE } from './payload.ts'

/** Keys as age writes them: one, a list, or the text of a file with one to a line and `#` before comments. */
export type AgeKeys = string | readonly string[]

function linesOf(keys: AgeKeys, option: string): string[] {
  const texts: unknown[] = [keys].flat()
  if (!texts.every((text) => typeof text === 'string')) {
    throw new HashloomError('ERR_INVALID', `${option} is a key as text, or a list of them`)
  }
  const lines = texts.flatMap((text) => text.split(/[\r\n]+/)).map((line) => line.trim())
  const found = lines.filter((line) => line !== '' && !line.startsWith('#'))
  if (found.length === 0) throw new HashloomError('ERR_INVALID', `${option} holds no key; age-keygen makes one`)
  return found
}

/** Checks the recipients, and returns what makes a header for them around a fresh key. */
export function headerMaker(to: AgeKeys): () => Promise<{ header: Uint8Array; fileKey: Uint8Array }> {
  const recipients = linesOf(to, 'the list of recipients')
  function encrypter(): Encrypter {
    const made = new Encrypter()
    for (const [index, recipient] of recipients.entries()) {
      try {
        made.addRecipient(recipient)
      } catch {
        // Neither the text nor the library's error is shown, since it may be a secret key.
        const fault = /^AGE-SECRET-KEY-/i.test(recipient)
          ? 'is a secret key; "age-keygen -y" prints the public one'
          : 'is not a whole age public key, such as age1…'
        throw new HashloomError('ERR_INVALID', `recipient ${index + 1} ${fault}`)
      }
    }
    return made
  }
  encrypter()

  return async () => {
    const made = encrypter()
    let fileKey!: Uint8Array
    // The library picks the key, and shows it only to recipients. This one adds nothing to the header.
    made.addRecipient({
      wrapFileKey(key) {
        fileKey = key
        return []
      },
    })
    const empty = await made.encrypt(new Uint8Array(0))
    return { header: empty.subarray(0, -NONCE_SIZE - TAG_SIZE), fileKey }
  }
}

/** Checks the identities, and returns what takes the file's key out of a header. */
export function headerOpener(identity: AgeKeys): (header: Uint8Array) => Promise<Uint8Array> {
  const decrypter = new Decrypter()
  for (const [index, line] of linesOf(identity, 'the identity').entries()) {
    try {
      decrypter.addIdentity(line)
    } catch {
      const fault = line.startsWith('age1') ? 'is a public key, and not' : 'is not'
      throw new HashloomError(
        'ERR_INVALID',
        `key ${index + 1} of the identity ${fault} an age secret key, such as AGE-SECRET-KEY-1…`,
      )
    }
  }
  return (header) =>
    decrypter.decryptHeader(header).catch((cause) => {
      const message = messageOf(cause).startsWith('no identity matched')
        ? 'the file is not encrypted to this identity'
        : 'the header of the encrypted file is damaged'
      throw new HashloomError('ERR_DECRYPT', message, { cause })
    })
}

/** A new secret key, and the public key that goes with it, as `age-keygen` makes them. */
export async function generateAgeKeys(): Promise<{ identity: string; recipient: string }> {
  const identity = await generateX25519Identity()
  return { identity, recipient: await identityToRecipient(identity) }
}

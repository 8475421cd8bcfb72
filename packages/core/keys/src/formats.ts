import { HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { base64pad } from 'multiformats/bases/base64'
import { formatPeerId } from './peer-id.ts'
import { decryptPkcs8, encryptPkcs8, fromPkcs8, fromSec1, toPkcs8, unknownScheme } from './pkcs8.ts'
import { type PrivateKey, privateKeyFromProtobuf, privateKeyFromRaw } from './private-key.ts'

/** What it takes to read a key file. */
export interface ImportOptions {
  /** Of an encrypted PEM file. */
  readonly passphrase?: string | undefined
}

/** The form of a key file. With `passphrase`, it is an encrypted PEM file. */
export interface ExportOptions extends ImportOptions {
  /** libp2p's `protobuf`, or `pem` for PKCS #8. The default is `protobuf`, or `pem` if there is a passphrase. */
  readonly format?: 'protobuf' | 'pem' | undefined
}

/** The content of a key file, which `importKey` and `ipfs key import` read. Without a passphrase, anyone can. */
export async function exportKey(key: PrivateKey, options: ExportOptions = {}): Promise<Uint8Array> {
  checkProtection('exporting a key', options, ['passphrase'])
  const { passphrase, format = passphrase === undefined ? 'protobuf' : 'pem' } = options
  if (format === 'protobuf' && passphrase === undefined) return key.toProtobuf()
  if (format !== 'pem') {
    throw new HashloomError('ERR_INVALID', 'a key is exported as protobuf or pem, and only pem takes a passphrase')
  }
  const plain = await toPkcs8(key)
  const label = passphrase === undefined ? 'PRIVATE KEY' : 'ENCRYPTED PRIVATE KEY'
  const body = base64pad.baseEncode(passphrase === undefined ? plain : await encryptPkcs8(plain, passphrase))
  return new TextEncoder().encode(
    `-----BEGIN ${label}-----\n${body.replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`,
  )
}

/** Reads a libp2p protobuf (as bytes or in base64), a PEM file, or the identity in the text of a Kubo config. */
export async function importKey(data: Uint8Array | string, { passphrase }: ImportOptions = {}): Promise<PrivateKey> {
  const key = await readKey(data, passphrase)
  // The numbers of an RSA key can disagree with each other, which would show only at its first use.
  const probe = new Uint8Array(1)
  if (await key.publicKey.verify(probe, await key.sign(probe))) return key
  throw new HashloomError('ERR_INVALID', 'the key is damaged: its signatures do not verify')
}

async function readKey(data: Uint8Array | string, passphrase: string | undefined): Promise<PrivateKey> {
  if (typeof data !== 'string' && !(data instanceof Uint8Array)) {
    throw new HashloomError('ERR_INVALID', 'a key to import is bytes or text')
  }
  if (typeof data !== 'string' && data[0] === 0x08) return privateKeyFromProtobuf(data)
  const text = (typeof data === 'string' ? data : new TextDecoder().decode(data)).trim()
  if (text.startsWith('{')) return fromKuboConfig(text)
  if (text.includes('-----BEGIN ')) return fromPem(text, passphrase)
  if (text.startsWith('CA')) return privateKeyFromProtobuf(fromBase64(text))
  throw new HashloomError('ERR_INVALID', 'the key is not a libp2p protobuf, a PEM file or a Kubo config')
}

function fromBase64(text: string): Uint8Array {
  try {
    return base64pad.baseDecode(text.replace(/\s/g, ''))
  } catch {
    throw new HashloomError('ERR_INVALID', 'the key is damaged: it is not valid base64')
  }
}

async function fromPem(text: string, passphrase: string | undefined): Promise<PrivateKey> {
  const begin = /-----BEGIN ((?:ENCRYPTED |RSA |EC )?PRIVATE KEY)-----/.exec(text)
  const end = begin ? text.indexOf(`-----END ${begin[1]}-----`, begin.index) : -1
  if (!begin || end < 0) throw new HashloomError('ERR_INVALID', 'the PEM file holds no whole PRIVATE KEY section')
  const body = text.slice(begin.index + begin[0].length, end)
  if (body.includes('Proc-Type')) throw unknownScheme()
  const bytes = fromBase64(body)
  if (begin[1] === 'RSA PRIVATE KEY') return privateKeyFromRaw('rsa', bytes)
  if (begin[1] === 'EC PRIVATE KEY') return fromSec1(bytes)
  return fromPkcs8(begin[1] === 'PRIVATE KEY' ? bytes : await decryptPkcs8(bytes, passphrase))
}

async function fromKuboConfig(text: string): Promise<PrivateKey> {
  let identity: { PrivKey?: unknown; PeerID?: unknown } | undefined
  try {
    identity = JSON.parse(text).Identity
  } catch {
    // Not the parser's message, which could quote the key.
    throw new HashloomError('ERR_INVALID', 'the Kubo config is not valid JSON')
  }
  if (typeof identity?.PrivKey !== 'string') {
    throw new HashloomError(
      'ERR_INVALID',
      'the config has no Identity.PrivKey: give the file, as `ipfs config` hides it',
    )
  }
  const key = await privateKeyFromProtobuf(fromBase64(identity.PrivKey))
  if (typeof identity.PeerID !== 'string' || formatPeerId(identity.PeerID) === key.id) return key
  throw new HashloomError('ERR_INVALID', `the config's key has the peer id ${key.id}, not ${identity.PeerID}`)
}

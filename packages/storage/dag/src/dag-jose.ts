// dag-jose is a JWS or a JWE, stored as dag-cbor with bytes where the value has base64url text.
import { asLink } from '@hashloom/cbor'
import { base64url } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'

type Fields = Record<string, unknown>

interface Shape {
  /** Bytes in the block, and text in the value. The first is required unless `optional` is set. */
  readonly binary: readonly string[]
  readonly optional?: boolean
  /** Holds a header, which is kept as it is. */
  readonly header?: string
  readonly list?: readonly [name: string, shape: Shape]
}

const JWS: Shape = {
  binary: ['payload'],
  list: ['signatures', { binary: ['signature', 'protected'], header: 'header' }],
}
const JWE: Shape = {
  binary: ['ciphertext', 'aad', 'iv', 'protected', 'tag'],
  header: 'unprotected',
  list: ['recipients', { binary: ['encrypted_key'], optional: true, header: 'header' }],
}

function fieldsOf(value: unknown): Fields {
  if (Object.prototype.toString.call(value) === '[object Object]') return value as Fields
  throw new Error('a JWS, a JWE, a signature and a recipient are maps')
}

function shapeOf(fields: Fields): Shape {
  if ('ciphertext' in fields) return JWE
  if ('payload' in fields) return JWS
  throw new Error('it has neither the "payload" of a JWS nor the "ciphertext" of a JWE')
}

/** `value` with `change` applied to each binary field. Throws if it has another shape. */
function convert(value: unknown, shape: Shape, change: (field: unknown, name: string) => unknown): Fields {
  const { binary, optional, header, list } = shape
  const fields = fieldsOf(value)
  if (!optional && !(binary[0]! in fields)) throw new Error(`"${binary[0]}" is missing`)
  const entries = Object.entries(fields).map(([name, field]) => {
    if (binary.includes(name)) return [name, change(field, name)]
    if (name === header) return [name, field]
    if (name !== list?.[0]) throw new Error(`${JSON.stringify(name)} is not one of its fields`)
    if (!Array.isArray(field)) throw new Error(`"${name}" is not a list`)
    return [name, field.map((each) => convert(each, list[1], change))]
  })
  return Object.fromEntries(entries)
}

function toBytes(field: unknown, name: string): Uint8Array {
  if (field instanceof Uint8Array) return field
  if (typeof field === 'string' && /^[\w-]*$/.test(field)) return base64url.baseDecode(field)
  throw new Error(`"${name}" is not base64url`)
}

function toText(field: unknown, name: string): string {
  if (field instanceof Uint8Array) return base64url.baseEncode(field)
  throw new Error(`"${name}" is not bytes`)
}

/** A payload need not be a CID. */
function linkIn(payload: unknown): CID | undefined {
  try {
    return CID.decode(payload as Uint8Array)
  } catch {
    return undefined
  }
}

/** JOSE's flattened form has the fields of its one signature or recipient at the top. A block has the general form. */
function unflattened(fields: Fields, { list }: Shape): Fields {
  const [name, { binary, header }] = list!
  const isInner = ([key]: [string, unknown]): boolean => key === header || binary.includes(key)
  const entries = Object.entries(fields)
  if (name in fields || !entries.some(isInner)) return fields
  const inner = Object.fromEntries(entries.filter(isInner))
  return { ...Object.fromEntries(entries.filter((entry) => !isInner(entry))), [name]: [inner] }
}

/** What is stored as dag-cbor for a JWS or a JWE. */
export function joseToStored(value: unknown): unknown {
  const { link, ...fields } = fieldsOf(value)
  const shape = shapeOf(fields)
  const stored = convert(unflattened(fields, shape), shape, toBytes)
  if (link !== undefined && !linkIn(stored.payload)?.equals(asLink(link))) {
    throw new Error('"link" is not the CID that "payload" holds')
  }
  return stored
}

/** The JWS or JWE of a decoded block. A payload that is a CID is also given as `link`, which paths and pins follow. */
export function joseFromStored(stored: unknown): unknown {
  const fields = fieldsOf(stored)
  const value = convert(fields, shapeOf(fields), toText)
  const link = linkIn(fields.payload)
  return link === undefined ? value : { link, ...value }
}

import { asLink } from '@hashloom/cbor'
import { HashloomError } from '@hashloom/interface'
import { checkText, decodeText } from '@hashloom/text'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagJson from '@ipld/dag-json'
import * as dagPb from '@ipld/dag-pb'
import * as cborg from 'cborg'
import type { CID } from 'multiformats/cid'
import * as json from 'multiformats/codecs/json'
import { joseFromStored, joseToStored } from './dag-jose.ts'
import { decodePb, encodePb } from './dag-pb.ts'
import { cborLinks, jsonLinks } from './scan.ts'

/** An IPLD codec. Those of `multiformats` and `@ipld/*` fit. */
export interface Codec {
  /** As in the multicodec table, such as `dag-cbor`. */
  readonly name: string
  /** Its number in that table, which the CID of each of its blocks holds. */
  readonly code: number
  /** Throws for a value that the format cannot hold. */
  encode(value: unknown): Uint8Array
  /** Throws for bytes that are not in the format. */
  decode(bytes: Uint8Array): unknown
  /** A block's links, in the order of its bytes. Without this, they are found in the decoded value. */
  links?(bytes: Uint8Array): CID[]
}

/** For blocks in formats beyond the built-in ones. */
export interface CodecOptions {
  /** Codecs of your own. They win over a built-in one with the same name or code. */
  readonly codecs?: readonly Codec[] | undefined
}

export const RAW = 0x55
export const DAG_PB = 0x70

function encodeRaw(value: unknown): Uint8Array {
  if (value instanceof Uint8Array) return value
  throw new Error('a raw block holds bytes and nothing else')
}

/** Refuses what `JSON.stringify` would drop or turn into something else. */
function encodeJson(value: unknown): Uint8Array {
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, member) {
    const original = this[key]
    if (asLink(original) !== undefined || ArrayBuffer.isView(original)) throw new Error('it has no links or bytes')
    if (member === undefined || member instanceof Map || (typeof member === 'number' && !Number.isFinite(member))) {
      throw new Error(`it has no ${String(member)}`)
    }
    return member
  })
  return new TextEncoder().encode(text)
}

/** The decoders of JSON would put U+FFFD for what is not UTF-8. Half a surrogate pair is safe there, as an escape. */
export function utf8Only(json: Uint8Array): Uint8Array {
  decodeText(json, 'its text')
  return json
}

/** Null leaves the encoding to `cborg`. */
function wellFormedOnly(text: string): null {
  checkText(text, 'a text')
  return null
}

function linkOrMap(object: object): cborg.Token[] | null {
  try {
    return dagCbor.encodeOptions.typeEncoders.Object(object)
  } catch (cause) {
    throw new Error('a map with the same value under "/" and "bytes" is taken for a link; rename a field', { cause })
  }
}

/** As `@ipld/dag-cbor` encodes, but refusing in plain words what that would change or trip over. */
export const DAG_CBOR_ENCODING: typeof dagCbor.encodeOptions & cborg.EncodeOptions = {
  ...dagCbor.encodeOptions,
  typeEncoders: { ...dagCbor.encodeOptions.typeEncoders, string: wellFormedOnly, Object: linkOrMap },
}

const encodeCbor = (value: unknown): Uint8Array => cborg.encode(value, DAG_CBOR_ENCODING)

/** Not `@hashloom/cbor`, which reads only its own form: others write floats such as 2.0, and keys in any order. */
const decodeCbor = (bytes: Uint8Array): unknown =>
  cborg.decode(dagCbor.toByteView(bytes), { ...dagCbor.decodeOptions, strictUtf8: true })

const noLinks = (): CID[] => []

const BUILT_IN: readonly Codec[] = [
  {
    name: 'dag-pb',
    code: DAG_PB,
    encode: encodePb,
    decode: decodePb,
    links: (bytes) => dagPb.decode(bytes).Links.map(({ Hash }) => Hash),
  },
  { name: 'raw', code: RAW, encode: encodeRaw, decode: (bytes) => bytes, links: noLinks },
  {
    name: 'dag-cbor',
    code: dagCbor.code,
    encode: encodeCbor,
    decode: decodeCbor,
    links: cborLinks,
  },
  {
    name: 'dag-json',
    code: dagJson.code,
    encode: dagJson.encode,
    decode: (bytes) => dagJson.decode(utf8Only(bytes)),
    links: jsonLinks,
  },
  {
    name: 'json',
    code: json.code,
    encode: encodeJson,
    decode: (bytes) => json.decode(utf8Only(bytes)),
    links: noLinks,
  },
  {
    name: 'cbor',
    code: 0x51,
    encode: (value) => cborg.encode(value, { float64: true, typeEncoders: { string: wellFormedOnly } }),
    decode: (bytes) => cborg.decode(bytes, { strictUtf8: true }),
    links: noLinks,
  },
  {
    name: 'dag-jose',
    code: 0x85,
    encode: (value) => encodeCbor(joseToStored(value)),
    decode: (bytes) => joseFromStored(decodeCbor(bytes)),
  },
]

/** The codec with this name or code, among `own` first and then the built-in ones. Throws ERR_UNKNOWN_CODEC. */
export function findCodec(nameOrCode: string | number, own: readonly Codec[] = []): Codec {
  const matches = ({ name, code }: Codec): boolean => name === nameOrCode || code === nameOrCode
  const codec = own.find(matches) ?? BUILT_IN.find(matches)
  if (codec !== undefined) return codec
  const wanted = typeof nameOrCode === 'number' ? `0x${nameOrCode.toString(16)}` : JSON.stringify(nameOrCode)
  const known = [...own, ...BUILT_IN].map(({ name }) => name).join(', ')
  throw new HashloomError('ERR_UNKNOWN_CODEC', `unknown codec ${wanted}; known are ${known}`)
}

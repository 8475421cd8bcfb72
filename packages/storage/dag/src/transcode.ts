import { HashloomError, messageOf } from '@hashloom/interface'
import * as dagCbor from '@ipld/dag-cbor'
import * as cborg from 'cborg'
import * as cborgJson from 'cborg/json'
import { encodeWith, overflowed } from './block.ts'
import { type CodecOptions, DAG_CBOR_ENCODING, findCodec, utf8Only } from './codecs.ts'
import { isTooDeep, memberOf, membersOf, tooDeep } from './values.ts'

const CBOR = ['dag-cbor', 'cbor']
const JSON_TEXT = ['dag-json', 'json']

/** A float such as 2.0, which as a number would be encoded as an integer. */
class WholeFloat {
  readonly value: number
  constructor(value: number) {
    this.value = value
  }
}

/**
 * The same data in another codec. Unlike decoding and encoding, it keeps `2.0` a float and large integers exact, so
 * the bytes are those that `ipfs dag put` stores.
 */
export function transcode(
  bytes: Uint8Array,
  from: string | number,
  to: string | number,
  options: CodecOptions = {},
): Uint8Array {
  const source = findCodec(from, options.codecs)
  const target = findCodec(to, options.codecs)
  const isBuiltIn = (codec: typeof source, names: string[]): boolean => names.some((name) => findCodec(name) === codec)
  const isText = isBuiltIn(source, JSON_TEXT)
  const input = isText ? trimmed(bytes) : bytes
  let value: unknown
  try {
    value =
      source === findCodec('json') ? cborgJson.decode(utf8Only(input), { allowBigInt: true }) : source.decode(input)
  } catch (cause) {
    if (overflowed(cause)) throw tooDeep('the input')
    throw new HashloomError('ERR_INVALID', `the input is not valid ${source.name}: ${messageOf(cause)}`, { cause })
  }
  if (isTooDeep(value)) throw tooDeep('the input')
  if (target === findCodec('json')) {
    // Only to refuse links and bytes.
    if (source !== target) encodeWith(value, target)
    const ordered = isText ? cborgJson.decode(input, { allowBigInt: true, useMaps: true }) : value
    return new TextEncoder().encode(`${indented(ordered, '\n')}\n`)
  }
  const encoded = encodeWith(value, target)
  if (!isBuiltIn(target, CBOR) || !(isText || isBuiltIn(source, CBOR))) return encoded

  const marked = decodeMarkingFloats(input, isText)
  if (marked === undefined) return encoded
  const link = DAG_CBOR_ENCODING.typeEncoders.Object
  const object = (each: object) =>
    each instanceof WholeFloat ? [new cborg.Token(cborg.Type.float, each.value)] : link(each)
  const typeEncoders = { ...DAG_CBOR_ENCODING.typeEncoders, Object: object }
  return cborg.encode(withFloats(value, marked), { ...DAG_CBOR_ENCODING, typeEncoders })
}

/** Plain JSON as Kubo writes it: a member a line, indented by tabs, with keys in the order given. */
function indented(value: unknown, newline: string): string {
  if (typeof value === 'bigint') return String(value)
  const members = membersOf(value)
  if (members.length === 0) return JSON.stringify(value)
  const isList = Array.isArray(value)
  const inner = `${newline}\t`
  const lines = members.map(
    ([key, member]) => `${inner}${isList ? '' : `${JSON.stringify(key)}: `}${indented(member, inner)}`,
  )
  return isList ? `[${lines.join()}${newline}]` : `{${lines.join()}${newline}}`
}

/** Without the byte order mark and the final white space that files often have. */
function trimmed(text: Uint8Array): Uint8Array {
  let end = text.length
  while (end > 0 && [0x20, 0x09, 0x0a, 0x0d].includes(text[end - 1]!)) end--
  return text.subarray(text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf ? 3 : 0, end)
}

/** The value with a `WholeFloat` for each such number, or undefined if it has none. */
function decodeMarkingFloats(bytes: Uint8Array, isText: boolean): unknown {
  const options = { ...dagCbor.decodeOptions, strict: false, allowIndefinite: true }
  const tokens = isText ? new cborgJson.Tokenizer(bytes, options) : new cborg.Tokenizer(bytes, options)
  let found = false
  function next(): cborg.Token {
    const token = tokens.next()
    if (!cborg.Type.equals(token.type, cborg.Type.float) || !Number.isInteger(token.value)) return token
    found = true
    return new cborg.Token(token.type, new WholeFloat(token.value))
  }
  const value = cborg.decode(bytes, {
    ...options,
    tokenizer: { next, done: () => tokens.done(), pos: () => tokens.pos() },
  })
  return found ? value : undefined
}

/** `marked` has the shape of `value`, except that from JSON its links and bytes are still maps. */
function withFloats(value: unknown, marked: unknown): unknown {
  if (marked instanceof WholeFloat) return marked
  for (const [key, member] of membersOf(value)) {
    Object.defineProperty(value, key, { value: withFloats(member, memberOf(marked, key)) })
  }
  return value
}

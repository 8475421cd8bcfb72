// Links are read from tokens rather than from the decoded value. That takes no stack however deep the value is, and it
// keeps the order of the bytes, which an object loses for keys that look like numbers.
import { decodeOptions } from '@ipld/dag-cbor'
import { type Token, Tokenizer, Type } from 'cborg'
import { Tokenizer as JsonTokenizer } from 'cborg/json'
import { CID } from 'multiformats/cid'
import { parseCid } from './parse-cid.ts'

const LINK_TAG = 42

export function cborLinks(bytes: Uint8Array): CID[] {
  // Lenient about the form of numbers, as Kubo is: a block that it can pin has the same links here.
  const tokens = new Tokenizer(bytes, { ...decodeOptions, strict: false, allowNaN: true, allowInfinity: true })
  const links: CID[] = []
  for (let expected = 1; expected > 0; expected--) {
    const { type, value } = tokens.next()
    if (Type.equals(type, Type.array)) expected += value
    else if (Type.equals(type, Type.map)) expected += 2 * value
    else if (Type.equals(type, Type.tag)) links.push(taggedLink(value, tokens.next()))
  }
  if (!tokens.done()) throw new Error('there are bytes after the value')
  return links
}

function taggedLink(tag: number, { type, value }: Token): CID {
  if (tag !== LINK_TAG) throw new Error(`tag ${tag} is not a link`)
  if (!Type.equals(type, Type.bytes) || value[0] !== 0) throw new Error('a link is not a zero followed by a CID')
  return CID.decode(value.subarray(1))
}

export function jsonLinks(bytes: Uint8Array): CID[] {
  const tokens = new JsonTokenizer(bytes, { allowBigInt: true })
  const links: CID[] = []
  /** How many tokens of `{ "/"` have just gone by. */
  let matched = 0
  let depth = 0
  do {
    const { type, value } = tokens.next()
    const isString = Type.equals(type, Type.string)
    const isMap = Type.equals(type, Type.map)
    if (matched === 2 && isString) links.push(parseCid(value))
    matched = isMap ? 1 : matched === 1 && isString && value === '/' ? 2 : 0
    if (isMap || Type.equals(type, Type.array)) depth++
    else if (Type.equals(type, Type.break)) depth--
  } while (depth > 0)
  return links
}

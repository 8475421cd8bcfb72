import { parseCid } from '@hashloom/dag/paths'
import { encodeName, percentDecode } from '@hashloom/filenames'
import { findHasher, sha256 } from '@hashloom/hashes'
import type { Hasher } from '@hashloom/interface'
import { base58btc } from 'multiformats/bases/base58'
import { toHex } from 'multiformats/bytes'
import { decode } from 'multiformats/hashes/digest'
import { hashedText, legacyText, rootKey, type Subject, subjectOf } from './subject.ts'

/** Twice a rule's place in its list, and one more if it denies. So the greatest that matches decides. */
type Rank = number

interface PathRule {
  readonly path: string
  readonly isPrefix: boolean
  readonly rank: Rank
}

/** The rules of one list. A lookup costs by the rules for one root, however long the list is. */
export class Rules {
  size = 0
  readonly #plain = new Map<string, PathRule[]>()
  /** By the hex of a SHA-256. */
  readonly #legacy = new Map<string, Rank>()
  /** For each hash function in use, by the hex of a digest. */
  readonly #hashed = new Map<Hasher, Map<string, Rank>>()

  /** Throws, and adds nothing, if `rule` is not one. */
  add(rule: string): void {
    const allows = rule.startsWith('!')
    const text = allows ? rule.slice(1) : rule
    const rank = this.size * 2 + (allows ? 0 : 1)
    if (text.startsWith('//')) this.#addHashed(text.slice(2), rank)
    else this.#addPlain(text, rank)
    this.size++
  }

  /** Whether the last rule that matches denies, or undefined if none matches. */
  async denies(subject: Subject): Promise<boolean | undefined> {
    let last = -1
    for (const { path, isPrefix, rank } of (this.#plain.size > 0 && this.#plain.get(rootKey(subject))) || []) {
      if (isPrefix ? subject.path.startsWith(path) : subject.path === path) last = rank
    }
    if (this.#legacy.size > 0) last = Math.max(last, await rankIn(this.#legacy, sha256, legacyText(subject)))
    for (const [hasher, ranks] of this.#hashed) last = Math.max(last, await rankIn(ranks, hasher, hashedText(subject)))
    return last < 0 ? undefined : last % 2 === 1
  }

  #addPlain(text: string, rank: Rank): void {
    const [, namespace, root, rest] = /^\/(ip[fn]s)\/([^/*]+)(.*)$/.exec(text) ?? []
    if (root === undefined) throw new Error('a rule starts with /ipfs/, /ipns/ or //')
    const isPrefix = rest!.endsWith('*')
    const segments = (isPrefix ? rest!.slice(0, -1) : rest!).split('/').filter(Boolean).map(percentDecode)
    const subject = subjectOf(namespace === 'ipfs' ? parseCid(root) : root, segments)
    const key = rootKey(subject)
    if (!this.#plain.has(key)) this.#plain.set(key, [])
    this.#plain.get(key)!.push({ path: subject.path, isPrefix, rank })
  }

  #addHashed(text: string, rank: Rank): void {
    if (/^[\da-f]{64}$/i.test(text)) return void this.#legacy.set(text.toLowerCase(), rank)
    const { code, digest } = decode(base58btc.baseDecode(text))
    const hasher = findHasher(code)
    if (!this.#hashed.has(hasher)) this.#hashed.set(hasher, new Map())
    this.#hashed.get(hasher)!.set(toHex(digest), rank)
  }
}

async function rankIn(ranks: ReadonlyMap<string, Rank>, hasher: Hasher, text: string): Promise<Rank> {
  return ranks.get(toHex((await hasher.digest(encodeName(text))).digest)) ?? -1
}

import { encodeValue } from '@hashloom/cbor'
import { encodeBlock } from '@hashloom/dag'
import { type AbortOptions, type Block, HashloomError, LIMITS } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { CID } from 'multiformats/cid'
import { buildFilter, distinct, hashWord } from './bloom.ts'
import { claimSlot, visitFields } from './fields.ts'
import {
  decodeElement,
  FANOUT,
  type Filter,
  type Item,
  type RootBlock,
  readBucket,
  readElement,
  readSubtrees,
  type Subtree,
  TYPE,
  VERSION,
} from './format.ts'
import { type Child, childrenOf, type Finger, type Tree, type Vocabulary } from './tree.ts'

// A subtree has filters while its children stay within these. They bound the memory of a writer, the size of a node, and
// how often a restored log has to read an element again to learn its words.
const MAX_CHILD_COUNT = 2 ** 15
const MAX_CHILD_WORDS = 2 ** 18

const MAX_INLINE_FILTER = 1024
const BUCKET_BYTES = 2 ** 20
const BATCH_BYTES = 2 ** 20

function feedsParent({ filters, count, words }: Subtree): boolean {
  return filters !== null && count <= MAX_CHILD_COUNT && words <= MAX_CHILD_WORDS
}

function union(parts: readonly Vocabulary[]): Vocabulary {
  const slots = Math.max(...parts.map((part) => part.length))
  return Array.from({ length: slots }, (_, slot) => distinct(parts.map((part) => part[slot] ?? [])))
}

function stored({ link, count, words, filters }: Child): Subtree {
  return { link, count, words, filters }
}

/** Makes the next version of a log. A full subtree never changes again, so its blocks are written as it fills. */
export class Builder {
  readonly #tree: Tree & { length: number; fields: string[]; fingers: Finger[]; tail: Item[] }
  readonly #options: AbortOptions
  #batch: Block[] = []
  #batchBytes = 0

  constructor(tree: Tree, options: AbortOptions) {
    checkProtection('a search log', options)
    options.signal?.throwIfAborted()
    this.#tree = { ...tree, fields: [...tree.fields], fingers: [...tree.fingers], tail: [...tree.tail] }
    this.#options = options
  }

  /** Gives a promise if there is something to wait for. */
  add(element: unknown): Promise<void> | undefined {
    const tree = this.#tree
    const name = `element ${tree.length}`
    const bytes = encodeValue(element, { name })
    if (bytes.length > LIMITS.blockSize) {
      throw new HashloomError('ERR_LIMIT', `${name} takes ${bytes.length} bytes; the limit is ${LIMITS.blockSize}`)
    }
    if (bytes.length * tree.bucketSize <= BUCKET_BYTES) return this.#addItem(bytes)
    return this.#write(bytes, 'raw').then(async (link) => {
      await this.#flush()
      await this.#addItem(link)
    })
  }

  async finish(): Promise<Tree> {
    await this.#flush()
    return this.#tree
  }

  /** Writes the root, and the fingers that no earlier version has written. */
  async persist(): Promise<CID> {
    const { bucketSize, length, fields, fingers, tail } = this.#tree
    const links: (CID | null)[] = []
    for (const { size, link, children } of fingers) {
      links.push(size === 0 ? null : (link ?? (await this.#write(children!.map(stored)))))
    }
    const root: RootBlock = { type: TYPE, version: VERSION, bucketSize, length, fields, fingers: links, tail }
    const cid = await this.#write(root)
    await this.#flush()
    for (const [height, finger] of fingers.entries()) finger.link = links[height] ?? undefined
    return cid
  }

  #addItem(item: Item): Promise<void> | undefined {
    this.#tree.length++
    return this.#tree.tail.push(item) === this.#tree.bucketSize ? this.#closeBucket() : undefined
  }

  /** As in counting: the bucket joins the lowest finger, and a finger that is full is carried to the next. */
  async #closeBucket(): Promise<void> {
    const tree = this.#tree
    const items = tree.tail.splice(0)
    let child = await this.#describe(await this.#write(items), items.length, await this.#wordsOf(items))
    for (let height = 0; ; height++) {
      const children = [...(await childrenOf(tree, height, this.#options)), child]
      tree.fingers[height] = children.length < FANOUT ? { size: children.length, children } : { size: 0 }
      if (children.length < FANOUT) return
      const vocabulary = children.every(feedsParent) ? await this.#wordsUnder(children) : undefined
      child = await this.#describe(await this.#write(children.map(stored)), child.count * FANOUT, vocabulary)
    }
  }

  async #wordsOf(items: readonly Item[]): Promise<Vocabulary> {
    const slots: number[][] = []
    const collect = (field: string, words: string[]): void => {
      const slot = claimSlot(this.#tree.fields, field)
      slots[slot] ??= []
      for (const word of words) slots[slot].push(hashWord(word))
    }
    for (const item of items) {
      visitFields(
        item instanceof Uint8Array ? decodeElement(item) : await readElement(this.#tree.blocks, item, this.#options),
        collect,
      )
    }
    return Array.from(slots, (hashes) => distinct([hashes ?? []]))
  }

  /** Filters of different sizes cannot be joined, so subtrees from before a restore are read again. */
  async #wordsUnder(children: readonly Child[]): Promise<Vocabulary> {
    const { blocks, bucketSize } = this.#tree
    const parts: Vocabulary[] = []
    for (const child of children) {
      if (child.vocabulary !== undefined) parts.push(child.vocabulary)
      else if (child.count === bucketSize)
        parts.push(await this.#wordsOf(await readBucket(blocks, child, this.#options)))
      else
        parts.push(
          await this.#wordsUnder(await readSubtrees(blocks, child.link, FANOUT, child.count / FANOUT, this.#options)),
        )
    }
    return union(parts)
  }

  async #describe(link: CID, count: number, vocabulary: Vocabulary | undefined): Promise<Child> {
    const words = vocabulary?.reduce((sum, hashes) => sum + hashes.length, 0) ?? 0
    if (vocabulary === undefined || words > MAX_CHILD_WORDS * FANOUT) return { link, count, words: 0, filters: null }
    const filters: Filter[] = []
    for (const hashes of vocabulary) filters.push(hashes.length === 0 ? null : await this.#writeFilter(hashes))
    const subtree = { link, count, words, filters }
    return feedsParent(subtree) ? { ...subtree, vocabulary } : subtree
  }

  async #writeFilter(hashes: Uint32Array): Promise<Filter> {
    const pages = buildFilter(hashes)
    if (pages[0]!.length <= MAX_INLINE_FILTER) return pages[0]!
    const links: CID[] = []
    for (const page of pages) links.push(await this.#write(page, 'raw'))
    return links
  }

  async #write(value: unknown, codec = 'dag-cbor'): Promise<CID> {
    const block = await encodeBlock(value, { codec })
    this.#batch.push(block)
    this.#batchBytes += block.bytes.length
    if (this.#batchBytes >= BATCH_BYTES) await this.#flush()
    return block.cid
  }

  async #flush(): Promise<void> {
    const batch = this.#batch
    const { blocks } = this.#tree
    if (batch.length === 0) return
    if (blocks.putMany === undefined)
      throw new HashloomError('ERR_INVALID', 'the blocks of this search log are read-only')
    this.#batch = []
    this.#batchBytes = 0
    await blocks.putMany(batch, this.#options)
  }
}

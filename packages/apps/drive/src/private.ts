// The files of a private drive. Each is known by the CID of its plain content, which only members see and which is never
// stored, and is kept as an attachment.
import { walk } from '@hashloom/dag'
import { type Attachment, addAttachment, readAttachment, restoreAttachment } from '@hashloom/encrypted-file/attachment'
import { type Content, contentBytes, createWriter, type ImportOptions, importFile } from '@hashloom/importer'
import {
  type AbortOptions,
  type BlockReader,
  type BlockWriter,
  hasCode,
  type Lease,
  type Profile,
  type Repository,
  type StoreReader,
  type StoreWriter,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { type Leaf, leafOf } from './operation.ts'

/**
 * `<plain CID> <encrypted CID>` → the attachment.
 * A writer can claim anything here, so each use checks its row.
 */
const ENCRYPTED = 'encrypted'
/** Up to this size, two passes over content cost less than a stream. */
const SMALL = 65_536

export const NOWHERE: BlockWriter = { putMany: async () => {}, borrows: true }

/** Where a drive has the function that gives its `PrivateFiles`, or undefined if it is not private. */
export const PRIVATE_FILES: unique symbol = Symbol('private files')

export async function noteEncrypted(state: StoreWriter, { cid, encrypted }: Leaf): Promise<void> {
  if (encrypted !== undefined) await state.table<Attachment>(ENCRYPTED).set(`${cid} ${encrypted.cid}`, encrypted)
}

type Options = Pick<ImportOptions, 'signal' | 'onProgress'>

export class PrivateFiles {
  /** The repository, in the drive's scope. */
  readonly repository: Repository
  readonly #state: StoreReader
  readonly #profile: Profile

  constructor(repository: Repository, state: StoreReader, profile: Profile) {
    this.repository = repository
    this.#state = state
    this.#profile = profile
  }

  /** Encrypts content. What the drive has had before keeps its key and its blocks, and so is not sent to anybody again. */
  async add(lease: Lease, content: Content, options: Options): Promise<Leaf> {
    const { signal } = options
    if (
      typeof content === 'string' ||
      ArrayBuffer.isView(content) ||
      content instanceof ArrayBuffer ||
      content instanceof Blob
    ) {
      const plain = await importFile(NOWHERE, content, { profile: this.#profile, signal })
      return (await this.again(lease, plain, () => content, options)) ?? this.fresh(lease, content, options)
    }
    const leaf = await this.fresh(lease, content, options)
    return (await this.again(lease, leaf, () => readAttachment(lease, leaf.encrypted!, { signal }), { signal })) ?? leaf
  }

  /** Encrypts content under a new key, and hashes it in the same pass. */
  async fresh(blocks: BlockWriter, content: Content, options: Options): Promise<Leaf> {
    const { signal } = options
    if (content instanceof Uint8Array && content.length <= SMALL) {
      // A copy, or a caller that changes its array meanwhile would give the two passes different bytes.
      const bytes = new Uint8Array(content)
      const link = await importFile(NOWHERE, bytes, { profile: this.#profile, signal })
      return leafOf({ ...link, encrypted: await addAttachment(blocks, bytes, options) })
    }
    const plain = createWriter(NOWHERE, { profile: this.#profile, signal }).file()
    async function* hashed(): AsyncGenerator<Uint8Array> {
      const bytes = contentBytes(content, { signal })
      for await (const piece of bytes instanceof Uint8Array ? [bytes] : bytes) {
        await plain.write(piece)
        yield piece
      }
    }
    const encrypted = await addAttachment(blocks, hashed(), options)
    return leafOf({ ...(await plain.close()), encrypted })
  }

  /** Stores the blocks that the drive knows for `plain`, whose content `open` gives. Undefined if it knows none that fit. */
  async again(blocks: BlockWriter, plain: Leaf, open: () => Content, options: Options): Promise<Leaf | undefined> {
    for (const encrypted of await this.#known(plain.cid, options)) {
      if (await restoreAttachment(blocks, encrypted, open(), options)) return leafOf({ ...plain, encrypted })
    }
    return undefined
  }

  /** The attachment that really holds the content with this CID, for a caller that has nothing but the CID. */
  async find(
    blocks: (root: CID) => BlockReader & { close(): void },
    cid: CID,
    { signal }: AbortOptions,
  ): Promise<Attachment | undefined> {
    for (const encrypted of await this.#known(cid, { signal })) {
      const session = blocks(encrypted.cid)
      const content = readAttachment(session, encrypted, { signal })
      const plain = await importFile(NOWHERE, content, { profile: this.#profile, signal }).finally(() =>
        session.close(),
      )
      if (plain.cid.equals(cid)) return encrypted
    }
    return undefined
  }

  /** Whether the repository has a file's content: its first block, or with `whole` all of them. */
  async holds({ cid, encrypted }: Leaf, whole: boolean, { signal }: AbortOptions): Promise<boolean> {
    const { blocks } = this.repository
    for (const { cid: root } of encrypted ? [encrypted] : await this.#known(cid, { signal })) {
      if (whole ? await isWhole(blocks, root, { signal }) : await blocks.has(root, { signal })) return true
    }
    return false
  }

  async #known(cid: CID, { signal }: AbortOptions): Promise<Attachment[]> {
    const found: Attachment[] = []
    for await (const { value } of this.#state
      .table<Attachment>(ENCRYPTED)
      .range({ prefix: `${cid} `, limit: 4 }, { signal }))
      found.push(value)
    return found
  }
}

export async function isWhole(blocks: BlockReader, root: CID, options: AbortOptions): Promise<boolean> {
  try {
    for await (const _ of walk(blocks, [root], options));
    return true
  } catch (error) {
    if (hasCode(error, 'ERR_NOT_FOUND') || hasCode(error, 'ERR_CORRUPT')) return false
    throw error
  }
}

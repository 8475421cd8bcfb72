// The layout is the one that Kubo's `tar` had. The root's data is "ipfs/tar". Each entry is a node whose data is its
// header. It links to its content as "data", and to each entry in it by that entry's name after a hyphen.
import { type TarMember, tarMembers } from '@hashloom/exporter/node'
import { encodeName } from '@hashloom/filenames'
import { createProfile, importFile } from '@hashloom/importer'
import { type AbortOptions, HashloomError, type Lease } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { withLease } from '@hashloom/repository'
import { command, type Group } from '../definition.ts'
import { contentOf } from '../input.ts'
import type { NamedLink } from './ls-links.ts'
import { blockOf, cumulativeSize, decodeObject, encodeObject, isObject, type ObjectNode } from './object-nodes.ts'

const MARK = Buffer.from('ipfs/tar')
const RECORD = 512
const MAX_DEPTH = 1024

interface Tree {
  header?: Uint8Array
  content?: NamedLink | undefined
  isLeaf?: boolean
  readonly children: Map<string, Tree>
}

const namesOf = (path: string): string[] => path.split('/').filter((name) => name !== '')
/** Entries come back in the order of these. */
const orderOf = (path: string): Uint8Array => encodeName(namesOf(path).join('\0'))

/** The place for an entry. It refuses what `tar cat` could not give back so that it extracts to the same files. */
function placeOf(root: Tree, { path, hardLink, isDirectory }: TarMember): Tree {
  function refuse(problem: string): never {
    const advice = "'hashloom add' stores any archive as it is"
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(path)} ${problem}; ${advice}`)
  }
  const names = namesOf(path)
  if (names.length > MAX_DEPTH) refuse(`is over ${MAX_DEPTH} names deep`)
  if (hardLink !== undefined && Buffer.compare(orderOf(path), orderOf(hardLink)) < 0) {
    refuse('is a hard link that would come back before its target; make the archive with --sort=name')
  }
  let tree = root
  for (const name of names.length === 0 ? [''] : names) {
    if (tree.isLeaf) refuse('lies under an entry that is no directory')
    if (!tree.children.has(name)) tree.children.set(name, { children: new Map() })
    tree = tree.children.get(name)!
  }
  if (tree.isLeaf || (!isDirectory && (tree.header || tree.children.size > 0))) refuse('is in the archive twice')
  return tree
}

async function store(lease: Lease, name: string, tree: Tree, abort: AbortOptions): Promise<NamedLink> {
  const links = tree.content ? [tree.content] : []
  for (const [child, below] of tree.children) links.push(await store(lease, `-${child}`, below, abort))
  const block = await encodeObject({ data: tree.header, links })
  await lease.putMany([block], abort)
  return { name, cid: block.cid, tsize: cumulativeSize(block) }
}

async function* entriesUnder(
  node: HashloomNode,
  parent: ObjectNode,
  abort: AbortOptions,
  depth = 0,
): AsyncGenerator<Uint8Array> {
  if (depth > MAX_DEPTH) throw new HashloomError('ERR_LIMIT', `the archive is over ${MAX_DEPTH} names deep`)
  for (const { name, cid } of parent.links) {
    if (name === 'data') {
      let size = 0
      for await (const chunk of node.cat(cid, abort)) {
        size += chunk.length
        yield chunk
      }
      yield new Uint8Array((RECORD - (size % RECORD)) % RECORD)
    } else {
      const entry = decodeObject(await blockOf(node, cid, abort))
      if (entry.data !== undefined) yield entry.data
      yield* entriesUnder(node, entry, abort, depth + 1)
    }
  }
}

export const commands: Group = {
  'tar add': command({
    summary: 'Store a tar archive entry by entry, so that archives share the blocks of their files',
    files: { name: 'file', help: 'An archive that is not compressed; standard input if there is none' },
    options: { pin: { type: 'boolean', default: true, help: 'Pin it, so that no collection takes it' } },
    async run({ files, options, node, signal, formatCid }) {
      const opened = await node()
      const profile = createProfile({ chunker: 'rabin' })
      for await (const file of files) {
        return withLease(opened.repository, async (lease) => {
          const root: Tree = { header: MARK, children: new Map() }
          for await (const member of tarMembers(contentOf(file))) {
            const place = placeOf(root, member)
            const added = member.size > 0 ? await importFile(lease, member.content, { profile, signal }) : undefined
            place.header = member.header
            place.isLeaf = !member.isDirectory
            place.content = added && { name: 'data', cid: added.cid, tsize: added.tsize }
          }
          const { cid } = await store(lease, '', root, { signal })
          if (options.pin) await opened.pins.add(cid, { signal })
          return { Name: file.path, Hash: formatCid(cid) }
        })
      }
      throw new HashloomError('ERR_INVALID', 'expected a file argument')
    },
    text: ({ Hash }) => `${Hash}\n`,
  }),

  'tar cat': command({
    summary: "Print an archive that 'tar add' stored, with its entries in the order of their names",
    args: { path: { help: 'Its CID or path', stdin: true } },
    network: 'optional',
    async *run({ args, node, signal }) {
      const opened = await node()
      const block = await blockOf(opened, args.path, { signal })
      const root = isObject(block) ? decodeObject(block) : undefined
      if (root?.data === undefined || !MARK.equals(root.data)) {
        throw new HashloomError('ERR_INVALID', `not an IPFS tarchive: ${block.cid} was not made by 'tar add'`)
      }
      yield* entriesUnder(opened, root, { signal })
      yield new Uint8Array(2 * RECORD)
    },
  }),
}

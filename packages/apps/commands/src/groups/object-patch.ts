import { type AbortOptions, type Block, HashloomError, LIMITS } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { withLease } from '@hashloom/repository'
import type { PBLink } from '@ipld/dag-pb'
import type { CID } from 'multiformats/cid'
import { type Command, command, type Group, heading } from '../definition.ts'
import { readBytes } from '../input.ts'
import { ALLOW_BIG_BLOCK, storeBlock } from './block-write.ts'
import { blockOf, cumulativeSize, decodeObject, emptyDirectory, encodeObject } from './object-nodes.ts'

const root = { help: 'The node to start from' }
const options = { 'allow-big-block': ALLOW_BIG_BLOCK }
const text = ({ Hash }: { Hash: string }): string => `${Hash}\n`

export const patchCommands: Group = {
  'object patch': heading('Make a changed copy of a node'),

  'object patch add-link': command({
    summary: 'Add a link, in place of any with its name',
    args: { root, name: { help: "The link's name, or a path to it" }, ref: { help: 'What it points to' } },
    options: { ...options, create: { type: 'boolean', alias: 'p', help: 'Make the directories on the way' } },
    network: 'optional',
    async run({ args, options, node, signal, formatCid }) {
      const child = await blockOf(await node(), args.ref, { signal })
      const link = { Hash: child.cid, Tsize: cumulativeSize(child) }
      const cid = await patchLink(await node(), args.root, args.name, { link, create: options.create, signal })
      return { Hash: formatCid(cid, { exact: true }) }
    },
    text,
  }),

  'object patch rm-link': command({
    summary: 'Remove a link',
    args: { root, name: { help: "The link's name, or a path to it" } },
    options,
    network: 'optional',
    async run({ args, node, signal, formatCid }) {
      return { Hash: formatCid(await patchLink(await node(), args.root, args.name, { signal }), { exact: true }) }
    },
    text,
  }),

  'object patch append-data': patchData('Add to the end of the data', (old, data) => Buffer.concat([old, data])),
  'object patch set-data': patchData('Replace the data', (_old, data) => data),
}

function patchData(summary: string, combine: (old: Uint8Array, data: Uint8Array) => Uint8Array): Command {
  return command({
    summary,
    args: { root },
    files: { name: 'data', help: 'The data' },
    options,
    network: 'optional',
    async run({ args, node, file, signal, formatCid }) {
      const base = await blockOf(await node(), args.root, { signal })
      const { Data = new Uint8Array(), Links } = decodeObject(base)
      const data = combine(Data, await readBytes(file(), LIMITS.blockSize, 'the data'))
      const block = await encodeObject({ Data: data, Links }, base.cid)
      await storeBlock(await node(), block, false, { signal })
      return { Hash: formatCid(block.cid, { exact: true }) }
    },
    text,
  })
}

interface LinkChange extends AbortOptions {
  /** Omitted to remove the link. */
  readonly link?: PBLink
  readonly create?: boolean | undefined
}

async function patchLink(node: HashloomNode, from: string, path: string, change: LinkChange): Promise<CID> {
  const { create, signal } = change
  const names = path.split('/')
  if (names.length > LIMITS.dagDepth)
    throw new HashloomError('ERR_LIMIT', `a path has at most ${LIMITS.dagDepth} names`)
  const { checkName } = await import('@hashloom/unixfs/internal')
  if (change.link) for (const name of names) checkName(name)

  const trail: Block[] = [await blockOf(node, from, { signal })]
  for (const [depth, name] of names.entries()) {
    const found = editable(trail[depth]!).find(({ Name = '' }) => Name === name)
    const last = depth === names.length - 1
    if (found === undefined && !(last ? change.link : create)) {
      throw new HashloomError('ERR_NOT_FOUND', `no link by that name: ${names.slice(0, depth + 1).join('/')}`)
    }
    if (!last) trail.push(found ? await blockOf(node, found.Hash, { signal }) : await encodeObject(emptyDirectory()))
  }

  const blocks: Block[] = []
  let { link } = change
  for (const [depth, parent] of [...trail.entries()].reverse()) {
    const { Data, Links } = decodeObject(parent)
    const others = Links.filter(({ Name = '' }) => Name !== names[depth])
    const block = await encodeObject(
      { Data, Links: link ? [...others, { ...link, Name: names[depth] }] : others },
      parent.cid,
    )
    blocks.push(block)
    link = { Hash: block.cid, Tsize: cumulativeSize(block) }
  }
  await withLease(node.repository, (lease) => lease.putMany(blocks, { signal }))
  return link!.Hash
}

/** Kubo edits a shard's links as if they were entries, which leaves a directory that cannot be read. */
function editable(block: Block): PBLink[] {
  const { Data, Links } = decodeObject(block)
  if (Data?.[0] === 8 && Data[1] === 5) {
    throw new HashloomError(
      'ERR_INVALID',
      `${block.cid} is a sharded directory; edit it with 'files cp' and 'files rm'`,
    )
  }
  return Links
}

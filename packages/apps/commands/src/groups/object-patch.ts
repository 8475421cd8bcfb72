import { checkName } from '@hashloom/filenames'
import { type AbortOptions, type Block, HashloomError, LIMITS } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { withLease } from '@hashloom/repository'
import type { Link } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { type Command, command, type Group, heading } from '../definition.ts'
import { readBytes } from '../input.ts'
import { ALLOW_BIG_BLOCK, storeBlock } from './block-write.ts'
import type { NamedLink } from './ls-links.ts'
import { blockOf, cumulativeSize, decodeObject, emptyDirectory, encodeObject } from './object-nodes.ts'

const root = { help: 'The node to start from', anyBytes: true }
const options = { 'allow-big-block': ALLOW_BIG_BLOCK }
const text = ({ Hash }: { Hash: string }): string => `${Hash}\n`

export const patchCommands: Group = {
  'object patch': heading('Make a changed copy of a node'),

  'object patch add-link': command({
    summary: 'Add a link, in place of any with its name',
    args: {
      root,
      name: { help: "The link's name, or a path to it", anyBytes: true },
      ref: { help: 'What it points to', anyBytes: true },
    },
    options: { ...options, create: { type: 'boolean', alias: 'p', help: 'Make the directories on the way' } },
    network: 'optional',
    async run({ args, options, node, signal, formatCid }) {
      const child = await blockOf(await node(), args.ref, { signal })
      const link = { cid: child.cid, tsize: cumulativeSize(child) }
      const cid = await patchLink(await node(), args.root, args.name, { link, create: options.create, signal })
      return { Hash: formatCid(cid, { exact: true }) }
    },
    text,
  }),

  'object patch rm-link': command({
    summary: 'Remove a link',
    args: { root, name: { help: "The link's name, or a path to it", anyBytes: true } },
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
      const { data: old = new Uint8Array(), links } = decodeObject(base)
      const data = combine(old, await readBytes(file(), LIMITS.blockSize, 'the data'))
      const block = await encodeObject({ data, links }, base.cid)
      await storeBlock(await node(), block, false, { signal })
      return { Hash: formatCid(block.cid, { exact: true }) }
    },
    text,
  })
}

interface LinkChange extends AbortOptions {
  /** Omitted to remove the link. */
  readonly link?: Link
  readonly create?: boolean | undefined
}

async function patchLink(node: HashloomNode, from: string, path: string, change: LinkChange): Promise<CID> {
  const { create, signal } = change
  const names = path.split('/')
  if (names.length > LIMITS.dagDepth)
    throw new HashloomError('ERR_LIMIT', `a path has at most ${LIMITS.dagDepth} names`)
  if (change.link) for (const name of names) checkName(name)

  const trail: Block[] = [await blockOf(node, from, { signal })]
  for (const [depth, name] of names.entries()) {
    const found = editable(trail[depth]!).find((link) => link.name === name)
    const last = depth === names.length - 1
    if (found === undefined && !(last ? change.link : create)) {
      throw new HashloomError('ERR_NOT_FOUND', `no link by that name: ${names.slice(0, depth + 1).join('/')}`)
    }
    if (!last) trail.push(found ? await blockOf(node, found.cid, { signal }) : await encodeObject(emptyDirectory()))
  }

  const blocks: Block[] = []
  let { link } = change
  for (const [depth, parent] of [...trail.entries()].reverse()) {
    const name = names[depth]!
    const { data, links } = decodeObject(parent)
    const others = links.filter((other) => other.name !== name)
    const block = await encodeObject({ data, links: link ? [...others, { ...link, name }] : others }, parent.cid)
    blocks.push(block)
    link = { cid: block.cid, tsize: cumulativeSize(block) }
  }
  await withLease(node.repository, (lease) => lease.putMany(blocks, { signal }))
  return link!.cid
}

/** Kubo edits a shard's links as if they were entries, which leaves a directory that cannot be read. */
function editable(block: Block): readonly NamedLink[] {
  const { data, links } = decodeObject(block)
  if (data?.[0] === 8 && data[1] === 5) {
    throw new HashloomError(
      'ERR_INVALID',
      `${block.cid} is a sharded directory; edit it with 'files cp' and 'files rm'`,
    )
  }
  return links
}

import { parseCid } from '@hashloom/dag'
import { decodeName, encodeName } from '@hashloom/filenames'
import { type Block, HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import { decodePb } from '@hashloom/unixfs'
import { isTree } from '../config/config.ts'
import type { CommandContext } from '../context.ts'
import { command, type Group, heading } from '../definition.ts'
import { readBytes } from '../input.ts'
import { escapeName, formatSize, table } from '../text.ts'
import { storeBlock } from './block-write.ts'
import { type NamedLink, namedLink, namedLinks } from './ls-links.ts'
import { diffCommand } from './object-diff.ts'
import {
  blockOf,
  cumulativeSize,
  decodeObject,
  emptyDirectory,
  encodeObject,
  isObject,
  type ObjectNode,
} from './object-nodes.ts'
import { patchCommands } from './object-patch.ts'

const args = { key: { help: 'A CID or a path', stdin: true, anyBytes: true } } as const

export const commands: Group = {
  ...patchCommands,
  object: heading('Read and edit dag-pb nodes', "These are as Kubo 0.23 had them. New scripts use 'dag' and 'files'."),
  'object diff': diffCommand,

  'object data': command({
    summary: "Print a node's data",
    args,
    network: 'optional',
    run: async ({ args, node, signal }) =>
      decodeObject(await blockOf(await node(), args.key, { signal })).data ?? new Uint8Array(),
  }),

  'object links': command({
    summary: "List a node's links",
    args,
    options: { headers: { type: 'boolean', alias: 'v', help: 'Name the columns' } },
    network: 'optional',
    async run({ args, node, signal, formatCid }) {
      const block = await blockOf(await node(), args.key, { signal })
      const Links = await listLinks(block, formatCid)
      return { Hash: formatCid(block.cid, { exact: true }), Links: Links.length > 0 ? Links : undefined }
    },
    text: ({ Links = [] }, { options }) =>
      table([
        ...(options.headers ? [['Hash', 'Size', 'Name']] : []),
        ...Links.map(({ Hash, Size, Name }) => [Hash, Size, escapeName(Name)]),
      ]),
  }),

  'object get': command({
    summary: 'Print a node as JSON',
    args,
    options: { 'data-encoding': { type: 'string', default: 'text', help: 'How the data is written: text or base64' } },
    network: 'optional',
    async run({ args, options, node, signal, formatCid }) {
      const encoding = dataEncoding(options['data-encoding'])
      const block = await blockOf(await node(), args.key, { signal })
      const data = Buffer.from(decodeObject(block).data ?? [])
      // As in a name, bytes that are not UTF-8 are kept, so that `object put` stores the same node.
      const Data = encoding === 'base64' ? data.toString(encoding) : decodeName(data)
      return { Links: await listLinks(block, formatCid), Data }
    },
    text: (value) => `${JSON.stringify(value)}\n`,
  }),

  'object stat': command({
    summary: "Print a node's sizes",
    args,
    options: { human: { type: 'boolean', help: 'Round the total, as in 1.2 MB' } },
    network: 'optional',
    async run({ args, node, signal, formatCid }) {
      const block = await blockOf(await node(), args.key, { signal })
      const { data, links } = isObject(block) ? decodeObject(block) : { data: block.bytes, links: [] }
      const DataSize = data?.length ?? 0
      return {
        Hash: formatCid(block.cid, { exact: true }),
        NumLinks: links.length,
        BlockSize: isObject(block) ? block.bytes.length : 0,
        LinksSize: block.bytes.length - DataSize,
        DataSize,
        CumulativeSize: cumulativeSize(block),
      }
    },
    text({ Hash: _, CumulativeSize: total, ...sizes }, { options }) {
      const rows = Object.entries({ ...sizes, CumulativeSize: options.human ? formatSize(total) : total })
      return table(rows.map(([name, value]) => [`${name}:`, value]))
    },
  }),

  'object new': command({
    summary: 'Store an empty node',
    args: { template: { help: '"empty", the default, or "unixfs-dir"', optional: true } },
    async run({ args: { template = 'empty' }, node, signal, formatCid }) {
      if (template !== 'empty' && template !== 'unixfs-dir') {
        throw new HashloomError('ERR_INVALID', `unknown node type: ${template}; there are empty and unixfs-dir`)
      }
      const block = await encodeObject(template === 'empty' ? { links: [] } : emptyDirectory())
      await storeBlock(await node(), block, false, { signal })
      return { Hash: formatCid(block.cid, { exact: true }) }
    },
    text: ({ Hash }) => `${Hash}\n`,
  }),

  'object put': command({
    summary: 'Store a node',
    files: { name: 'data', help: "The node, as 'object get' prints it" },
    options: {
      inputenc: { type: 'string', default: 'json', help: 'The form of the input: json or protobuf' },
      datafieldenc: { type: 'string', default: 'text', help: 'How the data is written: text or base64' },
      pin: { type: 'boolean', help: 'Pin the node and all that it links to' },
      quiet: { type: 'boolean', alias: 'q', help: 'Print only the CID' },
    },
    async run({ options, node, file, signal, formatCid }) {
      const input = await readBytes(file(), 2 * LIMITS.blockSize, 'the node')
      const block = await encodeObject(parseNode(input, options.inputenc, dataEncoding(options.datafieldenc)))
      await storeBlock(await node(), block, options.pin, { signal })
      return { Hash: formatCid(block.cid, { exact: true }) }
    },
    text: ({ Hash }, { options }) => `${options.quiet ? '' : 'added '}${Hash}\n`,
  }),
}

async function listLinks(
  block: Block,
  formatCid: CommandContext['formatCid'],
): Promise<{ Name: string; Hash: string; Size: number }[]> {
  const links = await namedLinks(block)
  return links.map(({ name, cid, tsize }) => ({ Name: name, Hash: formatCid(cid, { exact: true }), Size: tsize }))
}

function dataEncoding(name: string): 'utf8' | 'base64' {
  if (name === 'text' || name === 'base64') return name === 'text' ? 'utf8' : name
  throw new HashloomError(
    'ERR_INVALID',
    `unknown data field encoding ${JSON.stringify(name)}; there are text and base64`,
  )
}

function parseNode(input: Uint8Array, form: string, encoding: 'utf8' | 'base64'): ObjectNode {
  try {
    if (form === 'protobuf') {
      const { data, links } = decodePb(input)
      return { data, links: links.map(namedLink) }
    }
    if (form !== 'json') throw new Error('the forms are json and protobuf')
    const { data = '', links = [] } = fieldsOf(JSON.parse(decodeName(input).replace(/^\ufeff/, '')), ['data', 'links'])
    if (typeof data !== 'string' || !Array.isArray(links)) throw new Error('Data is text, and Links a list')
    const bytes = encoding === 'base64' ? Buffer.from(data, encoding) : Buffer.from(encodeName(data))
    if (encoding === 'base64' && bytes.toString('base64') !== data.replace(/\s/g, ''))
      throw new Error('Data is not base64')
    return { data: bytes, links: links.map(parseLink) }
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `cannot read the node as ${form}: ${messageOf(cause)}`, { cause })
  }
}

function parseLink(link: unknown): NamedLink {
  const { name = '', hash, size = 0 } = fieldsOf(link, ['name', 'hash', 'size'])
  if (typeof name !== 'string' || !Number.isSafeInteger(size) || (size as number) < 0) {
    throw new Error("a link's Name is text, and its Size a whole number")
  }
  return { name, cid: parseCid(hash as string), tsize: size as number }
}

/** As Go reads JSON: names in any case, and null for a field that is left out. */
function fieldsOf(value: unknown, known: readonly string[]): Record<string, unknown> {
  if (!isTree(value)) throw new Error('expected an object')
  const unknown = Object.keys(value).find((name) => !known.includes(name.toLowerCase()))
  if (unknown !== undefined) throw new Error(`unknown field ${JSON.stringify(unknown)}`)
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name.toLowerCase(), field ?? undefined]))
}

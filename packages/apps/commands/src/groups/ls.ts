import type { Entry } from '@hashloom/exporter'
import { HashloomError, hasCode } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { compareNames, DAG_PB, encodeName, RAW } from '@hashloom/unixfs'
import { command, type Group } from '../definition.ts'
import { table } from '../text.ts'
import { type Columns, headerRow, type LsLink, linkRow, lsLink } from './ls-format.ts'
import { blockAt, namedLinks } from './ls-links.ts'

interface LsOutput {
  readonly Objects: readonly { readonly Hash: string; readonly Links: readonly LsLink[] }[]
}

interface Layout extends Columns {
  readonly headers?: boolean | undefined
  readonly stream?: boolean | undefined
}

/** Sorting needs the whole listing in memory, and a few blocks can stand for a directory of any size. */
const MAX_SORTED = 2_000_000

/** What is not a directory lists the blocks that it links to, as in Kubo. */
async function* entriesAt(
  node: HashloomNode,
  path: string,
  resolve: boolean,
  signal: AbortSignal,
): AsyncGenerator<Entry> {
  try {
    return yield* node.ls(path, { resolve, signal })
  } catch (error) {
    if (!hasCode(error, 'ERR_NOT_DIRECTORY')) throw error
  }
  for (const { cid, name, tsize } of await namedLinks(await blockAt(node, path, signal))) {
    if (resolve && cid.code === DAG_PB) yield { ...(await node.stat(cid, { signal })), name }
    else if (cid.code === RAW) yield { name, cid, tsize, type: 'file', size: tsize }
    else yield { name, cid, tsize, type: 'unknown', size: 0 }
  }
}

/** UTF-16 order is that of the bytes unless a surrogate meets a character above it. */
function byName({ Name: a }: LsLink, { Name: b }: LsLink): number {
  if (/[\ud800-\udbff]/.test(a + b)) return compareNames(encodeName(a), encodeName(b))
  return a < b ? -1 : a > b ? 1 : 0
}

/** `last` is the path of the output before this one: a heading comes only where the path changes. */
function render({ Objects }: LsOutput, layout: Layout, several: boolean, last: string | undefined): string {
  let text = ''
  let before = last
  for (const { Hash, Links } of Objects) {
    const rows = Links.map((link) => linkRow(link, layout))
    if (Hash !== before) {
      if (several) text += `${before === undefined ? '' : '\n'}${Hash}:\n`
      if (layout.headers) rows.unshift(headerRow(layout))
    }
    text += table(rows, { minWidth: layout.stream ? 10 : 0 })
    before = Hash
  }
  return text
}

export const commands: Group = {
  ls: command({
    summary: 'List directories',
    description: `Prints "<cid> <size> <name>" for each entry, sorted by name. With --stream, entries are printed as they
are read, in the stored order and in constant memory. --size=false --resolve-type=false reads only the directory itself.`,
    args: { 'ipfs-path': { help: 'The directories', variadic: true, stdin: true } },
    options: {
      headers: { type: 'boolean', alias: 'v', help: 'Print the names of the columns' },
      'resolve-type': { type: 'boolean', default: true, help: 'Read each entry to learn its type' },
      size: { type: 'boolean', default: true, help: 'Read each entry to learn its size' },
      stream: { type: 'boolean', alias: 's', help: 'Print entries as they are read, unsorted' },
      long: { type: 'boolean', alias: 'l', help: 'Print modes and modification times too' },
    },
    network: 'optional',
    run({ args, options, node, signal, formatCid }): AsyncIterable<LsOutput> | Promise<LsOutput> {
      const resolve = options.size || options['resolve-type']
      async function* streamed(): AsyncGenerator<LsOutput> {
        for (const path of args['ipfs-path']) {
          for await (const entry of entriesAt(await node(), path, resolve, signal)) {
            yield { Objects: [{ Hash: path, Links: [lsLink(entry, formatCid(entry.cid))] }] }
          }
        }
      }
      async function sorted(): Promise<LsOutput> {
        const objects = []
        for (const path of args['ipfs-path']) {
          const links: LsLink[] = []
          for await (const entry of entriesAt(await node(), path, resolve, signal)) {
            if (links.push(lsLink(entry, formatCid(entry.cid))) <= MAX_SORTED) continue
            throw new HashloomError(
              'ERR_LIMIT',
              `${path} has over ${MAX_SORTED} entries to sort; list it with --stream`,
            )
          }
          objects.push({ Hash: path, Links: links.sort(byName) })
        }
        return { Objects: objects }
      }
      return options.stream ? streamed() : sorted()
    },
    text: (value, { args, options }) =>
      render(value, options, args['ipfs-path'].length > 1, options.stream ? value.Objects[0]?.Hash : undefined),
    async cli({ args, options, terminal, run, show }) {
      let last: string | undefined
      for await (const value of run()) {
        await (terminal.json ? show(value) : terminal.write(render(value, options, args['ipfs-path'].length > 1, last)))
        last = value.Objects.at(-1)?.Hash
      }
    },
  }),
}

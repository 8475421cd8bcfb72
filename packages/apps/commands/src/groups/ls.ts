import type { FileEntry } from '@hashloom/exporter'
import { sortedByName } from '@hashloom/filenames'
import { HashloomError, hasCode } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { DAG_PB, RAW } from '@hashloom/unixfs'
import { command, type Group } from '../definition.ts'
import { type Layout, type LsLink, linkTable, lsLink } from './ls-format.ts'
import { blockAt, namedLinks } from './ls-links.ts'

interface LsOutput {
  readonly Objects: readonly { readonly Hash: string; readonly Links: readonly LsLink[] }[]
}

/** Sorting needs the whole listing in memory, and a few blocks can stand for a directory of any size. */
const MAX_SORTED = 2_000_000

/** What is not a directory lists the blocks that it links to, as in Kubo. */
async function* entriesAt(
  node: HashloomNode,
  path: string,
  resolve: boolean,
  signal: AbortSignal,
): AsyncGenerator<FileEntry> {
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

/** `last` is the path of the output before this one: a heading comes only where the path changes. */
function* render({ Objects }: LsOutput, layout: Layout, several: boolean, last: string | undefined): Generator<string> {
  let before = last
  for (const { Hash, Links } of Objects) {
    const starts = Hash !== before
    if (starts && several) yield `${before === undefined ? '' : '\n'}${Hash}:\n`
    yield* linkTable(Links, { ...layout, headers: starts && layout.headers })
    before = Hash
  }
}

export const commands: Group = {
  ls: command({
    summary: 'List directories',
    description: `Prints "<cid> <size> <name>" for each entry, sorted by name. With --stream, entries are printed as they
are read, in the stored order and in constant memory. --size=false --resolve-type=false reads only the directory itself.`,
    args: { 'ipfs-path': { help: 'The directories', variadic: true, stdin: true, anyBytes: true } },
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
          objects.push({ Hash: path, Links: sortedByName(links, (link) => link.Name) })
        }
        return { Objects: objects }
      }
      return options.stream ? streamed() : sorted()
    },
    text: (value, { args, options }) =>
      [
        ...render(value, options, args['ipfs-path'].length > 1, options.stream ? value.Objects[0]?.Hash : undefined),
      ].join(''),
    async cli({ args, options, terminal, run, show }) {
      let last: string | undefined
      for await (const value of run()) {
        if (terminal.json) await show(value)
        else for (const text of render(value, options, args['ipfs-path'].length > 1, last)) await terminal.write(text)
        last = value.Objects.at(-1)?.Hash
      }
    },
  }),
}

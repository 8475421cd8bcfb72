import { parseCid } from '@hashloom/dag/paths'
import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { contentOf } from '../input.ts'
import { inKubosWords } from '../kubo-errors.ts'
import { ALLOW_BIG_BLOCK } from './block-write.ts'

interface ImportOutput {
  Root?: { Cid: { '/': string }; PinErrorMsg: string }
  Stats?: { BlockCount: number; BlockBytesCount: number }
}

export const carCommands: Group = {
  'dag export': command({
    summary: 'Write a DAG to standard output as a CAR',
    args: { root: { help: 'A CID or a path', stdin: true } },
    options: { progress: { type: 'boolean', alias: 'p', help: 'Show progress; by default, on a terminal' } },
    network: 'optional',
    async *run({ args, node, signal, describe }) {
      describe({ type: 'application/vnd.ipld.car' })
      yield* (await node()).dag.export(args.root, { signal })
    },
    async cli({ options, remote, node, run, show, terminal }) {
      const bar = options.progress === false || terminal.outputIsTerminal ? undefined : terminal.progress()
      let done = 0
      for await (const bytes of run()) {
        await show(bytes)
        done += bytes.length
        bar?.update(done)
        if (!remote) (await node()).blocks.recycle?.(bytes)
      }
    },
  }),

  'dag import': command({
    summary: 'Store the blocks of CAR files, and pin their roots',
    description: `Every block is hashed first. If a file is cut short or damaged, nothing is pinned.
Roots are pinned after the last file, from stored blocks only: no peer is asked.`,
    files: { name: 'path', help: 'CAR files of version 1 or 2', variadic: true },
    options: {
      'pin-roots': { type: 'boolean', default: true, help: 'Pin the roots that the headers name' },
      silent: { type: 'boolean', help: 'Print nothing but errors' },
      stats: { type: 'boolean', help: 'Print the number of blocks and bytes' },
      'fast-provide-root': { type: 'boolean', help: 'Announce the roots at once, as a daemon does for every new pin' },
      'fast-provide-wait': { type: 'boolean', help: 'Wait for that', refused: "use 'hashloom routing provide'" },
      'allow-big-block': ALLOW_BIG_BLOCK,
    },
    async *run({ options, files, node, signal }): AsyncIterable<ImportOutput> {
      async function* cars(): AsyncIterable<AsyncIterable<Uint8Array>> {
        for await (const entry of files) yield contentOf(entry)
      }
      const pinRoots = options['pin-roots']
      const { roots, unpinned, blocks, size } = await (await node()).dag.importAll(cars(), { pinRoots, signal })
      const reasonOf = (error: Error): string =>
        inKubosWords(error, { options, online: false }).message.replace(/^cannot pin \w+: /, '')
      const errors = new Map(unpinned.map(({ cid, error }) => [cid.toString(), reasonOf(error)]))
      for (const root of pinRoots ? roots.map(String) : []) {
        yield { Root: { Cid: { '/': root }, PinErrorMsg: errors.get(root) ?? '' } }
      }
      if (options.stats) yield { Stats: { BlockCount: blocks, BlockBytesCount: size } }
    },
    async cli({ options, run, show, terminal, formatCid }) {
      const failures: string[] = []
      for await (const value of run()) {
        const { Root, Stats } = value
        if (Root?.PinErrorMsg) failures.push(`pinning root "${Root.Cid['/']}" FAILED: ${Root.PinErrorMsg}`)
        if (options.silent) continue
        if (terminal.json) await show(value)
        else if (Stats) await terminal.write(`Imported ${Stats.BlockCount} blocks (${Stats.BlockBytesCount} bytes)\n`)
        else if (Root?.PinErrorMsg === '') {
          await terminal.write(`Pinned root\t${formatCid(parseCid(Root.Cid['/']), { exact: true })}\tsuccess\n`)
        }
      }
      if (failures.length > 0) throw new HashloomError('ERR_NOT_FOUND', failures.join('; '))
    },
  }),
}

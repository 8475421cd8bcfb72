import { HashloomError } from '@hashloom/interface'
import { type Command, command } from '../definition.ts'
import { formatSize } from '../text.ts'
import { streamOf } from './dag-stream.ts'

/** With less to gain than this, compacting is not worth a mention. */
const WORTH_COMPACTING = 16 << 20

export const gcCommand: Command = command({
  summary: 'Delete the blocks that nothing keeps',
  description: `Pins, the mutable file system with its snapshots, and databases keep blocks.
Other commands and a daemon carry on meanwhile. It works on a full disk.`,
  options: {
    quiet: { type: 'boolean', alias: 'q', help: 'Print only the CIDs' },
    silent: { type: 'boolean', help: 'Print nothing' },
    'stream-errors': { type: 'boolean', help: 'Report errors as they occur; the first ends a collection anyway' },
    'ignore-unknown-codecs': { type: 'boolean', help: 'Take a kept block of an unknown codec to have no links' },
  },
  run: ({ options, node, signal }) =>
    streamOf<{ Key: { '/': string } }>(async (emit) => {
      await (await node()).gc({
        signal,
        ignoreUnknownCodecs: options['ignore-unknown-codecs'],
        onRemove: options.silent ? undefined : (cid) => emit({ Key: { '/': cid.toString() } }),
      })
    }),
  text: ({ Key }, { options }) => `${options.quiet ? '' : 'removed '}${Key['/']}\n`,
  async cli({ options, node, remote, run, show, terminal, signal }) {
    for await (const removed of run()) await show(removed)
    if (remote || options.silent) return
    const waste = (await (await node()).repository.waste?.({ signal })) ?? 0
    if (waste >= WORTH_COMPACTING) terminal.warn(`'hashloom repo compact' would free another ${formatSize(waste)}\n`)
  },
})

export const compactCommand: Command = command({
  summary: "Give back the unused space in the repository's tables",
  description: `The tables of pins, databases and block locations reuse their space, but never shrink by themselves.
This writes them anew, so it needs room for what they still hold. Run 'hashloom repo gc' first.
A running daemon does it, and goes on serving reads. No other process may have the repository open.`,
  network: 'optional',
  async run({ node, signal }) {
    const { repository } = await node()
    if (repository.compact === undefined) throw new HashloomError('ERR_INVALID', 'this node has no repository on disk')
    return { Freed: await repository.compact({ signal }) }
  },
  text: ({ Freed }) => `freed ${formatSize(Freed)}\n`,
})

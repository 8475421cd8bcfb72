import { parseCid } from '@hashloom/dag/paths'
import { HashloomError } from '@hashloom/interface'
import type { Difference } from '@hashloom/mfs'
import type { CommandContext } from '../context.ts'
import { command, type Group, heading } from '../definition.ts'
import { escapeName } from '../text.ts'
import { FLUSH } from './files-options.ts'

interface Change {
  readonly Type: Difference['type']
  readonly Path: string
  readonly Before: string | null
  readonly After: string | null
}

function changeOf({ type, path, before, after }: Difference, formatCid: CommandContext['formatCid']): Change {
  return { Type: type, Path: path, Before: before ? formatCid(before) : null, After: after ? formatCid(after) : null }
}

function changeText({ Type, Path }: Change): string {
  return `${{ added: '+', removed: '-', changed: '~' }[Type]} ${escapeName(Path)}\n`
}

const name = { help: 'The name of the snapshot' } as const

export const historyCommands: Group = {
  'files diff': command({
    summary: 'List what differs between two trees',
    description: 'Each is a path here, /ipfs/CID/..., or the name of a snapshot. + is added, - removed and ~ changed.',
    args: {
      before: { help: 'The earlier tree', anyBytes: true },
      after: { help: 'The later one; / by default', optional: true, anyBytes: true },
    },
    network: 'optional',
    async *run({ args, node, signal, formatCid }) {
      for await (const change of (await node()).files.diff(args.before, args.after, { signal }))
        yield changeOf(change, formatCid)
    },
    text: changeText,
  }),

  'files watch': command({
    summary: 'Print changes as they are made, until interrupted',
    args: { path: { help: 'Only at and below this path', optional: true, anyBytes: true } },
    async *run({ args, node, signal, formatCid, describe }) {
      const { files } = await node()
      const changes = files.watch(args.path, { signal })
      // By now the watch has its starting point, and a client that gets the headers may write.
      await files.root({ signal })
      describe({})
      // Watching the repository does not keep a process alive by itself.
      const alive = setInterval(() => {}, 2 ** 30)
      try {
        for await (const change of changes) yield { ...changeOf(change, formatCid), Root: formatCid(change.root) }
      } finally {
        clearInterval(alive)
      }
    },
    text: changeText,
  }),

  'files snapshot': heading('Keep earlier states of the tree by name'),

  'files snapshot create': command({
    summary: 'Keep the present tree under a name, and print its CID',
    args: { name },
    options: { force: { type: 'boolean', help: 'Replace a snapshot of that name' } },
    async run({ args, options: { force }, node, signal, formatCid }) {
      const { name, root } = await (await node()).files.snapshot(args.name, { force, signal })
      return { Name: name, Hash: formatCid(root) }
    },
    text: ({ Hash }) => `${Hash}\n`,
  }),

  'files snapshot ls': command({
    summary: 'List the snapshots',
    async *run({ node, signal, formatCid }) {
      for await (const { name, root } of (await node()).files.snapshots({ signal }))
        yield { Name: name, Hash: formatCid(root) }
    },
    text: ({ Name, Hash }) => `${Hash} ${Name}\n`,
  }),

  'files snapshot restore': command({
    summary: 'Replace the whole tree by a snapshot',
    args: { name },
    run: async ({ args, node, signal }) => (await node()).files.restore(args.name, { signal }),
  }),

  'files snapshot rm': command({
    summary: 'Remove a snapshot',
    args: { name },
    run: async ({ args, node, signal }) => (await node()).files.removeSnapshot(args.name, { signal }),
  }),

  'files chroot': command({
    summary: 'Replace the whole tree by a stored directory',
    description: 'It does not read the present tree, so it also serves when that is damaged.',
    args: { cid: { help: 'The new root; an empty directory by default', optional: true } },
    options: { confirm: { type: 'boolean', help: 'Needed, since the present tree is let go' }, ...FLUSH },
    cliOnly: true,
    async run({ args, options, node, signal, formatCid }) {
      if (!options.confirm) {
        throw new HashloomError('ERR_INVALID', 'this lets go of the present tree; pass --confirm to proceed')
      }
      const { files, addAll } = await node()
      let root = args.cid === undefined ? undefined : parseCid(args.cid)
      if (root === undefined) for await (const { cid } of addAll([{ path: '' }], { pin: false, signal })) root = cid
      const before = await files.root({ signal })
      await files.restore(root!, { signal })
      return { Message: `MFS root changed from ${formatCid(before)} to ${formatCid(root!)}\n` }
    },
    text: ({ Message }) => Message,
  }),
}

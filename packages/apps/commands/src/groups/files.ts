import { sortedByName } from '@hashloom/filenames'
import { HashloomError, messageOf } from '@hashloom/interface'
import { command, type Group, heading } from '../definition.ts'
import { historyCommands } from './files-history.ts'
import { FLUSH } from './files-options.ts'
import { statCommands } from './files-stat.ts'

const parents = { type: 'boolean', alias: 'p', help: 'Make the directories above it, as needed' } as const
const CID_OPTIONS = {
  'cid-version': { type: 'integer', alias: 'cid-ver', help: 'The CID version, 0 or 1' },
  hash: { type: 'string', help: 'The hash function; any but sha2-256 brings version 1' },
} as const

function cidOptions(options: { 'cid-version': number | undefined; hash: string | undefined }) {
  const { 'cid-version': version, hash } = options
  // To these commands of Kubo's, naming any hash function asks for version 1.
  return { cidVersion: (version ?? (hash ? 1 : undefined)) as 0 | 1 | undefined, hash: hash || undefined }
}

export const commands: Group = {
  files: heading(
    'Edit files and directories in place',
    `The mutable file system is one tree, kept from collection. Each command is committed when it ends, and several processes may edit at once. After any edits, a file or a directory has the CID that "hashloom add" gives the same content.

  hashloom files mkdir -p /notes
  echo hello | hashloom files write --create /notes/a.txt
  hashloom files stat --hash /notes`,
  ),

  ...statCommands,
  ...historyCommands,

  'files ls': command({
    summary: 'List a directory',
    args: { path: { help: 'The directory or file; / by default', optional: true, anyBytes: true } },
    options: {
      long: { type: 'boolean', alias: 'l', help: 'Print CIDs and sizes too' },
      U: { type: 'boolean', help: 'Keep the stored order' },
      ...FLUSH,
    },
    network: 'optional',
    async run({ args, options: { long = false }, node, signal, formatCid }) {
      const entries: { Name: string; Type: number; Size: number; Hash: string }[] = []
      for await (const { name, type, size, cid } of (await node()).files.ls(args.path, { resolve: long, signal })) {
        if (long) entries.push({ Name: name, Type: type === 'directory' ? 1 : 0, Size: size, Hash: formatCid(cid) })
        else entries.push({ Name: name, Type: 0, Size: 0, Hash: '' })
      }
      return { Entries: entries.length === 0 ? null : entries }
    },
    text({ Entries }, { options: { long, U } }) {
      const entries = U ? (Entries ?? []) : sortedByName(Entries ?? [], (entry) => entry.Name)
      return entries
        .map(({ Name, Type, Size, Hash }) =>
          long ? `${Name}${Type === 1 ? '/' : ''}\t${Hash}\t${Size}\n` : `${Name}\n`,
        )
        .join('')
    },
  }),

  'files read': command({
    summary: 'Print a file',
    args: { path: { help: 'The file', anyBytes: true } },
    options: {
      offset: { type: 'integer', alias: 'o', help: 'The first byte' },
      count: { type: 'integer', alias: 'n', help: 'The most bytes to print' },
      ...FLUSH,
    },
    network: 'optional',
    async *run({ args, options: { offset, count }, node, signal }) {
      yield* (await node()).files.read(args.path, { offset, length: count, signal })
    },
  }),

  'files write': command({
    summary: 'Write to a file',
    description:
      'Bytes past those that are written stay, unless --truncate is given. If the input fails, nothing changes.',
    args: { path: { help: 'The file', anyBytes: true } },
    files: { name: 'data', help: 'What to write; standard input by default' },
    options: {
      offset: { type: 'integer', alias: 'o', help: 'Where to start; a gap is filled with zeros' },
      append: { type: 'boolean', help: 'Start at the end of the file' },
      create: { type: 'boolean', alias: 'e', help: 'Make the file if it is not there' },
      parents,
      truncate: { type: 'boolean', alias: 't', help: 'Empty the file first' },
      count: { type: 'integer', alias: 'n', help: 'The most bytes to write' },
      'raw-leaves': { type: 'boolean', help: 'Store chunks bare, with no dag-pb around them' },
      ...CID_OPTIONS,
      ...FLUSH,
    },
    network: 'optional',
    async run({ args, options, node, file, signal }) {
      const { offset, append, create, parents, truncate, count: length, 'raw-leaves': rawLeaves } = options
      const settings = { offset, append, create, parents, truncate, length, rawLeaves, ...cidOptions(options), signal }
      await (await node()).files.write(args.path, file(), settings)
    },
  }),

  'files truncate': command({
    summary: 'Cut a file, or extend it with zeros',
    args: { path: { help: 'The file', anyBytes: true } },
    options: { size: { type: 'integer', alias: 's', default: 0, help: 'The new length in bytes' }, ...FLUSH },
    network: 'optional',
    run: async ({ args, options, node, signal }) => (await node()).files.truncate(args.path, options.size, { signal }),
  }),

  'files mkdir': command({
    summary: 'Make a directory',
    args: { path: { help: 'The directory', anyBytes: true } },
    options: {
      parents: { ...parents, help: 'Make the directories above it, and accept one that exists' },
      ...CID_OPTIONS,
      ...FLUSH,
    },
    network: 'optional',
    run: async ({ args, options, node, signal }) =>
      (await node()).files.mkdir(args.path, { parents: options.parents, ...cidOptions(options), signal }),
  }),

  'files cp': command({
    summary: 'Copy a file or a directory, also from /ipfs/',
    description:
      'Only a link is made. Of content that is not here, the root block is fetched now and the rest when it is read.',
    args: {
      source: { help: 'A path here, or /ipfs/CID/...', anyBytes: true },
      dest: { help: 'The new path, or a directory ending in /', anyBytes: true },
    },
    options: { force: { type: 'boolean', help: 'Replace a file that is there' }, parents, ...FLUSH },
    network: 'optional',
    run: async ({ args, options: { force, parents }, node, signal }) =>
      (await node()).files.cp(args.source, args.dest, { force, parents, signal }),
  }),

  'files mv': command({
    summary: 'Move a file or a directory',
    args: {
      source: { help: 'What to move', anyBytes: true },
      dest: { help: 'The new path, or a directory to move it into', anyBytes: true },
    },
    options: FLUSH,
    network: 'optional',
    run: async ({ args, node, signal }) => (await node()).files.mv(args.source, args.dest, { signal }),
  }),

  'files rm': command({
    summary: 'Remove files or directories',
    args: { path: { help: 'What to remove', variadic: true, anyBytes: true } },
    options: {
      recursive: { type: 'boolean', alias: 'r', help: 'Remove directories too' },
      force: { type: 'boolean', help: 'As --recursive, and accept a path that is not there' },
      ...FLUSH,
    },
    network: 'optional',
    async *run({ args, options: { recursive, force }, node, signal }) {
      const { files } = await node()
      const results = await Promise.allSettled(args.path.map((path) => files.rm(path, { recursive, force, signal })))
      signal.throwIfAborted()
      const failures = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []))
      for (const failure of failures) yield messageOf(failure)
      if (failures.length === 0) return
      const [cause] = failures
      throw new HashloomError(cause.code ?? 'ERR_IO', `can't remove some files: ${messageOf(cause)}`, { cause })
    },
    text: (message) => `${JSON.stringify(message)}\n`,
  }),

  'files flush': command({
    summary: 'Print the CID at a path',
    description: 'Every change is committed at once, so there is nothing else to do.',
    args: { path: { help: 'The path; / by default', optional: true, anyBytes: true } },
    options: FLUSH,
    network: 'optional',
    run: async ({ args, node, signal, formatCid }) => ({
      Cid: formatCid(await (await node()).files.flush(args.path, { signal })),
    }),
    text: (value) => `${JSON.stringify(value)}\n`,
  }),

  'files chcid': command({
    summary: "Change a directory's CID version or hash function",
    description: 'The choice holds for all that is written in and below the directory from now on.',
    args: { path: { help: 'The directory; / by default', optional: true, anyBytes: true } },
    options: { ...CID_OPTIONS, ...FLUSH },
    network: 'optional',
    run: async ({ args, options, node, signal }) =>
      (await node()).files.chcid(args.path ?? '/', { ...cidOptions(options), signal }),
  }),

  'files chmod': command({
    summary: 'Set the mode of a file or a directory',
    args: {
      mode: { help: 'In octal, such as 0644; 0 removes it' },
      path: { help: 'The file or directory', anyBytes: true },
    },
    options: FLUSH,
    network: 'optional',
    async run({ args: { mode, path }, node, signal }) {
      if (!/^0*[0-7]{1,4}$/.test(mode)) {
        throw new HashloomError('ERR_INVALID', `a mode is up to four octal digits, not ${JSON.stringify(mode)}`)
      }
      await (await node()).files.chmod(path, Number.parseInt(mode, 8), { signal })
    },
  }),

  'files touch': command({
    summary: 'Set the modification time of a file or a directory',
    args: { path: { help: 'The file or directory', anyBytes: true } },
    options: {
      mtime: { type: 'integer', help: 'Seconds since 1970; now by default' },
      'mtime-nsecs': { type: 'integer', help: 'The nanoseconds of --mtime' },
      ...FLUSH,
    },
    network: 'optional',
    run: async ({ args, options: { mtime: secs, 'mtime-nsecs': nsecs }, node, signal }) =>
      (await node()).files.touch(args.path, { mtime: secs ? { secs, nsecs } : undefined, signal }),
  }),
}
